import { parse, TomlError } from 'smol-toml';
import * as z from 'zod/mini';
import { CONTROLLERS, type ControllerName } from './controllers.js';
import type { Limits } from './kinematics.js';
import {
  type Axis,
  LEAST_PERIOD,
  type Machine,
  RADIUS_RANGE,
  RESONANCE_RANGE,
  type Resonance,
  type RotaryAxis,
  SHAPER_NAMES,
  USUAL_DAMPING,
} from './machine.js';
import { Refusal } from './refusal.js';
import { withRotaryOnY } from './rotary-on-y.js';
import { type PenPosition, parsePenPosition } from './servo.js';

function within(low: number, high: number, unit: string): z.ZodMiniNumber<number> {
  const error = `must be a number from ${low} to ${high}${unit && ` ${unit}`}`;
  return z.number({ error }).check(z.minimum(low, { error }), z.maximum(high, { error }));
}

const lowerCase = (value: unknown): unknown => (typeof value === 'string' ? value.toLowerCase() : value);

/** Letter case does not count, as in "grblHAL". */
function oneOf<const Names extends readonly [string, ...string[]]>(...names: Names) {
  const error = `must be one of ${names.map((name) => `"${name}"`).join(', ')}`;
  return z.pipe(z.transform(lowerCase), z.enum(names, { error }));
}

const table = <Shape extends z.core.$ZodLooseShape>(shape: Shape) =>
  z.strictObject(shape, { error: 'must be a table' });

const coordinate = within(-1e6, 1e6, 'mm');
const TRAVEL_ERROR = { error: 'must be [lowest, highest] in mm' };

const frequency = z.optional(within(...RESONANCE_RANGE, 'Hz'));
const damping = z.optional(within(0.005, 0.7, 'as a share of critical damping'));

/** Keys of an axis that mean nothing without another. */
const NEEDS = {
  damping: 'resonance',
  uncertainty: 'resonance',
  shaper: 'resonance',
  second_resonance: 'resonance',
  second_damping: 'second_resonance',
} as const;

const axisSchema = table({
  steps_per_mm: within(0.01, 1e6, ''),
  max_velocity: within(0.01, 1e5, 'mm/s'),
  max_acceleration: within(0.1, 1e7, 'mm/s²'),
  max_jerk: within(1, 1e12, 'mm/s³'),
  travel: z.optional(
    z.tuple([coordinate, coordinate], TRAVEL_ERROR).check(z.refine(([low, high]) => low < high, TRAVEL_ERROR)),
  ),
  invert: z.optional(z.boolean({ error: 'must be true or false' })),
  home: z.optional(oneOf('min', 'max')),
  resonance: frequency,
  damping,
  second_resonance: frequency,
  second_damping: damping,
  uncertainty: z.optional(within(0, 0.3, 'as a share of the frequency')),
  shaper: z.optional(oneOf(...SHAPER_NAMES)),
}).check((context) => {
  for (const key of Object.keys(NEEDS) as (keyof typeof NEEDS)[]) {
    if (context.value[key] === undefined || context.value[NEEDS[key]] !== undefined) continue;
    const message = `has no effect without ${NEEDS[key]}. Add that, or remove this line`;
    context.issues.push({ code: 'custom', path: [key], input: true, message });
  }
});

const angle = within(-1e9, 1e9, 'degrees');
const TURN_ERROR = { error: 'must be [lowest, highest] in degrees' };

const rotarySchema = table({
  steps_per_degree: within(0.01, 1e6, ''),
  max_velocity: within(0.01, 1e6, 'degrees/s'),
  max_acceleration: within(0.1, 1e8, 'degrees/s²'),
  max_jerk: within(1, 1e12, 'degrees/s³'),
  driver: z.optional(oneOf('a', 'y')),
  radius: within(...RADIUS_RANGE, 'mm'),
  travel: z.optional(z.tuple([angle, angle], TURN_ERROR).check(z.refine(([low, high]) => low < high, TURN_ERROR))),
});

const PEN_ERROR = {
  error: 'must be "M5", or "M3" with an S, as in "M3 S30". A pen that Z lifts needs only safe_height',
};
const penPosition = z.optional(
  z.pipe(
    z.string(PEN_ERROR).check(z.refine((text) => parsePenPosition(text) !== undefined, PEN_ERROR)),
    z.transform((text) => parsePenPosition(text) as PenPosition),
  ),
);
/** In seconds: about what a hobby servo takes for a quarter turn. */
const USUAL_SETTLE = 0.2;

