import { openSource } from '../../files/file-source.js';
import { isSameFile } from '../../files/same-file.js';
import { writeWhole } from '../../files/write-whole.js';
import { readCurveFile } from '../../job/curve-file.js';
import { Refusal } from '../../machine/refusal.js';
import type { Bezier } from '../../math/bezier.js';
import { type Analysis, analyse, type Wishes } from '../../ph/analysis.js';
import { CurveError } from '../../ph/checks.js';
import { pictureOf } from '../../ph/picture.js';
import { print, printJson, warn } from '../terminal.js';
import { curveFileOf, jsonOf } from './json.js';
import { textOf } from './text.js';

interface CurveFlags extends Omit<Wishes, 'hermite'> {
  readonly hermite?: '5' | '7';
  readonly svg?: string;
  readonly output?: string;
  readonly json?: boolean;
}

export async function runCurve(file: string, flags: CurveFlags): Promise<void> {
  const { pieces, dimension, feedLaw } = readCurveFile(await openSource(file));
  if (pieces.length > 1) {
    throw new Refusal(
      file,
      undefined,
      'this is a spline, and `curve` analyses one Bézier curve. Use `phstep inspect`.',
    );
  }
  if (flags.output !== undefined && isSameFile(flags.output, file)) {
    throw new Refusal(file, undefined, 'the output would replace this file. Name another.');
  }
  const analysis = analyseOrRefuse(file, pieces[0], {
    ...flags,
    hermite: flags.hermite && (flags.hermite === '5' ? 5 : 7),
  });
  if (flags.svg !== undefined) await writeWhole(flags.svg, [pictureOf(analysis)]);
  if (flags.output !== undefined)
    await writeWhole(flags.output, [curveFileOf(analysis.spline ?? [], dimension, feedLaw)]);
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
