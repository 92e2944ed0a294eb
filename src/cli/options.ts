import { InvalidArgumentError, Option } from 'commander';

export const machineOption = (): Option =>
  new Option('-m, --machine <profile>', 'a machine profile (TOML) or a built-in name: reference, mill');

export const anywhereOption = (): Option =>
  new Option('--anywhere', "work zero is not known yet: check only the job's size against the travel");

export const jsonOption = (): Option => new Option('--json', 'print one JSON document');

export const reportOption = (): Option =>
  new Option('--report <file.html>', 'write a report, as one HTML file').argParser((path) => {
    // This also keeps a slip from writing over the job.
    if (!/\.html?$/i.test(path)) throw new InvalidArgumentError('It must end in .html.');
    return path;
  });

function numberParser(wanted: string, isRight: (value: number) => boolean): (text: string) => number {
  return (text) => {
    const value = text.trim() === '' ? Number.NaN : Number(text);
    if (!Number.isFinite(value) || !isRight(value)) throw new InvalidArgumentError(`It must be ${wanted}.`);
    return value;
  };
}

export const anyNumber = numberParser('a number', () => true);
export const positiveNumber = numberParser('a number above 0', (value) => value > 0);
export const nonNegativeNumber = numberParser('a number, 0 or more', (value) => value >= 0);
export const positiveInteger = numberParser('a whole number above 0', (value) => Number.isInteger(value) && value > 0);

export function tcpPort(text: string): number {
  if (!/^\d+$/.test(text) || Number(text) > 0xffff) throw new InvalidArgumentError('It must be from 0 to 65535.');
  return Number(text);
}
