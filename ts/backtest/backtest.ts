import { Bars, Universe } from '../data/index.js';
import { isMarket } from '../data/market.js';
import { Model } from '../model/index.js';
import { modelWarnings } from '../model/portfolio.js';
import { isoTime, listed } from '../support/format.js';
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

/** Terms for a misspelt symbol would leave the real one on the defaults. Events may bring any. */
function unusedTerms({ instruments, bars, events }: BacktestOptions): string[] {
  if (!instruments || !bars || events !== undefined) return [];
  const named =
    bars instanceof Universe
      ? bars.symbols
      : bars instanceof Bars
        ? [bars.symbol]
        : Object.keys(bars);
  const symbols = new Set<string | null>(named);
  // Bars without a name are those of the first symbol that is given.
  if (symbols.has(null)) symbols.add(Object.keys(instruments).sort()[0] ?? null);
  const unused = Object.keys(instruments).filter((symbol) => !symbols.has(symbol));
  if (unused.length === 0) return [];
  return [
    `Option instruments names ${listed(unused)}, for which there are no bars. Check the spelling.`,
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
  result.warnings.push(...unusedTerms(rest));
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
