// What the commands and the page both say of a machine.
import type { Machine } from '../machine/machine.js';
import type { Vec3 } from '../math/vector.js';
import type { Place } from './axes.js';
import type { ApproachStep } from './join/approach.js';

export const mm = (value: number): string => (Math.round(value * 1000) / 1000 + 0).toFixed(3);

export const place = (point: Place): string => point.map((value, axis) => `${'XYZA'[axis]} ${mm(value)}`).join('  ');

/** In work coordinates. */
export function describeStep(step: ApproachStep, [x, y, z]: Vec3): string {
  switch (step.kind) {
    case 'lift':
      return `lift to Z ${mm(step.to[2] - z)}`;
    case 'travel':
      return `travel to X ${mm(step.to[0] - x)}  Y ${mm(step.to[1] - y)}`;
    case 'turn':
      return `turn A by ${mm(step.turn.to - step.turn.from)}°`;
    case 'tool':
      return `start the tool: ${step.state === 'forward' ? 'M3' : 'M4'} S${step.power}`;
    case 'pen':
      return step.state === 'off' ? 'lift the pen' : 'lower the pen';
    case 'coolant':
      return `start the coolant: ${[step.mist && 'mist', step.flood && 'flood'].filter(Boolean).join(' and ')}`;
    case 'wait':
      return `wait ${step.seconds} s`;
    case 'plunge':
      return `plunge to Z ${mm(step.to[2] - z)} at ${Math.round(60 * step.feed)} mm/min`;
  }
}

/** A controller's PWM rounds a servo's signal, so the nearer position is taken. */
export function isToolOn({ tool: { servo } }: Machine, power: number): boolean {
  return servo ? Math.abs(power - servo.up.power) >= Math.abs(power - servo.down.power) : power > 0;
}

/** The tool of a machine that has stopped. */
export function describeTool(machine: Machine, power: number): string {
  if (machine.tool.servo) return isToolOn(machine, power) ? 'the pen STILL DOWN' : 'the pen up';
  return power > 0 ? 'the tool STILL ON' : 'the tool off';
}
