import { openSource } from '../../files/file-source.js';
import { writeWhole } from '../../files/write-whole.js';
import { readCurveFile } from '../../job/curve-file.js';
import { Refusal } from '../../machine/refusal.js';
import type { Bezier } from '../../math/bezier.js';
import { type Analysis, analyse, type Wishes } from '../../ph/analysis.js';
import { CurveError } from '../../ph/checks.js';
import { pictureOf } from '../../ph/picture.js';
import { print, printJson, warn } from '../terminal.js';
import { jsonOf } from './json.js';
import { textOf } from './text.js';

interface CurveFlags extends Omit<Wishes, 'hermite'> {
  readonly hermite?: '5' | '7';
  readonly svg?: string;
  readonly json?: boolean;
}

export async function runCurve(file: string, flags: CurveFlags): Promise<void> {
  const { points, dimension } = readCurveFile(await openSource(file));
  const analysis = analyseOrRefuse(file, points, {
    ...flags,
    hermite: flags.hermite && (flags.hermite === '5' ? 5 : 7),
  });
  if (flags.svg !== undefined) await writeWhole(flags.svg, [pictureOf(analysis)]);
  const reason = analysis.offsets?.reason;
  if (reason) warn([`${file}: the offset comes in pieces, as offsetPieces, because ${reason}.`]);
  if (flags.json) printJson(jsonOf(analysis, dimension));
  else print(textOf(analysis, dimension));
}

function analyseOrRefuse(file: string, points: Bezier, wishes: Wishes): Analysis {
  try {
    return analyse(points, wishes);
  } catch (error) {
    if (!(error instanceof CurveError)) throw error;
    throw new Refusal(file, undefined, `${error.message}. Change the points or the options.`);
  }
}
