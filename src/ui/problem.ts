import { MachineFault } from '../controllers/transport.js';
import { Refusal } from '../machine/refusal.js';
import type { Problem } from './state.js';

/** A request that cannot be met just now. The message says what to do first. */
export class Declined extends Error {}

/** Any error in words for the page. */
export function describe(error: unknown): string {
  if (error instanceof Refusal || error instanceof MachineFault || error instanceof Declined) return error.message;
  return `phstep has a defect: ${error instanceof Error ? error.message : error}. Please report it.`;
}

export function problemOf(error: unknown): Problem {
  return error instanceof Refusal ? { reason: error.reason, line: error.line } : { reason: describe(error) };
}

export const isAbort = (error: unknown): boolean => error instanceof Error && error.name === 'AbortError';
