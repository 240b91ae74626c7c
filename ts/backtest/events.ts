import { AxonError } from '../errors.js';
import { type Binding, cancellable, native, toJson } from '../native/index.js';
import { checkKeys, checkPath } from './checks.js';
import type { FeedOptions } from './options.js';
import type { EventTime, OrderAmendment, OrderRequest, OrderSide } from './orders.js';

/** An event with the fields of a line in an events file. Only `time` differs: a number is milliseconds. */
export type MarketEvent = { time: EventTime; symbol?: string } & (
  | { type: 'bar'; open?: number; high?: number; low?: number; close: number; volume?: number }
  | { type: 'quote'; bid?: number; bidSize?: number; ask?: number; askSize?: number }
  | { type: 'trade'; side?: OrderSide; price: number; quantity: number }
  | { type: 'depth'; side: OrderSide; price: number; quantity: number }
  | { type: 'add' | 'modify'; id: number; side: OrderSide; price: number; quantity: number }
  | { type: 'remove'; id: number; quantity?: number }
  | { type: 'clear' }
  | { type: 'funding'; rate: number }
  | ({ type: 'submit'; id: number } & OrderRequest)
  | ({ type: 'amend'; id: number } & OrderAmendment)
  | { type: 'cancel'; id: number }
);

/** A file's events, parsed once and held in native memory, to replay many times. */
export class EventTape {
  /** @internal */
  readonly handle: Binding.NativeTape;
  /** How many records the file has. */
  readonly length: number;

  private constructor(handle: Binding.NativeTape) {
    this.handle = handle;
    this.length = handle.length;
  }

  /** @internal */
  static wrap(handle: Binding.NativeTape): EventTape {
    return new EventTape(handle);
  }
}

export const FEED_KEYS = ['level', 'orderBookFile', 'limits'] as const;

/** Reads a whole file of events into memory. To stream it instead, give its path to `backtest`. */
export async function loadEvents(
  path: string,
  options: FeedOptions & { signal?: AbortSignal } = {},
): Promise<EventTape> {
  checkPath('loadEvents', path);
  checkKeys('loadEvents', options, [...FEED_KEYS, 'signal']);
  const { signal, ...feed } = options;
  return EventTape.wrap(
    await cancellable(signal, (token) => native.readTape(path, toJson(feed), token)),
  );
}

/** Whether a file holds events other than bars, going by its start. */
export function holdsEvents(path: string, options: FeedOptions): boolean {
  return native.holdsEvents(path, toJson(options));
}

/** The last millisecond that 64 bits of nanoseconds hold, in the year 2261. */
const LATEST = 9.2e12;

/** A time as the events file has it. Text keeps all the digits that a JSON number would lose. */
function toFileTime(time: unknown): unknown {
  if (typeof time === 'bigint') return String(time);
  const milliseconds = time instanceof Date ? time.getTime() : time;
  if (typeof milliseconds !== 'number') return time;
  if (!(Math.abs(milliseconds) < LATEST)) {
    throw new AxonError(
      'INVALID_DATA',
      `The time ${milliseconds} is out of range. Give milliseconds as a number, or nanoseconds as a bigint.`,
    );
  }
  const whole = Math.floor(milliseconds);
  return String(BigInt(whole) * 1_000_000n + BigInt(Math.round((milliseconds - whole) * 1e6)));
}

/** An event or an order as a line of an events file. */
export function toLine(record: MarketEvent | OrderRequest): string {
  if (typeof record !== 'object' || record === null) {
    throw new AxonError('INVALID_DATA', `An event or order is ${String(record)}. Give an object.`);
  }
  const fields: Record<string, unknown> = { ...record };
  for (const name in fields) {
    const value = fields[name];
    if (name === 'time' || name === 'expireTime') fields[name] = toFileTime(value);
    else if (typeof value === 'bigint') fields[name] = String(value);
    else if (typeof value === 'number' && !Number.isFinite(value)) {
      throw new AxonError('INVALID_DATA', `\`${name}\` is ${value}. Give a finite number.`);
    }
  }
  return JSON.stringify(fields);
}
