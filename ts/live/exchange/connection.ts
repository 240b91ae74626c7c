// The way to an exchange: its keys, its clock, and what to do when it fails.
import type { Exchange } from 'ccxt';
import { AxonError, messageOf, throwIfAborted } from '../../errors.js';
import { isKind, openExchange } from '../../fetch/ccxt.js';
import type { VenueTerms } from '../journal-lines.js';
import type { PaperEvent } from '../types.js';
import type { LiveOptions } from './types.js';

/** The constructor's key for each credential, and the end of its variable's name. */
const CREDENTIALS = {
  apiKey: 'API_KEY',
  secret: 'SECRET',
  password: 'PASSWORD',
  uid: 'UID',
  accountId: 'ACCOUNT_ID',
  login: 'LOGIN',
  token: 'TOKEN',
  privateKey: 'PRIVATE_KEY',
  walletAddress: 'WALLET_ADDRESS',
} as const;
type Credential = keyof typeof CREDENTIALS;

/** No retry mends these. */
const FATAL = ['AuthenticationError', 'NotSupported', 'ArgumentsRequired', 'BadSymbol'];
const FIRST_DELAY_MS = 1000;
const MAX_DELAY_MS = 60_000;
const ATTEMPTS = 6;
/** ccxt's sleep takes no signal, so a long wait is made of short ones. */
const NAP_MS = 1000;

/** Whether a failure is of one of these classes of ccxt's. */
export function isOfKind(error: unknown, kinds: readonly string[]): boolean {
  return kinds.some((kind) => isKind(error, kind));
}

function variableFor(id: string, mode: VenueTerms['mode'], credential: Credential): string {
  // A sandbox has variables of its own, so that real keys are never sent to it, nor the reverse.
  return `AXON_${id.toUpperCase()}_${mode === 'sandbox' ? 'SANDBOX_' : ''}${CREDENTIALS[credential]}`;
}

async function openWithKeys(
  id: string,
  { brokerConfig = {} }: LiveOptions,
  mode: VenueTerms['mode'],
): Promise<Exchange> {
  const credentials = Object.keys(CREDENTIALS) as Credential[];
  const misplaced = credentials.find((credential) => credential in brokerConfig);
  if (misplaced) {
    throw new AxonError(
      'INVALID_OPTION',
      `The broker's configuration holds ${misplaced}. Keys come from the environment: set ${variableFor(id, mode, misplaced)}.`,
    );
  }
  const exchange = await openExchange(id, brokerConfig);
  if (mode === 'dryRun') return exchange;
  const missing: string[] = [];
  for (const credential of credentials) {
    const variable = variableFor(id, mode, credential);
    const value = process.env[variable]?.trim();
    if (value) exchange[credential] = value;
    else if (exchange.requiredCredentials[credential]) missing.push(variable);
  }
  if (missing.length > 0) {
    throw new AxonError(
      'INVALID_OPTION',
      `Trading on ${id} needs its keys. Set ${missing.join(' and ')} in the environment.`,
    );
  }
  return exchange;
}

/** Turns off what ccxt does, or may be set to do, that could double an order or show a key. */
function makeSafe(exchange: Exchange): void {
  // It would post an order again whose reply was lost.
  exchange.options.maxRetriesOnFailure = 0;
  // It would log each request's headers.
  exchange.verbose = false;
  // It takes a page that is no JSON, such as a proxy's, for an empty list: of positions, say.
  const fetch = exchange.fetch.bind(exchange);
  exchange.fetch = async (...request) => {
    const reply: unknown = await fetch(...request);
    if (typeof reply === 'string') throw new Error('The reply was not JSON.');
    return reply;
  };
}

