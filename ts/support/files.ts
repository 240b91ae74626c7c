import { createHash, randomUUID } from 'node:crypto';
import { mkdir, open, readFile, realpath, rename, rm, stat } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { AxonError, ioError } from '../errors.js';

export function sha256(content: string | Uint8Array): string {
  return createHash('sha256').update(content).digest('hex');
}

export async function readBytes(path: string): Promise<Buffer> {
  try {
    return await readFile(path);
  } catch (error) {
    throw ioError(path, error);
  }
}

/** The file that a write to `path` means. A rename would destroy a link, a device or a pipe there. */
async function replaceable(path: string): Promise<string> {
  const existing = await stat(path).catch(() => undefined);
  if (!existing) return path;
  if (existing.isFile()) return realpath(path);
  const kind = existing.isDirectory() ? 'a folder' : 'a device or a pipe';
  throw new AxonError('INVALID_OPTION', `${path} is ${kind}. Give a file's path.`);
}

/** Writes `target` through a temporary neighbour, so that it appears whole or not at all. */
export async function writeAtomic(target: string, content: string | Uint8Array): Promise<void> {
  const path = await replaceable(target);
  const draft = join(dirname(path), `.${randomUUID()}.tmp`);
  try {
    await mkdir(dirname(path), { recursive: true });
    const file = await open(draft, 'wx');
    try {
      await file.writeFile(content);
      await file.sync();
    } finally {
      await file.close();
    }
    await rename(draft, path);
  } catch (error) {
    await rm(draft, { force: true }).catch(() => undefined);
    throw ioError(path, error);
  }
}

/** Some of these are tickers too. */
const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)(?=$|\.)/i;

/** A file for a symbol, whose name is safe on every system and none of `taken`, in any case. */
export function fileNameFor(symbol: string, extension: string, taken: readonly string[]): string {
  const stem = symbol.replace(/[^\p{L}\p{N}._^=-]|^\./gu, '-').replace(RESERVED_ON_WINDOWS, '$&_');
  const names = new Set(taken.map((name) => name.toLowerCase()));
  let file = `${stem}.${extension}`;
  for (let copy = 2; names.has(file.toLowerCase()); copy++) file = `${stem}~${copy}.${extension}`;
  return file;
}
