// The library's messages name flags, commands and the profile's keys. The page has controls of its own for those.

const LIMITS: Readonly<Record<string, string>> = { velocity: 'speed', acceleration: 'acceleration', jerk: 'jerk' };

/** The controls that stand for flags. Any other flag is left as it is, since only the command line has it. */
const CONTROLS: Readonly<Record<string, string>> = {
  feed: 'Feed',
  power: 'Power',
  depth: 'Depth',
  passes: 'Passes',
  scale: 'Scale',
  kerf: 'Kerf',
  dpi: 'Pixels per inch',
  'constant-removal': 'Radial depth',
  'fastest-feed': 'Fastest feed',
  'block-delete': 'Skip / lines',
  'height-map': 'Height map',
  wrap: 'Wrap',
  diameter: 'Diameter',
  layer: 'Layers',
  'pause-between-layers': 'Pause between layers',
  'from-line': 'From line',
  resume: 'Resume',
};

type Rule = readonly [pattern: RegExp, words: string | ((whole: string, ...groups: string[]) => string)];

/** In order: whole phrases come before the single names in them. */
export const RULES: readonly Rule[] = [
  [/ --feed is in mm\/min, and the library's feed in mm\/s\./g, ' The feed is in mm/min.'],
  [/\bgive --from-line (\d+)/g, 'choose line $1 and press “From line”'],
  [/ Use `phstep run`\.$/g, ' Run it from this page.'],
  [/\bGo on with `phstep map --resume`/g, 'Finish it with the command that began it, or probe a new one'],
  [/\bwith `phstep map`/g, 'in the Probe tab'],
  [/\bGive (one that has .*), with --machine/g, 'Choose $1'],
  [/\bEach command needs --machine and a/g, 'Choose a'],
  [/^--radius: (.*) Leave the option out/g, '$1 Leave “A radius” empty'],
  [/\buse phstep run\b/g, 'open it as a job'],
  [/\bUse `phstep run`/g, 'Run it from this page'],
  [/\bGive --wrap y\b/g, 'Set “Wrap” under “More options”'],
  [/\badd --scale /g, 'set “Scale” to '],
  [/\b([Ll])eave --kerf out/g, '$1eave “Kerf” empty'],
  [/\bwith `phstep map --rezero`/g, 'with “Zero Z for the map”'],
  [
    /\bWrite a profile with phstep init( --tool laser, spindle or pen)?, and give it with --machine/g,
    'Use “New profile from this board”',
  ],
  [/\b(with|then) `?phstep init`?/g, '$1 “New profile from this board”'],
  [/\bgive (the profile|it) with --machine/g, 'choose $1 on this page'],
  [/(?<![\w-])--([a-z]+(?:-[a-z]+)*)/g, (flag, name) => (Object.hasOwn(CONTROLS, name) ? `“${CONTROLS[name]}”` : flag)],
  [
    /\baxes\.([xyza])\.max_(velocity|acceleration|jerk)\b/g,
    (_, axis, limit) => `the ${LIMITS[limit]} of ${axis.toUpperCase()}`,
  ],
  [/\bphstep send ('[^']*'|G[\w ]*\w)/g, '$1 in the console'],
  [/\bwith [`"]phstep send[`"]/g, 'in the console'],
  [/[`"]phstep send[`"]/g, 'the console'],
  [/\blook with `phstep ports`/gi, 'choose a port from the list'],
  [/\b([Rr])un (?=phstep (home|unlock|tool measure))/g, (_, initial) => (initial === 'R' ? 'Press ' : 'press ')],
  [/\bphstep tool measure\b/g, '“Measure tool”'],
  [/"?phstep home\b"?/g, '“Home”'],
  [/"?phstep unlock\b"?/g, '“Unlock”'],
  [/`(jog|zero|probe)( z)?`/g, (_, name, axis) => `“${name[0].toUpperCase()}${name.slice(1)}${axis ? ' Z' : ''}”`],
  // What a command is called stands where a file's name would.
  [/^(goto|jog|zero|probe|frame|focus|spindle|coolant|map): /g, ''],
];

/** A message in the page's words. The page shows one job, so the name of its file gives way to "Line". */
export function inPageWords(message: string, jobName?: string): string {
  const [, file = '', number, cause] = /^(.*?):(?:(\d+):)? ([\s\S]*)$/.exec(message) ?? [];
  const [line, rest] = file.split(/[/\\]/).at(-1) === jobName ? [number, cause] : [undefined, message];
  const words = RULES.reduce((text, [pattern, words]) => text.replace(pattern, words as string), rest);
  return line ? `Line ${line}: ${words}` : words;
}
