import { readdirSync, readFileSync, writeFileSync } from 'node:fs';

/** A file of its own, or else the end of the README. */
function licenceIn(folder) {
  const file = readdirSync(folder).find((name) => /^licen[cs]e/i.test(name));
  if (file) return readFileSync(`${folder}/${file}`, 'utf8');
  const [, text] = readFileSync(`${folder}/README.md`, 'utf8').split(/^#+ licen[cs]e$/im);
  if (!text) throw new Error(`${folder} states no licence.`);
  return text;
}

/** Writes out the licence of each library that some bundle holds, as those licences ask. */
export function writeLicences(path, metafiles) {
  const inputs = metafiles.flatMap(({ inputs }) => Object.keys(inputs));
  const folders = new Set(inputs.flatMap((input) => input.match(/^.*node_modules\/(@[^/]+\/)?[^/]+/)?.[0] ?? []));
  const entries = [...folders].sort().map((folder) => {
    const { name, version } = JSON.parse(readFileSync(`${folder}/package.json`, 'utf8'));
    return `${name} ${version}\n\n${licenceIn(folder).trim()}\n`;
  });
  writeFileSync(path, entries.join(`\n${'-'.repeat(80)}\n`));
}
