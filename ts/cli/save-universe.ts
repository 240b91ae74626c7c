import { randomUUID } from 'node:crypto';
import { mkdir, readdir, rename, rm, rmdir } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { saveBars, type Universe } from '../data/index.js';
import { AxonError, ioError, systemCode, throwIfAborted } from '../errors.js';
import { fileNameFor } from '../support/files.js';

async function checkFolder(folder: string): Promise<void> {
  const extension = /\.(csv|parquet|arrow|feather)$/i.exec(folder);
  if (extension) {
    throw new AxonError(
      'INVALID_OPTION',
      `A universe is saved as a folder with a file for each instrument. Give --out ${folder.slice(0, extension.index)} --format ${extension[1]?.toLowerCase()}, or choose one instrument with --symbol.`,
    );
  }
  const names = await readdir(folder).catch((error) => {
    if (systemCode(error) === 'ENOENT') return [];
    throw ioError(folder, error);
  });
  if (names.length > 0) {
    throw new AxonError(
      'INVALID_OPTION',
      `${folder} is not empty, and its files would be read as part of the universe. Give a new folder.`,
    );
  }
}

/** Writes a file for each instrument into a new folder, which appears whole or not at all. */
export async function saveUniverse(
  universe: Universe,
  folder: string,
  { format, signal }: { format: string; signal?: AbortSignal },
): Promise<void> {
  await checkFolder(folder);
  const draft = join(dirname(resolve(folder)), `.${randomUUID()}.tmp`);
  try {
    await mkdir(draft, { recursive: true });
    const files: string[] = [];
    for (const symbol of universe.symbols) {
      throwIfAborted(signal);
      const file = fileNameFor(symbol, format, files);
      await saveBars(universe.get(symbol), join(draft, file));
      files.push(file);
    }
    // Windows renames nothing over a folder, even an empty one.
    await rmdir(folder).catch(() => undefined);
    await rename(draft, folder);
  } catch (error) {
    await rm(draft, { recursive: true, force: true }).catch(() => undefined);
    throw error instanceof AxonError ? error : ioError(folder, error);
  }
}
