import { EventEmitter } from 'node:events';
import { positionAt } from '../../machine/kinematics.js';
import type { Machine } from '../../machine/machine.js';
import type { Vec3 } from '../../math/vector.js';
import { MachineFault, type Transport } from '../transport.js';
import { faultOf } from './causes.js';
import { type BoardIdentity, Link } from './link.js';
import { boardSettingsOf, checkProfile } from './settings.js';
import { pack } from './wire/layout.js';
import { type BoardSettings, type BoardStatus, CAUSE, COMMAND, STATE } from './wire/messages.js';

export const isMoving = ({ state }: BoardStatus): boolean => state === STATE.running || state === STATE.stopping;

/** A board that has been greeted and told of its machine, until it restarts or the link is lost. */
export class Session extends EventEmitter<{ status: [BoardStatus]; lost: [MachineFault] }> {
  readonly link: Link;
  identity!: BoardIdentity;
  settings!: BoardSettings;
  status!: BoardStatus;
  /** Why motion had last ended when the link opened. */
  earlierCause: number = CAUSE.none;
  #configured = false;
  #loss?: MachineFault;

  private constructor(
    readonly transport: Transport,
    readonly machine: Machine,
  ) {
    super();
    this.link = new Link(transport, {
      onStatus: (status) => this.#onStatus(status),
      onLost: (fault) => this.#onLost(fault),
    });
  }

  /** A failure closes the link. */
  static async open(transport: Transport, machine: Machine, signal?: AbortSignal): Promise<Session> {
    const session = new Session(transport, machine);
    const abort = (): void => session.link.fail('connecting was stopped.');
    signal?.addEventListener('abort', abort);
    try {
      signal?.throwIfAborted();
      await session.#handshake();
      return session;
    } catch (error) {
      await session.close();
      throw signal?.aborted ? signal.reason : error;
    } finally {
      signal?.removeEventListener('abort', abort);
    }
  }

  async #handshake(): Promise<void> {
    checkProfile(this.machine);
    this.identity = await this.link.open();
    this.settings = boardSettingsOf(this.machine, this.identity.board);
    // The board may still be braking after the previous host disconnected.
    this.earlierCause = (await this.until((status) => !isMoving(status))).cause;
    await this.command(COMMAND.configure, pack(this.identity.payloads.configure, this.settings));
    this.#configured = true;
    const needsHoming = this.earlierCause === CAUSE.poweredOn && this.machine.axes.some((axis) => axis.home);
    if (needsHoming) this.link.send(COMMAND.lock);
    // The switches are now read with their polarity.
    await this.until(() => this.link.isCaughtUp);
  }

  throwIfLost(): void {
    if (this.#loss) throw this.#loss;
  }

  get isOpen(): boolean {
    return !this.#loss;
  }

  /** The board's tick in seconds. */
  get tick(): number {
    return this.settings.tick / 1e6;
  }

  get position(): Vec3 {
    const [x, y, z] = positionAt(this.machine, this.status.position);
    return [x, y, z];
  }

  /** The next status that passes a test. Rejects once the link is lost, or if the test throws. */
  until(passes: (status: BoardStatus) => boolean): Promise<BoardStatus> {
    return new Promise((resolve, reject) => {
      if (this.#loss) return reject(this.#loss);
      const fail = (error: unknown): void => {
        this.off('status', test).off('lost', fail);
        reject(error);
      };
      const test = (status: BoardStatus): void => {
        try {
          if (!passes(status)) return;
          this.off('status', test).off('lost', fail);
          resolve(status);
        } catch (error) {
          fail(error);
        }
      };
      this.on('status', test).on('lost', fail);
    });
  }

  /** Sends a command, and gives the first status that has seen it. */
  command(kind: number, payload?: Uint8Array): Promise<BoardStatus> {
    this.link.send(kind, payload);
    return this.until(() => this.link.isCaughtUp);
  }

  /** Writes a page of the storage in the board's EEPROM. */
  async store(page: number, bytes: readonly number[]): Promise<void> {
    await this.command(COMMAND.store, pack(this.identity.payloads.store, { page, bytes }));
  }

  /** Has the board brake by itself and turn everything off. */
  stop(): Promise<BoardStatus> {
    this.link.send(COMMAND.stop);
    return this.until((status) => this.link.isCaughtUp && !isMoving(status));
  }

  async close(): Promise<void> {
    this.#loss ??= new MachineFault(`${this.transport.name}: the link has been closed. Connect again.`);
    this.link.close();
    await this.transport.close();
  }

  #onStatus(status: BoardStatus): void {
    if (this.#configured && status.state === STATE.unconfigured) {
      const fault = faultOf(status.cause);
      this.link.close();
      this.#onLost(
        fault?.positionLost ? fault : new MachineFault('The board was reset, and kept its position. Connect again.'),
      );
      return;
    }
    this.status = status;
    this.emit('status', status);
  }

  #onLost(fault: MachineFault): void {
    this.#loss = fault;
    this.emit('lost', fault);
  }
}
