import * as z from 'zod/mini';
import { AXIS_NAMES } from '../machine/machine.js';
import { command } from './command.js';
import { MACHINE_COMMANDS } from './machine/commands.js';
import { PRODUCTS } from './state.js';

const [amount, flag] = [z.nullish(z.number()), z.nullish(z.boolean())];
/** Each value is checked by the job session, as the commands' flags are. */
const cutting = { feed: amount, power: amount, depth: amount, passes: amount, scale: amount, kerf: amount };
const options = z.strictObject({
  ...cutting,
  dpi: amount,
  constantRemoval: amount,
  fastestFeed: amount,
  wrap: z.nullish(z.enum(['y', '-y'])),
  diameter: amount,
  blockDelete: flag,
  pauseBetweenLayers: flag,
  layers: z.optional(z.null()),
  layerSettings: z.nullish(z.array(z.looseObject({ name: z.string() }))),
});
const mode = z.object({ frequency: z.number(), damping: z.number() });
const limits = z.object({ maxVelocity: z.number(), maxAcceleration: z.number(), maxJerk: z.number() });
const trial = z.object({ tolerance: z.number(), axes: z.array(limits).check(z.minLength(3)) });

/** Everything that a page may ask for, in mm and seconds. */
const schema = z.discriminatedUnion('do', [
  command('try', { trial }),
  command('list profiles', {}),
  command('choose profile', { source: z.string() }),
  command('reset profile', {}),
  command('save profile', { name: z.optional(z.string()) }),
  command('modes', { axis: z.enum(AXIS_NAMES), modes: z.array(mode).check(z.minLength(1), z.maxLength(2)) }),
  // The first sets all six, so it clears those that it leaves out. The second keeps what it does not name.
  command('options', { options: z.strictObject(cutting) }),
  command('change options', { options }),
  command('remove height map', {}),
  command('make', { product: z.enum(PRODUCTS) }),
  ...MACHINE_COMMANDS,
]);

export type PageCommand = z.output<typeof schema>;
export type PageOptions = z.output<typeof options>;
/** The values that the page lets one try in place of the profile's. */
export type TrialLimits = z.output<typeof trial>;

/** Gives no command for text that is none. With a `ticket`, a page asks to be told when the command has been taken. */
export function parseCommand(text: string): { readonly command?: PageCommand; readonly ticket?: number } {
  try {
    const { ticket, ...rest } = JSON.parse(text);
    return { command: schema.safeParse(rest).data, ticket: z.int().safeParse(ticket).data };
  } catch {
    return {};
  }
}
