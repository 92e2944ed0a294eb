import { CONTROLLERS } from '../machine/controllers.js';
import type { Machine } from '../machine/machine.js';
import type { Controller } from './controller.js';
import { blankProfile, type ProfileChoices, profileOf } from './describe.js';
import { connectGrbl } from './grbl/controller.js';
import { RunsOwnFirmware } from './grbl/handshake.js';
import { connectPhstep } from './phstep/driver.js';
import { openSerial } from './serial.js';
import { openTcp } from './tcp.js';
import type { Transport } from './transport.js';

export const DEFAULT_BAUD = 115_200;

/** Opens a serial port by its path, or a network link as `tcp://host:port` or `host:port`. */
export function openTransport(port: string, baud = DEFAULT_BAUD, signal?: AbortSignal): Promise<Transport> {
  if (/^([\w.-]+|\[[\da-f:]+\]):\d+$/i.test(port)) return openTcp(`tcp://${port}`, signal);
  return /^tcp:/i.test(port) ? openTcp(port, signal) : openSerial(port, baud);
}

/** Greets the kind of controller that the profile names, or else one that speaks Grbl. A failure closes the link. */
export function openController(transport: Transport, machine?: Machine, signal?: AbortSignal): Promise<Controller> {
  if (machine && CONTROLLERS[machine.controller].protocol === 'frames')
    return connectPhstep(transport, machine, signal);
  return connectGrbl(transport, machine, signal);
}

/** A profile for whatever board is on the link, which is then closed. A blank one is for its owner to fill in. */
export async function describeBoard(
  transport: Transport,
  { signal, ...choices }: ProfileChoices & { readonly signal?: AbortSignal } = {},
): Promise<{ firmware: string; profile: string; isBlank: boolean; lacksRadius?: boolean }> {
  let controller: Controller | undefined;
  try {
    controller = await connectGrbl(transport, undefined, signal);
    const settings = await controller.settings();
    const lacksRadius = settings.rotary && choices.radius === undefined;
    return { firmware: controller.firmware, profile: profileOf(settings, choices), isBlank: false, lacksRadius };
  } catch (error) {
    if (!(error instanceof RunsOwnFirmware)) throw error;
    return { firmware: "phstep's firmware", profile: blankProfile(choices.tool), isBlank: true };
  } finally {
    await controller?.close();
  }
}
