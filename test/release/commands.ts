// Lists what a built command offers, by running it.
import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { promisify } from 'node:util';
import { WebSocket } from 'ws';

/** `phstep(line)` gives a command's output, and `serve(line)` starts one that stays, and gives its first JSON. */
export function shellOf(cli, folder) {
  const options = { cwd: folder, env: { ...process.env, PHSTEP_STATE: folder } };
  const phstep = async (line) =>
    (await promisify(execFile)(process.execPath, [cli, ...line.split(' ')], options)).stdout;
  const start = (line) => spawn(process.execPath, [cli, ...line.split(' ')], options);
  const serve = async (line, use) => {
    const child = start(`${line} --json`);
    const closed = once(child, 'close');
    try {
      return await use(JSON.parse((await once(child.stdout, 'data'))[0]));
    } finally {
      child.kill();
      await closed;
    }
  };
  return { phstep, start, serve };
}

/** Each command, and each spelling of each of its flags. A flag that takes a value ends in `=`. */
export async function flagsOf({ phstep }) {
  const flagsIn = (command, help) =>
    [...help.matchAll(/^ {2}(?:(-\w), )?(--[\w-]+)( <)?/gm)].flatMap(([, short, long, value]) =>
      [short, long].filter(Boolean).map((flag) => `${command} ${flag}${value ? '=' : ''}`),
    );
  const help = await phstep('--help');
  const commands = [...help.matchAll(/^ {2}(?!help)([a-z][\w-]*) /gm)].map(([, name]) => name);
  const lists = await Promise.all(
    commands.map(async (name) => [name, ...flagsIn(name, await phstep(`${name} --help`))]),
  );
  return [...flagsIn('phstep', help), ...lists.flat()].sort();
}

/** Run in a folder that holds the samples. */
const OFFLINE = [
  'inspect job.nc',
  'export job.nc -o out.csv',
  'simulate job.nc',
  'simulate job.nc --raw',
  'profile job.nc --max-duration 99 --clock --seconds 0.1',
  'profile recording.jsonl',
  'profile steps.csv',
  'curve curve.json --steps 2 --offset 1 --convert --hermite 5',
];

/** The path of each field, with the type of a plain value. */
function pathsIn(path, value) {
  if (Array.isArray(value)) return [path, ...value.flatMap((item) => pathsIn(`${path}[]`, item))];
  if (value === null) return [path];
  if (typeof value !== 'object') return [path, `${path}: ${typeof value}`];
  return [path, ...Object.entries(value).flatMap(([key, item]) => pathsIn(`${path}.${key}`, item))];
}

/** The fields that `--json` prints, and the routes of the page that answer. */
export async function fieldsAndRoutesOf({ phstep, serve }) {
  const fields = new Set();
  const note = (line, value) => {
    for (const path of pathsIn(`${line.replace(/ (-[po] \S+|--[^r].*)/g, '')} `, value)) fields.add(path.trim());
  };
  const run = async (line) => note(line, JSON.parse(await phstep(`${line} --json`)));
  const online = serve('sim', async (served) => {
    // Its `serial` is null where socat is missing.
    note('sim', { ...served, serial: null });
    await run(`status -p ${served.tcp}`);
    await run(`run job.nc -p ${served.tcp} --yes`);
  });
  const routes = serve('ui job.nc --no-open', (served) => {
    note('ui', served);
    return routesAt(new URL(served.url));
  });
  await Promise.all([online, routes, ...OFFLINE.map(run)]);
  return { fields: [...fields].sort(), routes: await routes };
}

async function routesAt({ origin, search }) {
  const routes = [];
  for (const route of [
    'GET /',
    'GET /page.js',
    'GET /page.css',
    'GET /picture',
    'GET /job',
    'GET /report',
    'PUT /job',
  ]) {
    const [method, path] = route.split(' ');
    const body = method === 'PUT' ? 'G0 X1' : undefined;
    const { ok, status } = await fetch(`${origin}${path}${search}&name=a.nc`, { method, body, headers: { origin } });
    // The report answers 409 until the job has been planned.
    if (ok || (status === 409 && path === '/report')) routes.push(route);
  }
  const socket = new WebSocket(`${origin.replace('http', 'ws')}/socket${search}`, { origin });
  await once(socket, 'message');
  socket.terminate();
  return [...routes, 'WebSocket /socket'];
}
