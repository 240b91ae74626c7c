import { existsSync } from 'node:fs';
import { readdir } from 'node:fs/promises';
import { join } from 'node:path';
import { AxonError, ioError, messageOf, systemCode } from '../errors.js';
import { readBytes, writeAtomic } from '../support/files.js';

export const DEFAULT_HOME = '.axon';

/** Every JSON file of a run and of the count of trials carries it. */
export const FORMAT_VERSION = 1;

export function checkFormatVersion(path: string, version: unknown): void {
  if (typeof version !== 'number') {
    throw new AxonError('CORRUPT_STORE', `${path} has no formatVersion: AXON did not write it.`);
  }
  if (version > FORMAT_VERSION) {
    throw new AxonError(
      'UNSUPPORTED_VERSION',
      `${path} has format version ${version}, and this release reads up to ${FORMAT_VERSION}. Upgrade axon-quant.`,
    );
  }
}

/** The names in a folder, which may not exist yet. */
export async function namesIn(folder: string): Promise<string[]> {
  try {
    return (await readdir(folder)).filter((name) => !name.startsWith('.')).sort();
  } catch (error) {
    if (systemCode(error) === 'ENOENT') return [];
    throw ioError(folder, error);
  }
}

/** A folder of versioned JSON records and binary series. Each file appears whole or not at all. */
export class RunFolder {
  constructor(readonly root: string) {}

  static of(home: string, runId: string): RunFolder {
    return new RunFolder(join(home, 'runs', runId));
  }

  path(file: string): string {
    return join(this.root, file);
  }

  has(file: string): boolean {
    return existsSync(this.path(file));
  }

  async write(file: string, record: object): Promise<void> {
    const versioned = { formatVersion: FORMAT_VERSION, ...record };
    await writeAtomic(this.path(file), `${JSON.stringify(versioned, null, 2)}\n`);
  }

  async read<T>(file: string): Promise<T> {
    const path = this.path(file);
    const text = (await readBytes(path)).toString();
    let stored: { formatVersion?: unknown } | null;
    try {
      stored = JSON.parse(text);
    } catch (cause) {
      const remedy = 'Restore it, or delete it and repeat the run.';
      throw new AxonError('CORRUPT_STORE', `${path} is damaged: ${messageOf(cause)}. ${remedy}`);
    }
    const { formatVersion, ...record } = stored ?? {};
    checkFormatVersion(path, formatVersion);
    return record as T;
  }

  /** Little-endian doubles, as `numpy.fromfile` reads them. */
  async writeSeries(name: string, values: Float64Array): Promise<void> {
    const bytes = new Uint8Array(values.buffer, values.byteOffset, values.byteLength);
    await writeAtomic(this.path(seriesFile(name)), bytes);
  }

  hasSeries(name: string): boolean {
    return this.has(seriesFile(name));
  }

  async readSeries(name: string): Promise<Float64Array> {
    const bytes = await readBytes(this.path(seriesFile(name)));
    // The copy is aligned, which a pooled Buffer need not be.
    return new Float64Array(Uint8Array.from(bytes).buffer, 0, bytes.length >> 3);
  }
}

function seriesFile(name: string): string {
  return join('series', `${name}.f64`);
}
