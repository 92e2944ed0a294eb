import { LIMITS } from '../limits.js';
import type { Block } from './block.js';
import { T } from './characters.js';
import { STOP, TOOL_CHANGE } from './codes.js';
import type { Cursor } from './cursor.js';

const MOST_MESSAGES = 8;
const COMMENT = /\(((?:[^()]|\([^()]*\))*)\)|;(.*)/g;

/** The comments that are meant for the operator, and are shown at a pause. */
export class Remarks {
  /** Those since the latest cut or pause. */
  messages: string[] | undefined;
  private readonly toolComments = new Map<number, string>();
  private selected = 0;

  constructor(private readonly cursor: Cursor) {}

  /** To be called for each line that is run, with its words if it has any. */
  read(block?: Block): void {
    const namesTool = block !== undefined && (block.has(T) || block.code(TOOL_CHANGE) !== undefined);
    const pauses = block !== undefined && (block.code(STOP) ?? 2) < 2;
    if (!namesTool && !pauses && this.cursor.remarkLine !== this.cursor.line) return;
    if (block?.has(T)) this.selected = block.use(T);
    for (const [, enclosed, trailing] of this.cursor.lineText().matchAll(COMMENT)) {
      const text = (enclosed ?? trailing).trim();
      const [, message] = /^msg\s*,\s*(.*)/i.exec(text) ?? [];
      // CAM programs list their tools at the head, as in "(T2 D=6. CR=0. - flat end mill)".
      const [, listed, description] = /^t(?:ool)?\s*(\d+)\b[\s:=,-]*(.+)/i.exec(text) ?? [];
      if (message !== undefined) this.say(message);
      else if (namesTool) this.describe(this.selected, description ?? text);
      else if (pauses) this.say(text);
      else if (listed) this.describe(Number(listed), description);
    }
  }

  /** What there is to show at a pause. */
  take(tool: number | undefined): { message?: string; toolComment?: string } {
    const message = this.messages?.join('\n');
    const toolComment = tool === undefined ? undefined : this.toolComments.get(tool);
    this.messages = undefined;
    return { ...(message && { message }), ...(toolComment && { toolComment }) };
  }

  private say(text: string): void {
    if (text) this.messages = [...(this.messages ?? []), text].slice(-MOST_MESSAGES);
  }

  /** A post's fixed "(Tool change)" describes no tool. */
  private describe(tool: number, text: string): void {
    if (text && !/^tool ?change\W*$/i.test(text) && this.toolComments.size < LIMITS.names)
      this.toolComments.set(tool, text);
  }
}
