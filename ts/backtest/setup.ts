// From the options as they are given to what the engine is to be told.
import { Bars, type Market, Universe } from '../data/index.js';
import { Model } from '../model/index.js';
import { toJson } from '../native/index.js';
import { invalid } from './checks.js';
import { isRecord } from './context.js';
import { FEED_KEYS } from './events.js';
import type { BacktestEngineOptions } from './options.js';

export const ENGINE_KEYS: readonly string[] = [
  'bars',
  'start',
  'end',
  'events',
  'strategy',
  'params',
  'checkpoint',
  ...FEED_KEYS,
  'cash',
  'costs',
  'instrument',
  'instruments',
  'risk',
  'volumeCap',
  'feeTiers',
  'latency',
  'impact',
  'rebalanceBand',
  'delistingLoss',
  'recordWeights',
];

/** An inferred lot is never finer than this, and a lot that somebody chose is seldom as fine. */
const INFERRED_LOT = 1e-8;

/** A model trades as it was trained unless told otherwise. */
export function withModelDefaults(options: BacktestEngineOptions): BacktestEngineOptions {
  const trading = options.strategy instanceof Model ? options.strategy.manifest.trading : null;
  if (!trading) return options;
  // A tick comes from the prices that the model was trained on, and need not suit others.
  const { tick: _tick, lot = 0, ...terms } = trading.instrument;
  const isOneSeries = options.bars === undefined || options.bars instanceof Bars;
  const shared = lot > INFERRED_LOT ? { ...terms, lot } : terms;
  const { cash = trading.cash, costs = {} } = options;
  const { instrument = isOneSeries ? trading.instrument : shared } = options;
  if (typeof costs !== 'object') return options;
  return {
    ...options,
    cash,
    instrument,
    costs: { ...trading.costs, ...JSON.parse(toJson(costs)) },
  };
}

export function isMarket(value: unknown): value is Market {
  return value instanceof Bars || value instanceof Universe;
}

/** The bars as one market where something needs its clock. Otherwise series may differ freely. */
export function marketOf({ bars, start = 0, end }: BacktestEngineOptions): Market | undefined {
  if (bars === undefined || isMarket(bars)) return bars;
  if (!isRecord(bars)) {
    throw invalid(
      'Option bars must be Bars, a Universe, or an object of Bars by symbol. See Bars.from.',
    );
  }
  return start !== 0 || end !== undefined ? Universe.from(bars) : undefined;
}

/** The first time to trade on, and the one after the last. */
export function rangeOf(
  { start = 0, end }: BacktestEngineOptions,
  market: Market | undefined,
): [start: number, end: number] {
  const length = market?.length ?? 0;
  if (start !== 0 && !(Number.isInteger(start) && start > 0 && start < length)) {
    throw invalid(
      `Option start is ${String(start)}. Give the index of a bar, or of a time of several series.`,
    );
  }
  if (end !== undefined && !(Number.isInteger(end) && end > start && end <= length)) {
    throw invalid(
      `Option end is ${String(end)}. Give an index above start, and at most the ${length} times that there are.`,
    );
  }
  return [start, end ?? length];
}
