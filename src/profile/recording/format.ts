// A recording is JSON Lines: a header, then entries that are only ever appended. A crash can tear only the last line.
// Readers pass over unknown kinds and fields, so `version` changes only when the meaning of a known one does.
import * as z from 'zod/mini';

export const FORMAT = 'phstep-recording';
/** Version 2 has CoreXY and A, whose limits and feeds a reader of version 1 would mistake. Other machines still get 1. */
export const VERSION = 2;
/** Every recording starts with these characters. */
export const SIGNATURE = `{"format":"${FORMAT}"`;

const positive = z.number().check(z.positive());
const limits = { maxVelocity: positive, maxAcceleration: positive, maxJerk: positive };
const axis = z.object({ stepsPerMm: positive, ...limits });

export const headerSchema = z.object({
  format: z.literal(FORMAT),
  version: z.number(),
  /** The date and time, as in ISO 8601. */
  started: z.string(),
  job: z.string(),
  firmware: z.string(),
  machine: z.object({
    name: z.string(),
    tolerance: positive,
    period: positive,
    kinematics: z.optional(z.literal('corexy')),
    axes: z.tuple([axis, axis, axis]),
    rotary: z.optional(z.object({ stepsPerDegree: positive, radius: positive, ...limits })),
  }),
});

/** Seconds on the host's clock since the recording began. */
const t = z.number();
const n = z.number();

export const ENTRY_SCHEMAS = {
  /** A stream of motion begins, and planned time starts again from 0. A job has one more after each pause. */
  run: z.object({ kind: z.literal('run'), t }),
  /** Setpoints handed to the controller's driver: planned time, x, y, z, programmed feed (null in a rapid), line. */
  plan: z.object({
    kind: z.literal('plan'),
    t,
    rows: z.array(z.tuple([n, n, n, n, z.nullable(n), n])),
    /** For each row, the feed to which a raster's row was slowed, or null. Missing if none was. */
    paced: z.optional(z.array(z.nullable(n))),
    /** For each row, A in degrees. Missing on a machine without it. */
    angles: z.optional(z.array(n)),
  }),
  /** The machine is meant to stand still here, for a dwell or the tool: `planned` is the time of the setpoint before. */
  rest: z.object({ kind: z.literal('rest'), t, planned: n }),
  /** How late the thread that feeds the link woke, each time that it asked to since the last such entry. */
  host: z.object({ kind: z.literal('host'), t, late: z.array(n) }),
  /** What the controller said. It had reached `planned` seconds of the plan, and held `buffered` seconds more. */
  report: z.object({
    kind: z.literal('report'),
    t,
    state: z.string(),
    position: z.tuple([n, n, n]),
    angle: z.optional(n),
    feed: n,
    override: n,
    line: n,
    planned: n,
    buffered: n,
  }),
  note: z.object({ kind: z.literal('note'), t, text: z.string() }),
  /** Missing after a crash. */
  end: z.object({ kind: z.literal('end'), t, outcome: z.string() }),
};

export type Header = z.output<typeof headerSchema>;
export type RecordingEntry = z.output<(typeof ENTRY_SCHEMAS)[keyof typeof ENTRY_SCHEMAS]>;
export type EntryOf<Kind extends RecordingEntry['kind']> = Extract<RecordingEntry, { kind: Kind }>;
