/** What each folder may import directly. It may also import whatever those may. */
const IMPORTS = {
  'src/math': [],
  'src/machine': [],
  'src/ph': ['src/math'],
  'src/geometry': ['src/math'],
  'src/job': ['src/geometry', 'src/machine'],
  'src/shaping': ['src/machine'],
  'src/path': ['src/ph', 'src/job', 'src/shaping'],
  'src/plan': ['src/path'],
  'src/runtime': ['src/plan'],
  'src/files': ['src/path'],
  'src/controllers': ['src/runtime'],
  'src/profile': ['src/runtime'],
  'src/tuning': ['src/profile'],
  'src/controllers/phstep/wire': [],
  'firmware-sim': ['src/math', 'src/machine', 'src/controllers/phstep/wire'],
  'src/operate': ['src/controllers', 'src/profile', 'src/files'],
  'src/simulation': ['src/controllers', 'src/profile', 'firmware-sim'],
  'src/report': ['src/profile', 'src/files'],
  'src/ui': ['src/operate', 'src/simulation', 'src/report', 'src/tuning'],
  'src/cli': ['src/ui'],
};

const reach = (folder) => [folder, ...IMPORTS[folder].flatMap(reach)];

module.exports = {
  forbidden: [
    ...Object.keys(IMPORTS).map((folder) => ({
      name: `imports-of-${folder.replace('src/', '')}`,
      severity: 'error',
      from: { path: `^${folder}/` },
      to: { path: '^(src|firmware-sim)/', pathNot: `^(${[...new Set(reach(folder))].join('|')})/` },
    })),
    {
      name: 'core-runs-in-a-browser',
      severity: 'error',
      from: {
        path: '^src/(math|machine|ph|geometry|job|shaping|path|plan|runtime)/',
        pathNot: '^src/runtime/realtime/',
      },
      to: { dependencyTypes: ['core'] },
    },
    { name: 'no-cycles', severity: 'error', from: {}, to: { circular: true } },
  ],
  options: { doNotFollow: { path: 'node_modules' }, exclude: 'node_modules', tsPreCompilationDeps: true },
};
