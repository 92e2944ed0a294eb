// What each of a page's commands for setting the machine up asks of the operator, and says when it is done.
import type { Operator } from '../../operate/operator.js';
import { describeMeasurement } from '../../operate/probing/tool-sensor.js';
import type { HandCommand } from './commands.js';
import type { Task } from './state.js';

/** It may give a sentence to show. */
export type HandWork = (operator: Operator, signal: AbortSignal) => Promise<unknown>;

const TAKE_AWAY = 'Take the plate away.';
const COOLANT = { flood: 'Flood coolant is on.', mist: 'Mist coolant is on.', off: 'The coolant is off.' };

export function handWorkOf(command: HandCommand): readonly [Task, HandWork] {
  switch (command.do) {
    case 'home':
      return ['home', (operator, signal) => operator.home({ signal })];
    case 'unlock':
      return ['unlock', (operator) => operator.unlock()];
    case 'zero':
      return ['zero', (operator) => operator.zero(Object.fromEntries(command.axes.map((axis) => [axis, 0])))];
    case 'set position':
      return ['zero', (operator) => operator.zero(command.place)];
    case 'offset':
      return ['zero', (operator) => operator.selectWorkSystem(command.name)];
    case 'go to':
      return ['move', (operator, signal) => operator.goTo(command.place, { onMachine: command.onMachine, signal })];
    case 'probe':
      return [
        'probe',
        async (operator, signal) => {
          const touch = await operator.probe({ ...command, signal });
          const axis = (command.toward ?? 'z')[0].toUpperCase();
          return `${axis} is zeroed. The plate was touched at machine ${axis} ${touch.toFixed(3)}. ${TAKE_AWAY}`;
        },
      ];
    case 'probe corner':
      return [
        'probe',
        async (operator, signal) => {
          await operator.probeCorner({ ...command, signal });
          return `X, Y and Z are zeroed at the corner. ${TAKE_AWAY}`;
        },
      ];
    case 'probe bore':
      return [
        'probe',
        async (operator, signal) => {
          const { diameter } = await operator.probeBore({ ...command, signal });
          const width = command.diameter === undefined ? 'wider than the cutter' : 'wide';
          return `X and Y are zeroed at the centre. The bore is ${diameter.toFixed(3)} mm ${width}.`;
        },
      ];
    case 'go to tool change':
      return [
        'move',
        (operator, signal) => operator.goToToolChange({ signal }).then(() => 'Change the tool, and then measure it.'),
      ];
    case 'measure tool':
      return ['probe', (operator, signal) => operator.measureTool({ signal }).then(describeMeasurement)];
    case 'spindle':
      return ['switch', (operator) => operator.spindle(command.speed)];
    case 'coolant':
      return ['switch', (operator) => operator.coolant(command.coolant).then(() => COOLANT[command.coolant])];
    case 'focus':
      return ['focus', (operator, signal) => operator.focus({ ...command, signal }).then(() => 'The beam is off.')];
    case 'macro':
      return [
        'macro',
        (operator, signal) => operator.macro(command.name, { signal }).then(() => `The macro ${command.name} is done.`),
      ];
  }
}
