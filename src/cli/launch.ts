#!/usr/bin/env node
// Starts the bundle of main.ts from V8's compiled code, which the build has saved. Under another version of Node, V8
// turns that code down and compiles the bundle as usual.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const bundle = join(__dirname, 'commands.cjs');
const cache = join(__dirname, 'commands.cache');

const script = new Script(readFileSync(bundle, 'utf8'), {
  filename: bundle,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
if (process.env.PHSTEP_SAVE_CODE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
script.runInThisContext()(require, bundle);
