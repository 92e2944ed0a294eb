import * as z from 'zod/mini';
import { AXIS_NAMES } from '../machine/machine.js';

const axis = z.enum(AXIS_NAMES);
const positive = z.number().check(z.positive());
const amount = z.optional(z.number());
const limits = z.object({ maxVelocity: z.number(), maxAcceleration: z.number(), maxJerk: z.number() });
const trial = z.object({ tolerance: z.number(), axes: z.tuple([limits, limits, limits]) });

const command = <const Name extends string, Shape extends z.core.$ZodLooseShape>(name: Name, shape: Shape) =>
  z.strictObject({ do: z.literal(name), ...shape });

/** Everything that a page may ask for, in mm and seconds. */
const schema = z.discriminatedUnion('do', [
  command('try', { trial }),
  command('options', {
    options: z.strictObject({
      feed: amount,
      power: amount,
      depth: amount,
      passes: amount,
      scale: amount,
      kerf: amount,
    }),
  }),
  command('list ports', {}),
  command('connect', { port: z.string().check(z.minLength(1), z.maxLength(500)) }),
  command('disconnect', {}),
  command('jog', { axis, distance: z.number(), feed: positive }),
  command('press jog', { axis, direction: z.literal([-1, 1]), feed: positive }),
  command('keep jog', {}),
  command('release jog', {}),
  command('zero', { axes: z.array(axis) }),
  command('probe', { thickness: z.number() }),
  command('home', {}),
  command('unlock', {}),
  command('check', { from: z.optional(z.union([z.int().check(z.positive()), z.literal('resume')])) }),
  command('cancel', {}),
  command('frame', { ready: z.int() }),
  command('start', { ready: z.int() }),
  command('continue', { pause: z.int() }),
  command('hold', {}),
  command('resume', {}),
  command('override', { factor: z.number().check(z.minimum(0.1), z.maximum(2)) }),
  command('stop', {}),
]);

export type PageCommand = z.output<typeof schema>;
/** The values that the page lets one try in place of the profile's. */
export type TrialLimits = z.output<typeof trial>;

/** Gives nothing for text that is no command. */
export function parseCommand(text: string): PageCommand | undefined {
  try {
    return schema.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}
