// A macro is a short job that starts where the machine stands, also in a pause of another. It has no resume point.
import { MachineFault } from '../controllers/transport.js';
import { openJob } from '../files/open-job.js';
import { isMove, type Job } from '../job/job.js';
import type { Machine } from '../machine/machine.js';
import { Refusal } from '../machine/refusal.js';
import { checkJob } from '../plan/summary.js';
import { LINEAR_AXES } from './axes.js';
import { compareProfile } from './compare.js';
import type { Connection } from './connection.js';
import type { HandMoves } from './hand-moves.js';
import { freshContext } from './join/context.js';
import { checkPlainZero, doubtOfOffset, type PausedJob } from './join/job-zero.js';
import { type Remainder, wholeJob } from './join/join.js';
import { doubtsOf, relianceOf } from './known.js';
import { checkRunnable } from './needs.js';
import { withinReach } from './prepare.js';
import { changedOffsets, probeAndJoin, storeOffsets } from './probing/job-probe.js';
import { checkMeasured } from './probing/tool-sensor.js';
import { streamToPause } from './run/stream.js';

function openMacro(machine: Machine, name: string): Promise<Job> {
  const macros = new Map(Object.entries(machine.macros ?? {}));
  const path = macros.get(name);
  if (path !== undefined) return openJob(path, machine);
  const advice = macros.size > 0 ? `It has: ${[...macros.keys()].join(', ')}.` : 'Name its file under [macros].';
  throw new Refusal(name, undefined, `the profile has no such macro. ${advice}`);
}

export async function runMacro(
  connection: Connection,
  moves: HandMoves,
  name: string,
  paused?: PausedJob,
): Promise<void> {
  const { controller, reference, motionOf, onMessage } = connection;
  const { machine, setup } = moves;
  const { top, signal } = moves.context;
  const settings = await controller.settings();
  compareProfile(machine, settings);
  const job = withinReach(await openMacro(machine, name), settings);
  const refusal = (line: number, what: string): Refusal =>
    new Refusal(job.name, line, `a macro cannot ${what}. Remove the line, or use phstep run.`);
  if (job.needs?.homingLine) throw refusal(job.needs.homingLine, 'home');
  const doubtAbout = await doubtsOf(moves, reference);
  const probedAxes = new Set<number>();
  for (const step of job.instructions(setup)) {
    if (step.kind === 'pause' && !step.probe) throw refusal(step.line, 'pause');
    if (!isMove(step)) continue;
    // A probe stops at the work wherever that is, so a macro may still find a lost zero.
    for (const axis of LINEAR_AXES) if (step.isProbe && step.from[axis] !== step.to[axis]) probedAxes.add(axis);
    const reliance = relianceOf(step, probedAxes);
    const doubt = !step.isProbe && (doubtAbout(reliance) ?? doubtOfOffset(paused, reliance.zeros));
    if (doubt) throw new Refusal(job.name, step.line, doubt);
  }
  // What a probe will find is not known yet, so it may change a zero that this reading has left as it was.
  const zeroed = [...probedAxes, ...changedOffsets(setup, job.offsets ?? setup).flatMap(({ axes }) => axes)];
  checkPlainZero(name, paused, [...new Set(zeroed)], setup);
  if (zeroed.includes(2) && !probedAxes.has(2)) await checkMeasured(name, moves, reference);
  await checkJob(job, machine, { setup, signal });
  checkRunnable(job, machine, settings);

  const host = { controller, reference, signal, onMessage };
  let context = freshContext({ machine, setup, workZero: controller.status.workOffset, top });
  let part: Remainder | undefined = wholeJob(job, context);
  while (part) {
    const pause = await streamToPause(part, motionOf, (motion) => controller.run(motion, signal));
    if (!pause) break;
    const { probe, line } = pause;
    if (!probe) throw refusal(line, 'pause');
    ({ part, context } = await probeAndJoin(host, job, { probe, pauses: context.probes.length + 1, context }).catch(
      (error) => {
        throw error instanceof MachineFault ? new MachineFault(`${job.name}:${line}: ${error.message}`, error) : error;
      },
    ));
  }
  if (await storeOffsets(host, job, context)) {
    onMessage(
      "warning: a macro's G92, tool length and choice of work offset end with it. To keep a zero, use G10 L20.",
    );
  }
}
