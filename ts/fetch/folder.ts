import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { AxonError } from '../errors.js';
import { fileNameFor, readBytes, writeAtomic } from '../support/files.js';

/** Hidden, so that the folder reads as a universe. */
const MANIFEST = '.axon-fetch.json';
const FORMAT_VERSION = 1;

const entrySchema = z.looseObject({
  symbol: z.string(),
  file: z.string().regex(/^[^./\\][^/\\]*$/),
  /** The source has been asked for everything from this time to the file's last bar. */
  from: z.number(),
});

const manifestSchema = z.looseObject({
  formatVersion: z.int(),
  source: z.string(),
  interval: z.string(),
  symbols: z.array(entrySchema),
});

export type Entry = z.infer<typeof entrySchema>;
type Manifest = z.infer<typeof manifestSchema>;

async function readManifest(path: string): Promise<Manifest> {
  const text = (await readBytes(path)).toString();
  let content: { formatVersion?: number } | null = null;
  try {
    content = JSON.parse(text);
  } catch {
    // It is refused below, as any other damage is.
  }
  if (Number(content?.formatVersion) > FORMAT_VERSION) {
    throw new AxonError(
      'UNSUPPORTED_VERSION',
      `${path} has format version ${content?.formatVersion}, and this AXON reads up to ${FORMAT_VERSION}. Upgrade AXON.`,
    );
  }
  const { data } = manifestSchema.safeParse(content);
  if (data) return data;
  throw new AxonError(
    'CORRUPT_STORE',
    `${path} is damaged. Restore it, or fetch into a new folder.`,
  );
}

/** A folder of one source's bars at one interval, which knows the file of each symbol. */
export class FetchFolder {
  readonly root: string;
  readonly #manifest: Manifest;

  private constructor(root: string, manifest: Manifest) {
    this.root = root;
    this.#manifest = manifest;
  }

  static async open(root: string, source: string, interval: string): Promise<FetchFolder> {
    const path = join(root, MANIFEST);
    const manifest = existsSync(path)
      ? await readManifest(path)
      : { formatVersion: FORMAT_VERSION, source, interval, symbols: [] };
    if (manifest.source !== source || manifest.interval !== interval) {
      throw new AxonError(
        'INVALID_OPTION',
        `${root} holds ${manifest.interval} bars from ${manifest.source}, and cannot also hold ${interval} bars from ${source}. Give another folder (--out).`,
      );
    }
    return new FetchFolder(root, manifest);
  }

  /** The interval of the bars that `root` holds, if it has been fetched into. */
  static async intervalOf(root: string): Promise<string | undefined> {
    const path = join(root, MANIFEST);
    return existsSync(path) ? (await readManifest(path)).interval : undefined;
  }

  /** A symbol's entry. A new one counts only once it has been saved. */
  entryOf(symbol: string, from: number): Entry {
    const { symbols } = this.#manifest;
    const known = symbols.find((entry) => entry.symbol === symbol);
    if (known) return known;
    const file = fileNameFor(
      symbol,
      'csv',
      symbols.map((entry) => entry.file),
    );
    if (existsSync(join(this.root, file))) {
      throw new AxonError(
        'INVALID_OPTION',
        `${join(this.root, file)} exists, and was not fetched. Move it away, or give another folder (--out).`,
      );
    }
    return { symbol, file, from };
  }

  async save(entry: Entry): Promise<void> {
    const { symbols } = this.#manifest;
    if (!symbols.includes(entry)) symbols.push(entry);
    await writeAtomic(join(this.root, MANIFEST), `${JSON.stringify(this.#manifest, null, 2)}\n`);
  }
}
