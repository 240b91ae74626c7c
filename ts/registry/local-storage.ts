import { randomUUID } from 'node:crypto';
import { link, mkdir, open, readdir, readFile, rm, stat } from 'node:fs/promises';
import { dirname, join, resolve } from 'node:path';
import { AxonError, ioError, systemCode } from '../errors.js';
import { checkKey, type RegistryStorage } from './storage.js';

const DRAFTS = '.drafts';
/** A draft this old belongs to a writer that was killed. */
const ABANDONED_AFTER_MS = 24 * 60 * 60 * 1000;

async function writeDurably(path: string, content: Uint8Array): Promise<void> {
  const file = await open(path, 'wx');
  try {
    await file.writeFile(content);
    await file.sync();
  } finally {
    await file.close();
  }
}

/** Makes a folder's new names survive a power cut. */
async function syncFolder(path: string): Promise<void> {
  // Windows cannot open a folder for this, and some network file systems refuse it.
  if (process.platform === 'win32') return;
  const folder = await open(path, 'r');
  try {
    await folder.sync();
  } catch (error) {
    if (!['EINVAL', 'ENOTSUP'].includes(systemCode(error) ?? '')) throw error;
  } finally {
    await folder.close();
  }
}

async function makeFolder(path: string): Promise<void> {
  const outermost = await mkdir(path, { recursive: true });
  if (outermost === undefined) return;
  for (let made = path; made.startsWith(outermost); made = dirname(made)) {
    await syncFolder(dirname(made));
  }
}

/** A registry's storage in a folder, which is created on the first write. */
export class LocalStorage implements RegistryStorage {
  /** The folder's absolute path. */
  readonly location: string;
  #swept = false;

  constructor(folder: string) {
    if (typeof folder !== 'string' || folder === '' || folder.includes('\0')) {
      throw new AxonError('INVALID_OPTION', "LocalStorage: give the path of the store's folder.");
    }
    this.location = resolve(folder);
  }

  /** The content under `key`, or null if there is none. */
  async get(key: string): Promise<Uint8Array | null> {
    const path = join(this.location, checkKey(key));
    try {
      return await readFile(path);
    } catch (error) {
      if (await this.#isAbsent(error)) return null;
      throw this.#failure(path, error);
    }
  }

  /** Writes a draft and hard-links it into place: `link`, unlike `rename`, never replaces a file. */
  async putIfAbsent(key: string, content: Uint8Array): Promise<boolean> {
    const path = join(this.location, checkKey(key));
    const draft = join(this.location, DRAFTS, randomUUID());
    try {
      await makeFolder(dirname(draft));
      await this.#sweepOnce();
      await writeDurably(draft, content);
      await makeFolder(dirname(path));
      const created = await this.#link(draft, path);
      // Also after losing the race: the winner may have died before it made the name durable.
      await syncFolder(dirname(path));
      return created;
    } catch (error) {
      throw this.#failure(path, error);
    } finally {
      await rm(draft, { force: true }).catch(() => undefined);
    }
  }

  /** The sorted names directly under `folder`. */
  async list(folder: string): Promise<string[]> {
    const path = join(this.location, checkKey(folder));
    try {
      return (await readdir(path)).sort();
    } catch (error) {
      if (await this.#isAbsent(error)) return [];
      throw this.#failure(path, error);
    }
  }

  async #link(draft: string, path: string): Promise<boolean> {
    try {
      await link(draft, path);
      return true;
    } catch (cause) {
      if (systemCode(cause) === 'EEXIST') return false;
      if (!['EPERM', 'ENOTSUP', 'ENOSYS'].includes(systemCode(cause) ?? '')) throw cause;
      throw new AxonError(
        'IO',
        `${this.location}: the file system refuses hard links, which make a registry's writes atomic. Use another disk, or s3://.`,
        { cause },
      );
    }
  }

  async #sweepOnce(): Promise<void> {
    if (this.#swept) return;
    this.#swept = true;
    for (const name of await readdir(join(this.location, DRAFTS))) {
      const draft = join(this.location, DRAFTS, name);
      // A live writer may remove its draft at any moment, and tidying must never fail a write.
      const found = await stat(draft).catch(() => null);
      if (found && Date.now() - found.mtimeMs > ABANDONED_AFTER_MS) {
        await rm(draft).catch(() => undefined);
      }
    }
  }

  async #isAbsent(cause: unknown): Promise<boolean> {
    if (systemCode(cause) !== 'ENOENT') return false;
    // Windows says ENOENT, not ENOTDIR, of a path that leads through a file.
    if ((await stat(this.location).catch(() => null))?.isFile()) throw this.#notAFolder(cause);
    return true;
  }

  #failure(path: string, cause: unknown): AxonError {
    const isBlocked = ['ENOTDIR', 'EEXIST'].includes(systemCode(cause) ?? '');
    return isBlocked ? this.#notAFolder(cause) : ioError(path, cause);
  }

  #notAFolder(cause: unknown): AxonError {
    return new AxonError(
      'INVALID_OPTION',
      `${this.location} is not a registry: a file stands where a folder belongs. Give a folder.`,
      { cause },
    );
  }
}
