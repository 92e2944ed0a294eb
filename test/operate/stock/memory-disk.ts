// Stands in for what resume points use of node:fs/promises. The simulator's clock races on while the host waits for a real
// disk, so without this a case is slow, and does not repeat exactly.
import { basename } from 'node:path';

/** The one folder that there is. */
export const files = new Map();

export const mkdir = async () => {};
export const readdir = async () => [...files.keys()].map((path) => basename(path));
export const rm = async (path) => files.delete(path);
export const readFile = async (path) => files.get(path) ?? Promise.reject({ code: 'ENOENT' });
export const rename = async (from, to) => files.set(to, files.get(from)).delete(from);
export const open = async (path) => ({
  writeFile: async (text) => files.set(path, text),
  sync: async () => {},
  close: async () => {},
});
/** The serial port's module imports this. */
export const constants = {};