function enterSandbox(exchange: Exchange, hasPerpetuals: boolean): void {
  if (exchange.isSandboxModeEnabled || exchange.options.enableDemoTrading) return;
  const { test, demo } = exchange.urls as { test?: unknown; demo?: unknown };
  // Binance has closed its test network for futures, and ccxt sends those to demo trading.
  if (demo && (hasPerpetuals || !test)) exchange.enableDemoTrading(true);
  else if (test) exchange.setSandboxMode(true);
  else {
    throw new AxonError(
      'INVALID_OPTION',
      `${exchange.id} has no sandbox. Leave out --sandbox to see the orders without sending them.`,
    );
  }
}

export class Connection {
  readonly exchange: Exchange;
  readonly signal: AbortSignal | undefined;
  readonly #report: (event: PaperEvent) => void;
  /** Once a session is running it waits out any outage, since giving up would strand its holdings. */
  isPatient = false;

  private constructor(
    exchange: Exchange,
    signal: AbortSignal | undefined,
    report: (event: PaperEvent) => void,
  ) {
    this.exchange = exchange;
    this.signal = signal;
    this.#report = report;
  }

  static async open(
    options: LiveOptions,
    { mode, symbols }: { mode: VenueTerms['mode']; symbols: readonly string[] },
    report: (event: PaperEvent) => void,
  ): Promise<Connection> {
    const { broker, signal } = options;
    const exchange =
      typeof broker === 'string' ? await openWithKeys(broker, options, mode) : (broker as Exchange);
    makeSafe(exchange);
    const hasPerpetuals = symbols.some((symbol) => symbol.includes(':'));
    if (mode === 'sandbox') enterSandbox(exchange, hasPerpetuals);
    const connection = new Connection(exchange, signal, report);
    // Without `reload`, ccxt would give a failed attempt's error again and ask nothing.
    await connection.ask('its markets', () => exchange.loadMarkets(!exchange.markets));
    return connection;
  }

  now(): number {
    return this.exchange.milliseconds();
  }

  async sleepUntil(time: number): Promise<void> {
    while (this.now() < time) {
      throwIfAborted(this.signal);
      await this.exchange.sleep(Math.min(NAP_MS, time - this.now()));
    }
    throwIfAborted(this.signal);
  }

  /** A failure in words that hold no key. ccxt quotes requests, and some exchanges quote keys. */
  describe(error: unknown): string {
    let text = messageOf(error).replace(/(https?:\/\/[^\s?]+)\?\S*/g, '$1');
    for (const credential of Object.keys(CREDENTIALS) as Credential[]) {
      const value = this.exchange[credential];
      if (!value) continue;
      for (const form of [value, encodeURIComponent(value), JSON.stringify(value).slice(1, -1)]) {
        text = text.replaceAll(form, '***');
      }
    }
    return text.replace(/\s+/g, ' ').slice(0, 300);
  }

  /** Asks until there is an answer. Only for requests that do no harm when repeated. */
  async ask<T>(what: string, request: () => Promise<T>): Promise<T> {
    for (let attempt = 1; ; attempt++) {
      throwIfAborted(this.signal);
      try {
        return await request();
      } catch (error) {
        throwIfAborted(this.signal);
        const problem = `Asking ${this.exchange.id} for ${what} failed: ${this.describe(error)}`;
        // The error is not kept as the cause, since it may hold a key.
        if (isOfKind(error, FATAL)) {
          throw new AxonError('INVALID_OPTION', `${problem} Check the keys and their permissions.`);
        }
        if (attempt === ATTEMPTS && !this.isPatient) {
          throw new AxonError('CONNECTION_FAILED', `${problem} Check the network and the clock.`);
        }
        if (attempt === ATTEMPTS) this.#report({ type: 'overdue', after: null, message: problem });
        const delayMs = Math.min(MAX_DELAY_MS, FIRST_DELAY_MS * 2 ** (attempt - 1));
        const message = `${problem} Trying again in ${delayMs / 1000} s.`;
        this.#report({ type: 'reconnecting', attempt, delayMs, message });
        await this.sleepUntil(this.now() + delayMs);
      }
    }
  }
}