const schema = table({
  name: z._default(z.string({ error: 'must be text in quotes' }), 'unnamed'),
  controller: z._default(oneOf(...(Object.keys(CONTROLLERS) as [ControllerName])), 'grbl'),
  tolerance: within(0.0005, 5, 'mm'),
  period: z._default(within(LEAST_PERIOD, 0.02, 's'), 0.001),
  kinematics: z.optional(oneOf('cartesian', 'corexy')),
  normally_closed: z.optional(z.array(oneOf('limits', 'probe', 'stop'), { error: 'must be a list, as in ["stop"]' })),
  tool: table({
    kind: oneOf('laser', 'spindle', 'pen'),
    max_power: z._default(within(1, 1e6, ''), 1000),
    power_tolerance: z.optional(within(0, 0.2, "as a share of a pixel's power")),
    rapid_tolerance: z.optional(within(0, 5, 'mm')),
    safe_height: z._default(coordinate, 5),
    spin_up: z._default(within(0, 600, 's'), 3),
    pwm_frequency: z.optional(within(1, 65_535, 'Hz')),
    up: penPosition,
    down: penPosition,
    settle: z.optional(within(0, 10, 's')),
  }).check(({ value: { kind, up, down, settle, max_power }, issues }) => {
    const fault = (key: string, message: string) => issues.push({ code: 'custom', path: [key], input: true, message });
    const key = up ? 'up' : down ? 'down' : 'settle';
    if (issues.length > 0 || (!up && !down && settle === undefined)) return;
    if (kind !== 'pen') fault(key, `is for a pen, not a ${kind}. Remove this line`);
    else if (!up || !down) fault(key, 'has no effect unless both up and down are given. Add them, or remove this line');
    else if (up.power === down.power) fault('down', 'puts out the same as up. Correct one of them');
    else if (Math.max(up.power, down.power) > max_power)
      fault(up.power > max_power ? 'up' : 'down', `is above max_power, which is ${max_power}. Correct one of them`);
  }),
  cutters: z._default(
    z.record(
      z.string().check(z.regex(/^\d+$/)),
      table({ diameter: z.optional(within(0, 1000, 'mm')), length: z.optional(within(-1000, 1000, 'mm')) }),
      { error: 'must be a table named by a tool number, as in [cutters.1]' },
    ),
    {},
  ),
  tool_sensor: z.optional(
    table({
      position: z.tuple([coordinate, coordinate, coordinate], { error: 'must be [x, y, z] in machine coordinates' }),
      depth: z._default(within(0.1, 1000, 'mm'), 40),
      feed: z._default(within(0.01, 100, 'mm/s'), 3),
      change_position: z.optional(
        z.tuple([coordinate, coordinate], { error: 'must be [x, y] in machine coordinates' }),
      ),
    }),
  ),
  macros: z.optional(
    z.record(z.string(), z.string({ error: 'must be the name of a G-code file, in quotes' }), {
      error: 'must be a table, with lines such as park = "park.nc"',
    }),
  ),
  link: z.prefault(
    table({
      baud: z._default(within(300, 1e7, ''), 115_200),
      lines_per_second: z._default(within(10, 10_000, ''), 200),
      pixels_per_second: z.optional(within(10, 1e6, '')),
      planner_blocks: z.optional(within(2, 10_000, '')),
    }),
    {},
  ),
  axes: table({ x: axisSchema, y: axisSchema, z: axisSchema, a: z.optional(rotarySchema) }),
}).check(({ value: { kinematics, axes }, issues }) => {
  if (issues.length > 0 || kinematics !== 'corexy' || axes.a?.driver !== 'y') return;
  const message = 'cannot be "y" on CoreXY, where X needs both motors. Give the rotary a driver of its own';
  issues.push({ code: 'custom', path: ['axes', 'a', 'driver'], input: true, message });
});

