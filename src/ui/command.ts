import * as z from 'zod/mini';

/** The schema of one command of a page. */
export const command = <const Name extends string, Shape extends z.core.$ZodLooseShape>(name: Name, shape: Shape) =>
  z.strictObject({ do: z.literal(name), ...shape });
