import type * as BullMq from 'bullmq';
import type { Redis, RedisOptions } from 'ioredis';
import { AxonError, messageOf, systemCode } from '../../errors.js';
import { loadOptional } from '../../support/optional.js';
import { parseAddress, type RedisAddress } from './address.js';

const CONNECT_MS = 5_000;
const GOODBYE_MS = 3_000;

/** Receives one sentence for the user at a time. */
export type Notify = (message: string) => void;

/** Settles as `work` does, or rejects after `ms`. */
async function within<T>(ms: number, work: Promise<T>): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  const late = new Promise<never>((_, reject) => {
    timer = setTimeout(() => reject(new Error(`no answer within ${ms / 1000} s`)), ms);
  });
  try {
    return await Promise.race([work, late]);
  } finally {
    clearTimeout(timer);
  }
}

function remedyFor(reason: string): string {
  if (/NOAUTH|WRONGPASS|AUTH/.test(reason)) {
    return 'Give the right password in the URL or in AXON_REDIS_PASSWORD.';
  }
  if (/NOPERM/.test(reason)) return 'The Redis user needs the keys ~axon:* and channels &axon:*.';
  if (/^OOM/.test(reason)) return "Raise the server's maxmemory.";
  if (/altnames/.test(reason)) return 'Use the host name that the certificate is for.';
  if (/certificate/.test(reason)) return 'To trust a private authority, set NODE_EXTRA_CA_CERTS.';
  return 'Check that it runs at that address, and whether it needs redis:// or rediss://.';
}

/** Every connection of one coordinator or worker. They reconnect until the link is closed. */
export class RedisLink {
  readonly bullmq: typeof BullMq;
  readonly label: string;
  readonly db: number;
  /** For commands that return at once. BullMQ shares it, and duplicates it for those that block. */
  readonly commands: Redis;
  readonly subscriber: Redis;
  readonly #password: string | undefined;
  readonly #clients: Redis[] = [];
  readonly #notify: Notify;
  #state: 'opening' | 'up' | 'down' | 'closing' = 'opening';
  #lastRefusal = '';

  private constructor(
    bullmq: typeof BullMq,
    Client: typeof Redis,
    { label, ...address }: RedisAddress,
    notify: Notify,
  ) {
    this.bullmq = bullmq;
    this.label = label;
    this.db = address.db;
    this.#password = address.password;
    this.#notify = notify;
    const create = (overrides?: Partial<RedisOptions>): Redis => {
      const client = new Client({
        ...address,
        keepAlive: 10_000,
        disconnectTimeout: 200,
        // Commands wait out an outage.
        maxRetriesPerRequest: null,
        retryStrategy: (tries) => (this.#state === 'opening' ? null : Math.min(tries * 100, 1_000)),
        ...overrides,
      });
      // BullMQ's own close waits for the server, so `close` must know the copies that it makes.
      client.duplicate = create as Redis['duplicate'];
      // ioredis hears only a socket's first error. A TLS socket can raise a second as it closes.
      client.on('connecting', () => setImmediate(() => client.stream?.on('error', this.onError)));
      this.#clients.push(client.on('error', this.onError));
      return client;
    };
    this.commands = create({ lazyConnect: true });
    this.subscriber = create({ lazyConnect: true });
  }

  /** Fails within seconds if the server cannot be used. */
  static async open(url: string, notify: Notify): Promise<RedisLink> {
    const address = parseAddress(url);
    const [bullmq, ioredis] = await loadOptional(
      () => Promise.all([import('bullmq'), import('ioredis')]),
      { feature: 'Running jobs through Redis', packages: 'bullmq ioredis' },
    );
    const link = new RedisLink(bullmq, ioredis.Redis, address, notify);
    try {
      await link.#connect();
      return link;
    } catch (error) {
      await link.close();
      throw link.failure(error);
    }
  }

  async #connect(): Promise<void> {
    // `connect` only says that the connection closed. The reason comes as an event.
    const refused = new Promise<never>((_, reject) => {
      for (const client of this.#clients) client.once('error', reject);
    });
    const connected = Promise.all(this.#clients.map((client) => client.connect()));
    await within(CONNECT_MS, Promise.race([refused, connected]));
    this.#state = 'up';
    this.commands.on('close', () => this.#enter('down', `Lost ${this.label}. Reconnecting.`));
    this.commands.on('ready', () => this.#enter('up', `Connected to ${this.label} again.`));
  }

  /** Leaves out the cause, since ioredis attaches the failed command with any password in it. */
  failure(error: unknown): AxonError {
    if (error instanceof AxonError) return error;
    const said = (messageOf(error) || systemCode(error) || 'no reason given').replace(
      /[.\s]+$/,
      '',
    );
    const reason = this.#password ? said.replaceAll(this.#password, '***') : said;
    return new AxonError(
      'CONNECTION_FAILED',
      `Cannot use Redis at ${this.label}: ${reason}. ${remedyFor(said)}`,
    );
  }

  /** For errors that no caller awaits. Lost connections and locks heal; a refusal may not. */
  readonly onError = (error: Error): void => {
    if (error.name !== 'ReplyError' || error.message === this.#lastRefusal) return;
    if (this.#state === 'opening' || this.#state === 'closing') return;
    this.#lastRefusal = error.message;
    this.#notify(this.failure(error).message);
  };

  /** Gives `goodbye` a few seconds if the server is there, then hangs up whatever happened. */
  async close(goodbye?: () => Promise<unknown>): Promise<void> {
    const reachable = this.#state === 'up';
    this.#state = 'closing';
    if (goodbye && reachable) await within(GOODBYE_MS, goodbye()).catch(() => undefined);
    for (const client of this.#clients) client.disconnect();
  }

  #enter(state: 'up' | 'down', message: string): void {
    if (this.#state === state || this.#state === 'closing') return;
    this.#state = state;
    this.#notify(message);
  }
}
