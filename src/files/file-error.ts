import { getSystemErrorMap } from 'node:util';
import { Refusal } from '../machine/refusal.js';

const CAUSES: Readonly<Record<string, string>> = {
  ENOENT: 'no such file or folder. Check the path.',
  ENOTDIR: 'no such file or folder. Check the path.',
  EISDIR: 'this is a folder. Name a file.',
  EACCES: 'permission denied. Check who owns it.',
  EPERM: 'permission denied. Check who owns it.',
  EROFS: 'the disk is read-only. Choose another place.',
  ENOSPC: 'the disk is full. Free some room.',
  EDQUOT: 'your share of the disk is full. Free some room.',
  EFBIG: 'the file would be larger than this disk or your limits allow. Choose another place.',
  EIO: 'the disk or device does not answer. Check that it is still plugged in.',
  EBUSY: 'another program has it open. Close it there.',
  ENAMETOOLONG: 'the name is too long. Choose a shorter one.',
  ELOOP: 'its links lead in a circle. Check the path.',
};

/** Whether this error comes from the operating system. */
export function isSystemError(error: unknown): error is NodeJS.ErrnoException {
  return error instanceof Error && 'code' in error && 'syscall' in error;
}

/** An error in words, without the system's code for it. */
export function causeOf({ code = '', errno = 0, message }: NodeJS.ErrnoException): string {
  const [, words] = getSystemErrorMap().get(errno) ?? [];
  return CAUSES[code] ?? (words ? `the system reports: ${words}.` : message);
}

/** Runs a file operation, and turns the system's error into a refusal that names the file. */
export function withFile<T>(path: string, operation: () => T): T {
  try {
    return operation();
  } catch (error) {
    throw isSystemError(error) ? new Refusal(path, undefined, causeOf(error)) : error;
  }
}
