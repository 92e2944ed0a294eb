import type { CommandHost } from '../operate/hand-command.js';
import { addGoTo } from './goto.js';
import { addJog } from './jog.js';
import { addMacro } from './macro.js';
import { addOffset } from './offset.js';
import { addOutputs } from './outputs.js';
import { addProbe } from './probe.js';
import { addTool } from './tool.js';
import { addZero } from './zero.js';

/** The commands that also work in a pause. */
export function addHandCommands(host: CommandHost): void {
  for (const add of [addJog, addGoTo, addZero, addProbe, addOffset, addTool, addOutputs, addMacro]) add(host);
}
