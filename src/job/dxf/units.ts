import type { Findings } from '../drawing/findings.js';
import type { DxfFile } from './parse.js';

const SURVEY_FOOT = 1_200_000 / 3937;

/** By the value of `$INSUNITS`: the name, and the size in mm. */
const UNITS: Readonly<Record<number, readonly [string, number] | undefined>> = {
  1: ['inches', 25.4],
  2: ['feet', 304.8],
  3: ['miles', 1_609_344],
  4: ['millimetres', 1],
  5: ['centimetres', 10],
  6: ['metres', 1000],
  7: ['kilometres', 1e6],
  8: ['microinches', 25.4e-6],
  9: ['mils', 0.0254],
  10: ['yards', 914.4],
  11: ['ångströms', 1e-7],
  12: ['nanometres', 1e-6],
  13: ['microns', 1e-3],
  14: ['decimetres', 100],
  15: ['decametres', 1e4],
  16: ['hectometres', 1e5],
  21: ['US survey feet', SURVEY_FOOT],
  22: ['US survey inches', SURVEY_FOOT / 12],
  23: ['US survey yards', SURVEY_FOOT * 3],
};

/** The size of the drawing's unit in mm. With `isScaled`, the user has seen to the size and needs no warning. */
export function unitOf({ header }: DxfFile, isScaled: boolean, findings: Findings): number {
  const variable = header.get('$INSUNITS');
  const code = variable?.number(70) ?? 0;
  const warn = (text: string): void => (isScaled ? undefined : findings.warn(variable?.line, text));
  if (code === 0) {
    warn('the file names no units, so it is read in mm. If it is in inches, add --scale 25.4.');
    return 1;
  }
  const unit = UNITS[code];
  if (!unit) throw findings.refusal(variable?.line, `$INSUNITS ${code} is no unit for a machine. Export in mm.`);
  const [name, size] = unit;
  // Some programs write metres whatever was meant.
  if (![1, 4, 5].includes(code)) {
    warn(`the file says that it is in ${name}. If mm were meant, add --scale ${Number((1 / size).toPrecision(10))}.`);
  }
  return size;
}
