import { distance, type Vec4 } from '../../src/math/vector4.js';
import { chordEnds } from './arcs.js';
import { ALARM, demand, ERROR, Rejection } from './codes.js';
import type { Core } from './core.js';
import type { Routine } from './hardware.js';
import { interpret, interpretJog, type ModalState, type ParsedLine, PROGRAM_END_MODES } from './interpreter.js';
import type { Manner } from './planner.js';
import { REALTIME } from './realtime.js';
import { probeReport } from './reports.js';
import { $ } from './settings.js';
import { readWords } from './words.js';

/** A dwell is rounded up to a whole number of these. */
const DWELL_STEP = 0.05;

/** Checks a line of G-code and carries it out. */
export function* runGcode(line: string, core: Core): Routine {
  const { build, eeprom } = core.hardware;
  const words = readWords(line, build.hasRotary);
  demand(words.codes.coolant !== 7 || build.options.includes('M'), ERROR.unsupported);
  const order = interpret(words, core.modes, eeprom.points);
  if (core.state === 'Check') {
    core.modes = order.modes;
    return;
  }
  if (needsRest(order, core)) yield* actAtRest(order, core);
  core.modes = order.modes;
  yield* move(order, core);
  if (order.flow !== undefined && order.flow !== 1) yield* endOrPause(order.flow, core);
}

export function* jog(line: string, core: Core): Routine {
  const { build, eeprom } = core.hardware;
  const { target, feed } = interpretJog(readWords(line, build.hasRotary), core.modes, eeprom.points);
  demand(isWithinTravel(target, core), ERROR.jogPastTravel);
  const { tool, power } = core.modes;
  yield* core.plan(target, { feed: feed / 60, fixedFeed: true, tool, power });
  core.modes = { ...core.modes, position: target };
  core.start('Jog');
}

const cuts = ({ motion }: ModalState): boolean => motion >= 1 && motion <= 3;

/** A laser is dark in every motion mode but G1, G2 and G3. Under those it burns even on the way of a G28. */
const powerOf = (modes: ModalState, { settings }: Core): number =>
  settings[$.laserMode] && !cuts(modes) ? 0 : modes.power;

function changesTool({ modes, rapids, line, arc, probe }: ParsedLine, { modes: before, settings }: Core): boolean {
  if (modes.tool !== before.tool) return true;
  if (modes.tool === 5) return false;
  if (!settings[$.laserMode]) return modes.power !== before.power;
  if (rapids || line || arc || probe) return false;
  return modes.power !== before.power || (modes.tool === 3 && cuts(modes) !== cuts(before));
}

function changesOffset({ modes, store }: ParsedLine, { modes: before }: Core): boolean {
  if (store || modes.workSystem !== before.workSystem || modes.toolLength !== before.toolLength) return true;
  return distance(modes.g92, before.g92) > 0;
}

function needsRest(order: ParsedLine, core: Core): boolean {
  const changesCoolant = order.modes.mist !== core.modes.mist || order.modes.flood !== core.modes.flood;
  return changesCoolant || order.dwell !== undefined || changesTool(order, core) || changesOffset(order, core);
}

function* actAtRest(order: ParsedLine, core: Core): Routine {
  const { modes, store } = order;
  const { spindleDelay = 0 } = core.hardware.build;
  const dwell = (order.dwell ?? 0) + (changesTool(order, core) ? spindleDelay : 0);
  yield* core.drain();
  if (changesTool(order, core)) {
    core.tool.set(modes.tool, powerOf(modes, core));
    core.reporter.overridesChanged();
  }
  for (let left = Math.ceil(dwell / DWELL_STEP - 1e-6); left > 0; left--) {
    yield* core.serve();
    yield { until: core.hardware.now + DWELL_STEP };
  }
  if (store) {
    core.hardware.eeprom.points[store.code] = store.point;
    yield* core.writeEeprom();
  }
  if (changesOffset(order, core)) core.reporter.offsetChanged();
}

function* move({ modes, rapids, line, arc, probe }: ParsedLine, core: Core): Routine {
  const targets = rapids ?? (arc ? chordEnds(arc, core.settings[$.arcTolerance]) : line ? [line] : []);
  const inverseTime = modes.feedMode === 93;
  const feed = rapids ? Infinity : (modes.feed / 60) * (inverseTime && arc ? targets.length : 1);
  const power = powerOf(modes, core);
  const manner = { feed, inverseTime, tool: modes.tool, power };
  if (probe) yield* runProbe(probe, manner, core);
  for (const target of targets) {
    if (!isWithinTravel(target, core)) yield* stopAtSoftLimit(core);
    const planned = yield* core.plan(target, manner);
    if (planned || modes.tool !== 3 || !core.settings[$.laserMode]) continue;
    yield* core.drain();
    core.tool.set(modes.tool, power);
  }
}

function isWithinTravel(target: Vec4, core: Core): boolean {
  const fits = (value: number, axis: number): boolean =>
    value >= core.travelOf(axis)[0] && value <= core.travelOf(axis)[1];
  return !core.settings[$.softLimits] || target.every(fits);
}

function* stopAtSoftLimit(core: Core): Routine {
  core.cancelling = core.slicer.braking = true;
  yield* core.serve();
  core.tool.set(5, 0);
  yield* core.alarm(ALARM.softLimit);
  throw new Rejection(ERROR.locked);
}

function* runProbe(target: Vec4, manner: Manner, core: Core): Routine {
  const wantsTouch = core.modes.motion < 38.4;
  const mustTrip = core.modes.motion === 38.2 || core.modes.motion === 38.4;
  yield* core.drain();
  core.probe.touched = false;
  if (core.hardware.probeTouches === wantsTouch) {
    core.dropMotion();
    return yield* core.alarm(ALARM.probeAlreadyTripped);
  }
  if (!isWithinTravel(target, core)) yield* stopAtSoftLimit(core);
  core.probe.wantsTouch = wantsTouch;
  yield* core.plan(target, { ...manner, fixedFeed: true });
  yield* core.drain();
  if (!core.probe.touched) {
    core.probe = { position: mustTrip ? core.probe.position : core.position, touched: false };
    if (mustTrip) yield* core.alarm(ALARM.probeMissed);
  }
  const { probeReportBit: bit } = core.hardware.build;
  if (bit === undefined || (core.settings[$.statusMask] >> bit) & 1) core.hardware.say(probeReport(core));
}

function* endOrPause(code: number, core: Core): Routine {
  yield* core.drain();
  if (code === 0) {
    core.requests.add(REALTIME.hold);
    return yield* core.serve();
  }
  core.modes = { ...core.modes, ...PROGRAM_END_MODES };
  core.planner.overrides.feed = core.planner.overrides.rapid = core.tool.override = 100;
  core.tool.set(5, 0);
  core.reporter.offsetChanged();
  core.hardware.say('[MSG:Pgm End]');
}
