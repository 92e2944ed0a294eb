import { AXIS_NAMES } from '../../machine/machine.js';
import { Refusal } from '../../machine/refusal.js';

/** The analyser's channels that one axis's pins are on. A high direction pin means backwards, unless `inverted`. */
export interface AxisWiring {
  readonly axis: number;
  readonly step: string;
  readonly direction: string;
  readonly inverted: boolean;
}

export const WIRING_EXAMPLE = 'x=D0:D1,y=D2:-D3';

/** Reads a list such as `WIRING_EXAMPLE`, in which a minus inverts the direction. Undefined if it is not one. */
export function parseWiring(text: string): AxisWiring[] | undefined {
  const wiring: AxisWiring[] = [];
  for (const part of text.split(',')) {
    const [, name, step, minus, direction] = /^([xyza])=([^:]+):(-?)([^:]+)$/i.exec(part.trim()) ?? [];
    if (!name || step === direction) return undefined;
    const axis = 'xyza'.indexOf(name.toLowerCase());
    if (wiring.some((other) => other.axis === axis)) return undefined;
    wiring.push({ axis, step, direction, inverted: minus !== '' });
  }
  return wiring;
}

/** An axis's wiring, with each channel given by its place in a list. */
export interface StepPins extends Pick<AxisWiring, 'axis' | 'inverted'> {
  readonly step: number;
  readonly direction: number;
}

/** Finds the wiring, or else the likeliest one, among a capture's channels. */
export function pinsOf(
  channels: readonly string[],
  wiring: readonly AxisWiring[] | undefined,
  file: string,
): StepPins[] {
  const refusal = (reason: string): Refusal => new Refusal(file, undefined, reason);
  const indexOf = (name: string): number => {
    if (channels.includes(name)) return channels.indexOf(name);
    throw refusal(`there is no channel ${name}. Its channels are ${channels.join(', ')}.`);
  };
  const pins = (wiring ?? guessWiring(channels)).map((pin) => ({
    ...pin,
    step: indexOf(pin.step),
    direction: indexOf(pin.direction),
  }));
  if (pins.length > 0) return pins;
  throw refusal(`an axis needs a step and a direction channel. Name them, as in --channels ${WIRING_EXAMPLE}.`);
}

/** The step, 1 or -1, that a pulse makes while its direction pin is high or low. */
export const stepOf = ({ inverted }: StepPins, isHigh: boolean): number => (isHigh === inverted ? 1 : -1);

/** Goes by names such as `X step` and `dir_x` where there are any, and else takes the channels in pairs for X, Y and Z. */
function guessWiring(channels: readonly string[]): AxisWiring[] {
  const named = (axis: string, pin: string): string | undefined =>
    channels.find((name) => new RegExp(`^(${axis}[ _.-]?(${pin})|(${pin})[ _.-]?${axis})$`, 'i').test(name));
  const namedPair = (axis: string): (string | undefined)[] => [
    named(axis, 'step|stp|pul'),
    named(axis, 'dir|direction'),
  ];
  const byName = AXIS_NAMES.map(namedPair);
  const pairs = byName.flat().some(Boolean)
    ? [...byName, namedPair('a')]
    : AXIS_NAMES.map((_, axis) => channels.slice(2 * axis));
  return pairs.flatMap(([step, direction], axis) =>
    step && direction ? [{ axis, step, direction, inverted: false }] : [],
  );
}
