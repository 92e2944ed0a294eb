import { readFileSync } from 'node:fs';
import type { IncomingMessage, RequestListener } from 'node:http';
import { packageFile } from '../../files/package-file.js';
import type { JobSession } from '../job-session.js';
import type { MachineSession } from '../machine/machine-session.js';
import { Declined, describe } from '../problem.js';
import { LARGEST_JOB, TOO_LARGE } from '../state.js';
import { type Guard, targetOf } from './guard.js';
import { Reporter } from './report.js';

interface HttpReply {
  readonly status?: number;
  readonly type?: string;
  readonly body?: string | Uint8Array;
  readonly policy?: string;
}

type HttpRoute = (request: IncomingMessage) => HttpReply | Promise<HttpReply>;

const POLICY = "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; img-src data:";
/** A report holds its script and style inline, and its own policy narrows this one to that very script. */
const REPORT_POLICY = "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data:";
const UNFRAMED = "frame-ancestors 'none'; base-uri 'none'; form-action 'none'";
const LONGEST_NAME = 255;

/** Answers from a fixed table. No part of a request ever names a file on disk. */
export function routesOf(guard: Guard, jobSession: JobSession, machineSession: MachineSession): RequestListener {
  const asset = (name: string, type: string, fill = (text: string) => text): HttpRoute => {
    const body = fill(readFileSync(packageFile(`dist/ui/${name}`), 'utf8'));
    return () => ({ type: `${type}; charset=utf-8`, body });
  };
  const bytes = (body?: Uint8Array): HttpReply => (body ? { type: 'application/octet-stream', body } : { status: 204 });
  const reporter = new Reporter(jobSession);
  const routes = new Map<string, HttpRoute>([
    ['GET /', asset('index.html', 'text/html', (html) => html.replaceAll('{token}', guard.token))],
    ['GET /page.js', asset('page.js', 'text/javascript')],
    ['GET /page.css', asset('page.css', 'text/css')],
    ['GET /picture', () => bytes(jobSession.picture)],
    ['GET /job', () => bytes(jobSession.order?.file.bytes)],
    ['GET /report', () => ({ type: 'text/html; charset=utf-8', body: reporter.page(), policy: REPORT_POLICY })],
    ['PUT /job', (request) => upload(request, jobSession, machineSession)],
  ]);

  const replyTo = async (request: IncomingMessage): Promise<HttpReply> => {
    const objection = guard.objection(request);
    if (objection) return { status: 403, body: objection };
    const route = routes.get(`${request.method} ${targetOf(request).path}`);
    try {
      return route ? await route(request) : { status: 404, body: 'There is no such page.' };
    } catch (error) {
      return { status: error instanceof Declined ? 409 : 500, body: describe(error) };
    }
  };

  return async (request, response) => {
    const { status = 200, type = 'text/plain; charset=utf-8', body, policy = POLICY } = await replyTo(request);
    response.writeHead(status, {
      'Content-Type': type,
      'Content-Security-Policy': `${policy}; ${UNFRAMED}`,
      'Cache-Control': 'no-store',
      'Cross-Origin-Opener-Policy': 'same-origin',
      'Cross-Origin-Resource-Policy': 'same-origin',
      'Referrer-Policy': 'no-referrer',
      'X-Content-Type-Options': 'nosniff',
      // The body of a refused request is not worth reading to its end.
      ...(status >= 400 && { Connection: 'close' }),
    });
    response.end(body);
  };
}

async function upload(
  request: IncomingMessage,
  jobSession: JobSession,
  machineSession: MachineSession,
): Promise<HttpReply> {
  const name = targetOf(request).query.get('name')?.split(/[/\\]/).at(-1);
  if (!name || name.length > LONGEST_NAME) return { status: 400, body: 'The file needs a name of usual length.' };
  // Node reads no more of a body than its stated length.
  const length = Number(request.headers['content-length']);
  if (Number.isNaN(length)) return { status: 411, body: 'An upload must state its length.' };
  if (length > LARGEST_JOB) return { status: 413, body: `${name}: ${TOO_LARGE}` };
  machineSession.demandRest();
  const bytes = new Uint8Array(length);
  let filled = 0;
  for await (const chunk of request) {
    bytes.set(chunk, filled);
    filled += chunk.length;
  }
  machineSession.demandRest();
  jobSession.open({ name, bytes });
  return { status: 204 };
}
