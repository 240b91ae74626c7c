import { isMarket } from '../data/market.js';
import { Model } from '../model/index.js';
import { modelWarnings } from '../model/portfolio.js';
import { isoTime } from '../support/format.js';
import { checkKeys, invalid } from './checks.js';
import { BacktestEngine } from './engine.js';
import type { BacktestOptions } from './options.js';
import type { RunResult } from './result.js';
import { ENGINE_KEYS } from './setup.js';

function inSample({ manifest: { trainedUntil } }: Model, { equity }: RunResult): string[] {
  const [start] = equity.time;
  if (trainedUntil === undefined || start === undefined || start >= trainedUntil) return [];
  return [
    `The model was trained on bars up to ${isoTime(trainedUntil)}, and the backtest starts before that. On the same market, or one that moves with it, the result flatters the model.`,
  ];
}

/** Runs a strategy on bars or events, or the orders in an events file, to the end. */
export async function backtest(options: BacktestOptions): Promise<RunResult> {
  checkKeys('backtest', options, [...ENGINE_KEYS, 'signal']);
  const { signal, ...rest } = options;
  if (rest.events === undefined && (rest.bars === undefined || rest.strategy === undefined)) {
    throw invalid('backtest needs bars and a strategy, or events.');
  }
  const engine = new BacktestEngine(rest);
  await engine.finish(signal).finally(() => engine.dropSources());
  const result = engine.report(true);
  const { strategy, bars } = rest;
  if (strategy instanceof Model) {
    const market = isMarket(bars) ? bars : Object.values(bars ?? {})[0];
    result.warnings.push(
      ...inSample(strategy, result),
      ...(market ? modelWarnings(strategy, market) : []),
    );
  }
  return result;
}
