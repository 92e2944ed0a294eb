import { once } from 'node:events';
import { request } from 'node:http';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { WebSocket } from 'ws';
import { phstep, scratch } from '../support/command.js';
import { openSocket, serveUi, socketAddress } from './serve.js';

/** Sends the path as it is written, which fetch would tidy first. */
async function ask(url, path, { body, ...options } = {}) {
  const sent = request(url, { path, agent: false, ...options }).end(body);
  const [response] = await once(sent, 'response');
  return { status: response.statusCode, headers: response.headers, body: await text(response) };
}

async function handshake(address, headers) {
  const socket = new WebSocket(address, { headers });
  try {
    await once(socket, 'open');
    socket.terminate();
    return 'open';
  } catch (error) {
    return error.message;
  }
}

test('only the page of this start is let in', async () => {
  const [{ url }, other] = await Promise.all([serveUi({ job: 'G0 X1\n' }), serveUi()]);
  const { search, port, origin, hostname } = new URL(url);
  const otherToken = new URL(other.url).search;
  expect(hostname).toBe('127.0.0.1');

  const strangers = [
    ['', {}],
    ['?token=', {}],
    [otherToken, {}],
    [search.slice(0, -1), {}],
    [search, { Origin: 'http://example.invalid' }],
    [search, { Origin: new URL(other.url).origin }],
    [search, { Origin: 'null' }],
    [search, { Host: `example.invalid:${port}` }],
    [search, { Host: `example.invalid:${port}`, Origin: `http://example.invalid:${port}` }],
  ];
  for (const [query, headers] of strangers) {
    for (const path of ['/', '/page.js', '/page.css', '/job', '/picture', '/report']) {
      expect(await ask(url, path + query, { headers }), path + query).toMatchObject({ status: 403 });
    }
    const upload = { method: 'PUT', headers, body: 'G0 X2\n' };
    expect((await ask(url, `/job${query || '?'}&name=a.nc`, upload)).status).toBe(403);
    expect(await handshake(socketAddress(`${origin}/${query || '?'}`), headers)).toMatch('403');
  }

  expect(await ask(url, `/job${search}`, { headers: { Origin: origin } })).toMatchObject({
    status: 200,
    body: 'G0 X1\n',
  });
  expect(await handshake(socketAddress(url), { Origin: origin })).toBe('open');
  expect((await ask(url, `/${search}`)).headers['content-security-policy']).toMatch("frame-ancestors 'none'");
});

test('no path reaches a file, uploads are capped, and nonsense changes nothing', async () => {
  const { url } = await serveUi({ job: 'G0 X1\n' });
  const { search } = new URL(url);
  for (const path of ['/job.nc', '/../cli.js', '/%2e%2e/cli.js', '/../../package.json', '//', '/%', '/constructor']) {
    expect((await ask(url, path + search)).status, path).toBe(404);
  }

  const put = (name, options) => ask(url, `/job${search}&name=${name}`, { method: 'PUT', ...options });
  expect(await put('a.nc', { headers: { 'Content-Length': 64 * 2 ** 20 + 1 } })).toMatchObject({
    status: 413,
    body: expect.stringContaining('64 MiB'),
  });
  expect((await put('a.nc', { headers: { 'Transfer-Encoding': 'chunked' } })).status).toBe(411);
  expect((await put('', { body: 'G0 X2' })).status).toBe(400);

  const page = await openSocket(url);
  const axes = page.desk.machine.axes;
  for (const command of [null, { do: 'eval' }, { do: 'jog', axis: 'x', distance: '1', feed: 1 }]) page.send(command);
  page.send({ do: 'jog', axis: 'x', distance: 1, feed: 1 });
  page.send({ do: 'try', trial: { tolerance: -1, axes } });
  await page.until(() => page.failures.length === 5);
  expect(page.failures.slice(2)).toEqual(
    [/does not know/, /No machine/, /tolerance/].map((words) => expect.stringMatching(words)),
  );
  expect(page.desk).toMatchObject({ job: { name: 'job.nc' }, machine: { tolerance: 0.02 } });

  expect((await put('../../b.nc', { body: 'G0 X2' })).status).toBe(204);
  await page.until((_, { job }) => job.name === 'b.nc');
});

test('the command refuses what it cannot serve', async () => {
  const cwd = scratch({ 'job.nc': 'G0 X1\n' });
  const { port } = new URL((await serveUi()).url);
  const refusal = (status, words) => ({ status, stdout: '', stderr: expect.stringContaining(words) });
  expect(phstep(['ui', 'lost.nc'], { cwd })).toEqual(refusal(1, 'lost.nc'));
  expect(phstep(['ui', 'job.nc', '--depth', '1'], { cwd })).toEqual(refusal(2, '--depth'));
  expect(phstep(['ui', '--listen', port], { cwd })).toEqual(refusal(3, 'in use'));
});
