import type { Machine } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';
import { type Instruction, type Job, OFFLINE_SETUP, type Setup } from '../job.js';
import { isMarkedLevelled } from '../levelled-mark.js';
import { asciiView, type Source } from '../text.js';
import { type GcodeOptions, Interpreter } from './interpreter.js';

/** A G-code file as a job. Refuses an empty or a binary file at once, and any other fault when a reading meets it. */
export function gcodeJob(source: Source, machine: Machine, options: GcodeOptions = {}): Job {
  const text = asciiView(source);
  let latest: Interpreter | undefined;
  let unrunnable: Job['unrunnable'];
  let isWithinLimits = false;

  function* instructions(setup: Setup = OFFLINE_SETUP): Generator<Instruction> {
    const reading = new Interpreter(text, machine, setup, options);
    unrunnable ??= latest?.unrunnable;
    latest = reading;
    for (let instruction = reading.next(); instruction; instruction = reading.next()) {
      // A job that may be heading for a limit is first read to its end, so that its refusal does not wait for the plan.
      if (!isWithinLimits && reading.context.budget.isLarge(text.size)) {
        const trial = new Interpreter(text, machine, setup, options);
        while (trial.next());
        isWithinLimits = true;
      }
      yield instruction;
    }
  }

  /** Reads the lines among which a `$H` may stand. A fault is left for a whole reading to tell. */
  function readHead(): Interpreter {
    const reading = new Interpreter(text, machine, OFFLINE_SETUP, options);
    try {
      while (reading.commands.isAtHead && reading.runLine());
    } catch (error) {
      if (!(error instanceof Refusal)) throw error;
    }
    return reading;
  }

  return {
    name: source.name,
    isLevelled: isMarkedLevelled(source),
    instructions,
    get warnings() {
      return latest?.context.cursor.warnings ?? [];
    },
    get progress() {
      return latest?.progress ?? 0;
    },
    get hasCalls() {
      return latest?.program.flow.hasCalled;
    },
    get needs() {
      return (latest && !latest.commands.isAtHead ? latest : readHead()).needs;
    },
    get offsets() {
      return latest?.context.coordinates.offsets;
    },
    get unrunnable() {
      return unrunnable ?? latest?.unrunnable;
    },
  };
}
