import * as z from 'zod/mini';
import { command } from './command.js';
import { MACHINE_COMMANDS } from './machine/commands.js';

const amount = z.optional(z.number());
const limits = z.object({ maxVelocity: z.number(), maxAcceleration: z.number(), maxJerk: z.number() });
const trial = z.object({ tolerance: z.number(), axes: z.array(limits).check(z.minLength(3)) });

/** Everything that a page may ask for, in mm and seconds. */
const schema = z.discriminatedUnion('do', [
  command('try', { trial }),
  command('list profiles', {}),
  command('choose profile', { source: z.string() }),
  command('reset profile', {}),
  command('save profile', { name: z.optional(z.string()) }),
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
  ...MACHINE_COMMANDS,
]);

export type PageCommand = z.output<typeof schema>;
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
