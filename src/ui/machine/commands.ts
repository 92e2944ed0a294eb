import * as z from 'zod/mini';
import { CORNERS, DIRECTIONS } from '../../operate/probing/cycles.js';
import { command } from '../command.js';

const axis = z.enum(['x', 'y', 'z', 'a']);
const positive = z.number().check(z.positive());
const amount = z.optional(z.number());
const text = z.string().check(z.minLength(1), z.maxLength(500));
const place = z.strictObject({ x: amount, y: amount, z: amount, a: amount });
const search = { depth: amount, feed: amount };

/** Each is one call of the operator, which checks the ranges. */
const HAND_COMMANDS = [
  command('home', {}),
  command('unlock', {}),
  command('zero', { axes: z.array(axis) }),
  command('set position', { place }),
  command('go to', { place, onMachine: z.optional(z.boolean()) }),
  command('offset', { name: text }),
  command('probe', { thickness: z.number(), toward: z.optional(z.enum(DIRECTIONS)), diameter: amount, ...search }),
  command('probe corner', {
    corner: z.enum(CORNERS),
    thickness: z.number(),
    diameter: z.number(),
    lip: amount,
    reach: amount,
    ...search,
  }),
  command('probe bore', { diameter: amount, ...search }),
  command('go to tool change', {}),
  command('measure tool', {}),
  command('spindle', { speed: z.number() }),
  command('coolant', { coolant: z.enum(['flood', 'mist', 'off']) }),
  command('focus', { power: z.number(), seconds: amount }),
  command('macro', { name: text }),
] as const;

/** What a page may ask of the machine, in mm, degrees and seconds. */
export const MACHINE_COMMANDS = [
  command('list ports', {}),
  command('connect', { port: text }),
  command('describe', { port: text, tool: z.enum(['spindle', 'laser', 'pen']), radius: z.optional(positive) }),
  command('disconnect', {}),
  command('jog', { axis, distance: z.number(), feed: positive }),
  command('press jog', { axis, direction: z.literal([-1, 1]), feed: positive }),
  command('keep jog', {}),
  command('release jog', {}),
  ...HAND_COMMANDS,
  command('probe map', { goesOn: z.optional(z.boolean()), spacing: amount, clearance: amount, ...search }),
  command('rezero map', search),
  command('send', { line: text }),
  command('check', { from: z.optional(z.union([z.int().check(z.positive()), z.literal('resume')])) }),
  command('cancel', {}),
  command('frame', { ready: z.int(), power: amount, seconds: amount }),
  command('start', { ready: z.int() }),
  command('continue', { pause: z.int() }),
  command('decline', { pause: z.int() }),
  command('hold', {}),
  command('resume', {}),
  command('override', { factor: z.number().check(z.minimum(0.1), z.maximum(2)) }),
  command('stop', {}),
  command('stop task', {}),
] as const;

export type MachineCommand = z.output<(typeof MACHINE_COMMANDS)[number]>;
export type HandCommand = z.output<(typeof HAND_COMMANDS)[number]>;
