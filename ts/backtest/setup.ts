// From the options as they are given to what the engine is to be told.
import { Bars, type Market, Universe } from '../data/index.js';
import { asUniverse, isMarket } from '../data/market.js';
import { Model, ruleModel, type TradingSpec } from '../model/index.js';
import { toJson } from '../native/index.js';
import { invalid } from './checks.js';
import { isRecord } from './context.js';
import { FEED_KEYS } from './events.js';
import type { BacktestEngineOptions, ContractOptions, StrategySource } from './options.js';

export const ENGINE_KEYS: readonly string[] = [
  'bars',
  'start',
  'end',
  'events',
  'strategy',
  'params',
  'sizing',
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
  if (!(options.strategy instanceof Model)) return options;
  const { trading, portfolio } = options.strategy.manifest;
  const own = portfolio ?? (trading && { ...trading, instrument: instrumentOf(trading, options) });
  if (!own) return options;
  const {
    cash = own.cash ?? undefined,
    instrument = own.instrument ?? undefined,
    costs = {},
  } = options;
  if (typeof costs !== 'object') return options;
  return { ...options, cash, instrument, costs: { ...own.costs, ...JSON.parse(toJson(costs)) } };
}

/** A tick comes from the prices that a model was trained on, and need not suit several others. */
function instrumentOf(
  { instrument }: TradingSpec,
  { bars }: BacktestEngineOptions,
): ContractOptions {
  if (bars === undefined || bars instanceof Bars) return instrument;
  const { tick: _tick, lot = 0, ...terms } = instrument;
  return lot > INFERRED_LOT ? { ...terms, lot } : terms;
}

/** The rules that are portfolio models. */
export const SIZED_RULES = ['trend', 'momentum'] as const;

export function isSizedRule(name: unknown): name is (typeof SIZED_RULES)[number] {
  return SIZED_RULES.some((rule) => rule === name);
}

export type StrategyTerms = Pick<BacktestEngineOptions, 'params' | 'sizing'>;

/** Makes a model of a rule that is one, and refuses terms that the strategy would ignore. */
export function resolveStrategy(
  strategy: StrategySource | null,
  { params, sizing }: StrategyTerms,
  market: Market | undefined,
): Exclude<StrategySource, (typeof SIZED_RULES)[number]> | null {
  if (isSizedRule(strategy)) return ruleModel(strategy, params, { sizing, market });
  const isGiven = (terms: object | undefined): boolean => Object.keys(terms ?? {}).length > 0;
  if (isGiven(params) && (strategy === null || strategy instanceof Model)) {
    throw invalid(
      'Option params is for a rule or a strategy object. Give one, or leave params out.',
    );
  }
  if (
    isGiven(sizing) &&
    (strategy === null || strategy instanceof Model || typeof strategy === 'string')
  ) {
    throw invalid(
      'Option sizing is for the rules trend and momentum, and for the forecasts of onBars. A model holds its own, and the other rules take the parameter weight.',
    );
  }
  return strategy;
}

/** The bars as one market where something needs its clock. Otherwise series may differ freely. */
export function marketOf({
  bars,
  start = 0,
  end,
  strategy,
}: BacktestEngineOptions): Market | undefined {
  const isPortfolio =
    isSizedRule(strategy) || (strategy instanceof Model && !!strategy.manifest.portfolio);
  // A portfolio model finds its features in the universe's cache.
  if (isPortfolio && bars instanceof Bars && bars.length > 0) return asUniverse(bars);
  if (bars === undefined || isMarket(bars)) return bars;
  if (!isRecord(bars)) {
    throw invalid(
      'Option bars must be Bars, a Universe, or an object of Bars by symbol. See Bars.from.',
    );
  }
  return isPortfolio || start !== 0 || end !== undefined ? Universe.from(bars) : undefined;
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
