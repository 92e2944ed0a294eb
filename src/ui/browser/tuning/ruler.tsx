import { type Signal, signal } from '@preact/signals';
import { liftsByZ } from '../../../machine/machine.js';
import { isFlexible } from '../../../shaping/frame.js';
import { faultOfPattern, patternFeed, patternOf, patternWarnings, rampOf } from '../../../tuning/pattern.js';
import { modesByRuler } from '../../../tuning/ruler.js';
import { Labelled } from '../job/parts.js';
import { NumberField } from '../parts/number-field.js';
import type { NumberRange } from '../parts/read-number.js';
import { act, jobSession } from '../server.js';
import { plainly } from '../wording.js';
import { adoptModes, axis, openAsJob, refuse } from './measurement.js';

/** As they are typed: the feed in mm/min. They outlast the sheet, which closes while the pattern runs. */
const [typedFeed, power, depth, ripples, length] = Array.from({ length: 5 }, () => signal<number>());

const feedInForce = (): number => (typedFeed.value ? typedFeed.value / 60 : patternFeed(jobSession.value.machine));

function openPattern(compares: boolean): void {
  const { machine } = jobSession.value;
  const { kind, maxPower } = machine.tool;
  const given = {
    power: kind === 'pen' ? undefined : power.value,
    depth: liftsByZ(machine.tool) ? depth.value : undefined,
  };
  const feed = feedInForce();
  const fault = faultOfPattern(machine, { ...given, feed });
  if (fault) return void refuse(fault);
  // The measurement needs this feed, also if a limit is changed meanwhile.
  typedFeed.value = 60 * feed;
  const { text } = patternOf(machine, { feed, power: given.power ?? maxPower, depth: given.depth ?? 0, compares });
  void openAsJob(compares ? 'ringing-compared.nc' : 'ringing-pattern.nc', text);
}

function measure(): void {
  const [{ machine }, feed] = [jobSession.value, feedInForce()];
  if (!ripples.value || !length.value) return void refuse('Give the number of ripples and their length.');
  const fault = faultOfPattern(machine, { feed });
  const found = fault
    ? { fault }
    : modesByRuler(machine, axis.value, { ripples: ripples.value, length: length.value, feed });
  if ('fault' in found) refuse(found.fault);
  else adoptModes(found.modes, { warnings: found.warnings });
}

interface EntryProps extends NumberRange {
  readonly name: string;
  readonly unit?: string;
  readonly held: Signal<number | undefined>;
  readonly unset?: number;
}

function Entry({ name, unit, held, unset, ...range }: EntryProps) {
  const hold = (value?: number): void => {
    held.value = value;
  };
  return (
    <Labelled name={name} unit={unit}>
      <NumberField
        label={name}
        value={held.value}
        placeholder={unset?.toString()}
        onCommit={hold}
        onClear={hold}
        {...range}
      />
    </Labelled>
  );
}

export function ByRuler() {
  const { machine } = jobSession.value;
  const [{ tool }, feed] = [machine, feedInForce()];
  return (
    <ol>
      <li>
        Open the test pattern, and run it like any job. It starts at work zero.
        <div class="entries">
          <Entry name="Feed" unit="mm/min" held={typedFeed} unset={Math.round(60 * patternFeed(machine))} above={0} />
          {tool.kind !== 'pen' && <Entry name="Power" unit="S" held={power} unset={tool.maxPower} min={0} />}
          {liftsByZ(tool) && <Entry name="Depth" unit="mm" held={depth} unset={0} min={0} />}
          <button type="button" onClick={() => act(() => openPattern(false))}>
            Open the pattern
          </button>
        </div>
        {patternWarnings(machine, feed, power.value).map((warning) => (
          <p key={warning} class="warn">
            {plainly(warning)}
          </p>
        ))}
      </li>
      <li>
        Of the lines marked with the axis’s letter, take the one that ripples most. Measure a few ripples from crest to
        crest, starting at least {rampOf(machine, feed).toFixed(1)} mm after its corner.
        <div class="entries">
          <Entry name="Ripples" held={ripples} above={0} isWhole />
          <Entry name="Length" unit="mm" held={length} above={0} />
          <button type="button" onClick={() => act(measure)}>
            Work it out
          </button>
        </div>
      </li>
      <li>
        To see the result, draw the pattern again: as it was, and above that shaped.
        <div class="entries">
          <button type="button" disabled={!isFlexible(machine)} onClick={() => act(() => openPattern(true))}>
            Open before and after
          </button>
        </div>
      </li>
    </ol>
  );
}
