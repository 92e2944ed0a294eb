import * as z from 'zod/mini';
import { AXIS_NAMES } from '../../machine/machine.js';
import { command } from '../command.js';

const axis = z.enum(AXIS_NAMES);
const positive = z.number().check(z.positive());

/** What a page may ask of the machine, in mm and seconds. */
export const MACHINE_COMMANDS = [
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
] as const;

export type MachineCommand = z.output<(typeof MACHINE_COMMANDS)[number]>;