/** Reads a machine profile in TOML. A wrong value or an unknown key is refused by its name and line. */
export function parseMachine(content: string, file = 'profile'): Machine {
  const text = plainText(content);
  const result = schema.safeParse(parseToml(text, file), { reportInput: true });
  if (!result.success) throw refusalOf(result.error.issues, text, file);
  const { tool, link, axes, kinematics, normally_closed: normallyClosed, tool_sensor: sensor, ...rest } = result.data;
  const machine: Machine = {
    ...rest,
    ...(normallyClosed && { normallyClosed }),
    ...(sensor && {
      toolSensor: {
        position: sensor.position,
        depth: sensor.depth,
        feed: sensor.feed,
        changePosition: sensor.change_position ?? [sensor.position[0], sensor.position[1]],
      },
    }),
    tool: {
      kind: tool.kind,
      maxPower: tool.max_power,
      safeHeight: tool.safe_height,
      spinUp: tool.spin_up,
      ...(tool.pwm_frequency && { pwmFrequency: tool.pwm_frequency }),
      ...(tool.up && tool.down && { servo: { up: tool.up, down: tool.down, settle: tool.settle ?? USUAL_SETTLE } }),
      ...(tool.power_tolerance && { powerTolerance: tool.power_tolerance }),
      ...(tool.rapid_tolerance && { rapidTolerance: tool.rapid_tolerance }),
    },
    link: {
      baud: link.baud,
      linesPerSecond: link.lines_per_second,
      ...(link.pixels_per_second && { pixelsPerSecond: link.pixels_per_second }),
      ...(link.planner_blocks && { plannerBlocks: Math.floor(link.planner_blocks) }),
    },
    ...(kinematics === 'corexy' && { kinematics }),
    axes: [axisOf(axes.x), axisOf(axes.y), axisOf(axes.z)],
  };
  if (!axes.a) return machine;
  return axes.a.driver === 'y' ? withRotaryOnY(machine, rotaryOf(axes.a)) : { ...machine, rotary: rotaryOf(axes.a) };
}

const limitsOf = (axis: Record<'max_velocity' | 'max_acceleration' | 'max_jerk', number>): Limits => ({
  maxVelocity: axis.max_velocity,
  maxAcceleration: axis.max_acceleration,
  maxJerk: axis.max_jerk,
});

function rotaryOf(axis: z.output<typeof rotarySchema>): RotaryAxis {
  return {
    stepsPerDegree: axis.steps_per_degree,
    ...limitsOf(axis),
    radius: axis.radius,
    ...(axis.travel && { travel: axis.travel }),
  };
}

function axisOf(axis: z.output<typeof axisSchema>): Axis {
  return {
    stepsPerMm: axis.steps_per_mm,
    ...limitsOf(axis),
    ...(axis.travel && { travel: axis.travel }),
    ...(axis.invert && { invert: true }),
    ...(axis.home && { home: axis.home }),
    ...(axis.resonance && { resonance: resonanceOf(axis) }),
  };
}

function resonanceOf(axis: z.output<typeof axisSchema>): Resonance {
  const modes = [
    [axis.resonance, axis.damping],
    [axis.second_resonance, axis.second_damping],
  ].flatMap(([frequency, damping = USUAL_DAMPING]) => (frequency ? [{ frequency, damping }] : []));
  return { modes, uncertainty: axis.uncertainty ?? 0, ...(axis.shaper && { shaper: axis.shaper }) };
}

/** TOML allows neither a lone CR nor the no-break spaces that come with text copied from a web page. */
const plainText = (text: string): string => text.replace(/\r\n?/g, '\n').replaceAll('\u00a0', ' ');

export function parseToml(text: string, file: string): Record<string, unknown> {
  try {
    return parse(plainText(text));
  } catch (error) {
    if (!(error instanceof TomlError)) throw error;
    const cause = error.message.split('\n')[0].replace('Invalid TOML document: ', '');
    throw new Refusal(file, error.line, `this is not TOML (${cause}). Correct the line.`);
  }
}

/** A misspelt key also leaves one missing, so the unknown key is the one to report. */
function refusalOf(issues: readonly z.core.$ZodIssue[], text: string, file: string): Refusal {
  const issue = issues.find(({ code }) => code === 'unrecognized_keys') ?? issues[0];
  const keys = issue.code === 'unrecognized_keys' ? [...issue.path, issue.keys[0]] : issue.path;
  const path = keys.filter((key) => typeof key === 'string');
  const name = path.join('.');
  const refusal = (reason: string): Refusal => new Refusal(file, lineOf(path, text), reason);
  if (issue.code === 'unrecognized_keys') return refusal(`unknown key ${name}. Correct its spelling or remove it.`);
  if (issue.input === undefined) return refusal(`${name} is missing. Add it: it ${issue.message}.`);
  const found = typeof issue.input === 'string' ? `, not the text "${issue.input.slice(0, 40)}"` : '';
  return refusal(`${name} ${issue.message}${found}.`);
}

/** The line that sets a key, or else the one that opens the nearest table around it. */
function lineOf(path: readonly string[], text: string): number | undefined {
  const lines = new Map<string, number>();
  let prefix = '';
  text.split('\n').forEach((row, index) => {
    const [, header, key] = /^\s*(?:\[([^\]]+)\]|([^=#]+)=)/.exec(row.replace(/["' \t]/g, '')) ?? [];
    if (header) prefix = `${header}.`;
    if (header || key) lines.set(header ?? prefix + key, index + 1);
  });
  return path.map((_, depth) => lines.get(path.slice(0, depth + 1).join('.'))).findLast((line) => line !== undefined);
}
