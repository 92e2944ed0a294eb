import { type Anchors, addAnchors } from '../anchor.js';
import type { Accessories } from './accessories.js';
import { WORK_OFFSETS } from './codes.js';
import type { Context } from './context.js';
import type { Position } from './coordinates.js';
import type { Cutters } from './cutters.js';
import type { Key, SystemParameters } from './parameters.js';
import type { Probes } from './probes.js';

/** The parameters through which a program reads the interpreter's state, numbered and named as in LinuxCNC. */
export function systemParameters(
  context: Context,
  cutters: Cutters,
  accessories: Accessories,
  probes: Probes,
): SystemParameters {
  const { cursor, modes, coordinates, output } = context;
  const table = new Map<Key, () => number | boolean>(
    Object.entries({
      _metric: () => modes.unit === 1,
      _imperial: () => modes.unit !== 1,
      _absolute: () => !modes.isIncremental,
      _incremental: () => modes.isIncremental,
      _ijk_absolute_mode: () => modes.hasAbsoluteCentres,
      _inverse_time: () => modes.isInverseTime,
      _units_per_minute: () => !modes.isInverseTime,
      _retract_r_plane: () => modes.retractsToR,
      _retract_old_z: () => !modes.retractsToR,
      _motion_mode: () => Math.round(modes.motion * 10),
      _plane: () => (19 - modes.normal) * 10,
      _ccomp: () => Math.floor(cutters.compensation) * 10,
      _coord_system: () => Math.round(WORK_OFFSETS[coordinates.activeOffset] * 10),
      _feed: () => (modes.feed * 60) / (modes.isInverseTime ? 1 : modes.unit),
      _rpm: () => output.power,
      _spindle_on: () => accessories.state !== 'off',
      _spindle_cw: () => accessories.state === 'forward',
      _mist: () => accessories.mist,
      _flood: () => accessories.flood,
      _current_tool: () => cutters.loaded,
      _selected_tool: () => cutters.selected,
      _line: () => cursor.line,
    }),
  );
  const addAxes = (keyOf: (axis: number) => Key, length: (axis: number) => number): void => {
    for (const axis of coordinates.zero.keys()) table.set(keyOf(axis), () => length(axis) / coordinates.unitOf(axis));
  };
  const from = (first: number) => (axis: number) => first + axis;
  const named = (prefix: string) => (axis: number) => prefix + 'xyza'[axis];
  const { anchors } = coordinates;
  const here = (axis: number): number => {
    coordinates.noteRead(addAnchors(anchors.position[axis], coordinates.frame.originAnchors[axis], -1));
    return coordinates.workPosition(axis);
  };
  const onMachine = (point: Position, pointAnchors: Anchors, axis: number): number => {
    coordinates.tieToMachine(pointAnchors[axis]);
    return point[axis];
  };

  addAxes(from(5161), (axis) => onMachine(coordinates.homes[28], anchors.homes[28], axis));
  addAxes(from(5181), (axis) => onMachine(coordinates.homes[30], anchors.homes[30], axis));
  addAxes(from(5211), (axis) => {
    coordinates.noteRead(anchors.storedG92[axis]);
    return coordinates.storedG92[axis];
  });
  for (const index of WORK_OFFSETS.keys())
    addAxes(from(5221 + 20 * index), (axis) =>
      onMachine(coordinates.workOffsets[index], anchors.workOffsets[index], axis),
    );
  addAxes(from(5401), (axis) => (axis === 2 ? (cutters.entry(cutters.loaded).length ?? 0) : 0));
  addAxes(from(5420), here);
  addAxes(named('_'), here);
  addAxes(named('_abs_'), (axis) => onMachine(coordinates.here, anchors.position, axis));
  table.set(5220, () => coordinates.activeOffset + 1);
  table.set(5400, () => cutters.loaded);
  table.set(5410, () => (cutters.entry(cutters.loaded).diameter ?? 0) / modes.unit);

  return (key) => {
    // Before a probing move these have no value, as the controller's last touch is not known.
    const { latest } = probes;
    if (key === 5070) return latest && Number(latest.hasTripped);
    if (key === 5061 || key === 5062 || key === 5063) return latest && latest.end[key - 5061] / modes.unit;
    const read = table.get(key);
    return read && Number(read());
  };
}
