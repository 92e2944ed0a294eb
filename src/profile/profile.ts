import type { LinkFigures } from './causes/link.js';
import type { PlanFigures } from './causes/slowdowns.js';
import type { Measures } from './measure/meter.js';
import type { MeteredMachine } from './measure/sample.js';
import type { Statistics } from './statistics/distribution.js';
import type { Figures } from './statistics/signal.js';
import type { Burn } from './trace/burn.js';
import type { Cylinder } from './trace/cylinder.js';
import type { Timeline } from './trace/timeline.js';
import type { Trace } from './trace/trace.js';

/** Each is a share of the programmed feed, but for `host`. One that the input cannot show is missing. */
export interface Causes {
  readonly interpolator?: Figures;
  readonly plan?: PlanFigures;
  /** How late the host woke, in seconds. */
  readonly host?: Figures;
  readonly link?: LinkFigures;
  readonly quantisation?: Figures;
}

/** How evenly a method runs the job, as a share of the programmed feed. */
export interface MethodFigures extends Statistics {
  readonly method: 'raw' | 'phstep' | 'uniform' | 'taylor1' | 'taylor2' | 'newton1' | 'newton2';
  /** The speed that its error is taken from. */
  readonly against: 'programmed' | 'planned';
  readonly duration: number;
  /** Of a run on the controller. */
  readonly deviation?: number;
  readonly tipDeviation?: number;
  readonly peakAcceleration?: number;
}

/** The job planned again with one setting multiplied by `factor`. */
export interface Trial {
  readonly setting: 'feed' | 'max_velocity' | 'max_acceleration' | 'max_jerk' | 'tolerance';
  readonly factor: number;
  readonly duration: number;
  /** Seconds less than the plan takes as it is. */
  readonly saves: number;
}

/** What `phstep profile --json` prints, in mm and seconds. */
export interface Profile
  extends Partial<
      Pick<Measures, 'deviation' | 'tipDeviation' | 'ringing' | 'feedError' | 'peakAcceleration' | 'window'>
    >,
    Pick<Measures, 'duration'> {
  readonly input: 'job' | 'recording' | 'pulses' | 'clock';
  /** The input's file, and that of the job whose lines the places cite. */
  readonly file?: string;
  readonly job?: string;
  readonly machine: string;
  /** For a job: whether its motion is the simulator's step pulses, and not the plan's setpoints. */
  readonly simulated?: boolean;
  /** For a recording: `done`, or in words why the run ended. It is missing after a crash. */
  readonly outcome?: string;
  /** For pulses with no job: what stands in for the programmed feed, in mm/s. */
  readonly assumedFeed?: number;
  /** The speed against the programmed feed, from all causes together. */
  readonly feed?: Figures;
  readonly causes: Causes;
  readonly methods?: readonly MethodFigures[];
  readonly trials?: readonly Trial[];
  readonly warnings: readonly string[];
}

/** A motion to draw. */
export interface View {
  readonly name: 'phstep' | 'raw' | 'plan' | 'pulses' | 'run';
  readonly trace: Trace;
  readonly measures: Pick<Measures, 'duration'> & Partial<Measures>;
  /** Of a recorded run: the seconds of motion that the controller held, and by which the host woke late. */
  readonly timing?: Readonly<Record<'buffered' | 'late', Timeline>>;
}

/** A profile, and what a report shows besides. */
export interface ProfileFindings {
  readonly profile: Profile;
  readonly machine: MeteredMachine;
  readonly views: readonly View[];
  readonly burn?: Burn;
  readonly cylinder?: Cylinder;
}

export interface ProfileOptions {
  /** The seconds over which speed is taken from steps. */
  readonly window?: number;
  /** Whether to keep the views. */
  readonly traced?: boolean;
  /** Names the present stage of the work, and the share of that stage that is done. */
  readonly onProgress?: (stage: string, share: number) => void;
}
