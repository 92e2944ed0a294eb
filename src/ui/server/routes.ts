import { readFileSync } from 'node:fs';
import type { IncomingMessage, RequestListener } from 'node:http';
import { formatHeightMap } from '../../files/height-map-file.js';
import { formatLayers } from '../../files/layer-file.js';
import { packageFile } from '../../files/package-file.js';
import { Refusal } from '../../machine/refusal.js';
import type { JobSession } from '../job-session.js';
import { settingsIn } from '../layers.js';
import type { MachineSession } from '../machine/machine-session.js';
import { Declined, describe } from '../problem.js';
import { type Guard, targetOf } from './guard.js';
import { reportPage } from './report.js';
import { receive, UPLOADS } from './uploads.js';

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

/** Answers from a fixed table. No part of a request ever names a file on disk. */
export function routesOf(guard: Guard, jobSession: JobSession, machineSession: MachineSession): RequestListener {
  const asset = (name: string, type: string, fill = (text: string) => text): HttpRoute => {
    const body = fill(readFileSync(packageFile(`dist/ui/${name}`), 'utf8'));
    return () => ({ type: `${type}; charset=utf-8`, body });
  };
  const bytes = (body?: Uint8Array): HttpReply => (body ? { type: 'application/octet-stream', body } : { status: 204 });
  const text = (body?: string): HttpReply => (body ? { body } : { status: 204 });
  const routes = new Map<string, HttpRoute>([
    ['GET /', asset('index.html', 'text/html', (html) => html.replaceAll('{token}', guard.token))],
    ['GET /page.js', asset('page.js', 'text/javascript')],
    ['GET /page.css', asset('page.css', 'text/css')],
    ['GET /picture', () => bytes(jobSession.picture)],
    ['GET /job', () => bytes(jobSession.order?.file.bytes)],
    ['GET /report', () => ({ type: 'text/html; charset=utf-8', body: reportPage(jobSession), policy: REPORT_POLICY })],
    ['GET /export', () => bytes(jobSession.products.bytesOf('export'))],
    ['GET /comparison', () => bytes(jobSession.products.bytesOf('comparison'))],
    ['GET /height-map', () => text(jobSession.heightMap && formatHeightMap(jobSession.heightMap))],
    ['GET /layers', () => text(formatLayers(settingsIn(jobSession.order?.options ?? {})))],
  ]);
  for (const [path, upload] of Object.entries(UPLOADS))
    routes.set(`PUT ${path}`, (request) => receive(request, upload, jobSession, machineSession));

  const replyTo = async (request: IncomingMessage): Promise<HttpReply> => {
    const objection = guard.objection(request);
    if (objection) return { status: 403, body: objection };
    const route = routes.get(`${request.method} ${targetOf(request).path}`);
    try {
      return route ? await route(request) : { status: 404, body: 'There is no such page.' };
    } catch (error) {
      return { status: error instanceof Declined || error instanceof Refusal ? 409 : 500, body: describe(error) };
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
