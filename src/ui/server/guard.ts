import { randomBytes, timingSafeEqual } from 'node:crypto';
import type { IncomingMessage } from 'node:http';

export const LOOPBACK = '127.0.0.1';

/** Lets in only the page that this start has made. */
export class Guard {
  readonly token = randomBytes(24).toString('hex');

  /** Why a request is refused, if it is. */
  objection(request: IncomingMessage): string | undefined {
    const { host = '', origin } = request.headers;
    // A name that only resolves to this computer may be anyone's.
    const hosts = [LOOPBACK, 'localhost'].map((name) => new URL(`http://${name}:${request.socket.localPort}`).host);
    if (!hosts.includes(host)) return 'This server answers only to its own address.';
    if (origin !== undefined && origin !== `http://${host}`) return 'This server answers only to its own page.';
    const [given, wanted] = [targetOf(request).query.get('token') ?? '', this.token].map((text) => Buffer.from(text));
    if (given.length === wanted.length && timingSafeEqual(given, wanted)) return undefined;
    return 'The token is missing, or is from an earlier start. Open the address that `phstep ui` printed.';
  }
}

/** The path is only ever looked up in a table, so it is taken as it comes. */
export function targetOf({ url = '' }: IncomingMessage): { path: string; query: URLSearchParams } {
  const [path] = url.split('?', 1);
  return { path, query: new URLSearchParams(url.slice(path.length)) };
}
