import type { Redis } from 'ioredis';
import type { Market } from '../../data/index.js';
import { marketFromBytes } from '../../data/market.js';
import { AxonError } from '../../errors.js';
import { sha256 } from '../../support/files.js';
import { PREFIX } from './protocol.js';

/** How long what a killed coordinator left in Redis outlives it. */
export const EXPIRY_MS = 10 * 60_000;
/** The longest string that Redis takes. */
const MAX_BYTES = 512 * 2 ** 20;
const CACHED_DATASETS = 4;

function keyOf(version: string, hash: string): string {
  return `${PREFIX}:${version}:dataset:${hash}`;
}

/** The coordinator's side: each dataset is sent once, and again only if Redis loses it. */
export class DatasetUploads {
  readonly #redis: Redis;
  readonly #version: string;
  readonly #hashes = new WeakMap<Market, string>();
  readonly #uploaded = new Map<string, { market: Market; sent: Promise<void> }>();

  constructor(redis: Redis, version: string) {
    this.#redis = redis;
    this.#version = version;
  }

  /** Resolves to the hash under which workers find the bars. */
  async offer(market: Market): Promise<string> {
    const hash = this.#hashes.get(market) ?? sha256(market.toBytes());
    this.#hashes.set(market, hash);
    const entry = this.#uploaded.get(hash) ?? { market, sent: this.#keep(hash, market) };
    this.#uploaded.set(hash, entry);
    try {
      await entry.sent;
      return hash;
    } catch (error) {
      this.#uploaded.delete(hash);
      throw error;
    }
  }

  async renew(): Promise<void> {
    for (const [hash, { market, sent }] of this.#uploaded) {
      await sent.then(
        () => this.#keep(hash, market),
        () => undefined,
      );
    }
  }

  /** Another coordinator that uses the same bars puts them back when it renews them. */
  async clear(): Promise<void> {
    const keys = [...this.#uploaded.keys()].map((hash) => keyOf(this.#version, hash));
    this.#uploaded.clear();
    if (keys.length > 0) await this.#redis.del(keys);
  }

  async #keep(hash: string, market: Market): Promise<void> {
    const key = keyOf(this.#version, hash);
    if ((await this.#redis.pexpire(key, EXPIRY_MS)) || !this.#uploaded.has(hash)) return;
    const bytes = market.toBytes();
    if (bytes.length > MAX_BYTES) {
      throw new AxonError(
        'LIMIT_EXCEEDED',
        `The ${market.length} bars take more than the 512 MiB that Redis holds under one key. Resample them, or run without --redis.`,
      );
    }
    const content = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    await this.#redis.set(key, content, 'PX', EXPIRY_MS);
  }
}

/** The worker's side: the few datasets used last stay in memory. */
export class DatasetCache {
  readonly #redis: Redis;
  readonly #version: string;
  readonly #cached = new Map<string, Promise<Market | null>>();

  constructor(redis: Redis, version: string) {
    this.#redis = redis;
    this.#version = version;
  }

  /** Null if Redis does not hold it at present. */
  async get(hash: string): Promise<Market | null> {
    const loading = this.#cached.get(hash) ?? this.#fetch(hash);
    // A map keeps the order of insertion, so its first key is the one unused for longest.
    this.#cached.delete(hash);
    this.#cached.set(hash, loading);
    const [oldest = hash] = this.#cached.keys();
    if (this.#cached.size > CACHED_DATASETS) this.#cached.delete(oldest);

    let market: Market | null = null;
    try {
      market = await loading;
      return market;
    } finally {
      if (!market) this.#cached.delete(hash);
    }
  }

  async #fetch(hash: string): Promise<Market | null> {
    const key = keyOf(this.#version, hash);
    const bytes = await this.#redis.getBuffer(key);
    if (!bytes) return null;
    if (sha256(bytes) === hash) return marketFromBytes(bytes);
    // Damaged. Once it is gone, the coordinator sends it again.
    await this.#redis.del(key);
    return null;
  }
}
