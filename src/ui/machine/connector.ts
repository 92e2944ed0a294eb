import type { ProfileChoices } from '../../controllers/describe.js';
import type { JobSession } from '../job-session.js';
import { type MachineConnection, openPort, openSimulator, readProfile } from './link.js';
import { SIMULATOR } from './state.js';

/** Opens ports, and decides whose profile holds there: the page's, or one from the board's settings. */
export class Connector {
  /** The port whose settings gave the job session its profile. */
  #describedPort?: string;

  constructor(
    private readonly jobSession: JobSession,
    private readonly baud?: number,
  ) {}

  /** `attach` has the connection before the page's profile changes. */
  async connect(port: string, signal: AbortSignal, attach: (link: MachineConnection) => void): Promise<void> {
    const { machine, hasProfile } = this.jobSession;
    if (port === SIMULATOR) return attach(await openSimulator(machine, signal));
    const isKnown = hasProfile || port === this.#describedPort;
    const link = await openPort(port, { machine: isKnown ? machine : undefined, baud: this.baud, signal });
    attach(link);
    if (!isKnown) this.#adopt(port, await link.operator.describe());
  }

  /** Gives the page a new profile from a board's settings, without staying connected. Returns what to do next. */
  async describe(port: string, { tool, radius }: ProfileChoices, signal: AbortSignal): Promise<string> {
    const { profile, advice } = await readProfile(port, { tool, radius, baud: this.baud, signal });
    this.#adopt(port, profile);
    return advice;
  }

  #adopt(port: string, profile: string): void {
    this.#describedPort = port;
    this.jobSession.adopt(profile);
  }
}
