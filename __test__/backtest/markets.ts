import {
  type BacktestOptions,
  type BarInput,
  Bars,
  backtest,
  type RunResult,
  type StrategyContext,
} from '../../ts/index.js';
import { DAY, FREE } from './support.js';

/** A day with volume, which has one price unless `rest` says more. */
export function bar(day: number, close: number, rest: Partial<BarInput> = {}): BarInput {
  const open = rest.open ?? close;
  const [high, low] = [Math.max(open, close), Math.min(open, close)];
  return { time: day * DAY, open, high, low, close, volume: 1e6, ...rest };
}

/** A bar a day from day 0, with `changes` on some of them. */
export function days(closes: number[], changes: Record<number, Partial<BarInput>> = {}): Bars {
  return Bars.from(closes.map((close, day) => bar(day, close, changes[day])));
}

export const level = (count: number, price = 100): number[] => new Array(count).fill(price);

/** Runs `script[day]` at that day's close, once for each instrument. */
export function scripted(
  bars: BacktestOptions['bars'],
  script: Record<number, (context: StrategyContext) => unknown>,
  options: BacktestOptions = {},
): Promise<RunResult> {
  const onBar = ({ time }: { time: number }, context: StrategyContext) =>
    void script[time / DAY]?.(context);
  return backtest({ bars, strategy: { onBar }, costs: FREE, ...options });
}

export const weights = (bySymbol: Record<string, number>) => (context: StrategyContext) =>
  context.setTarget(bySymbol[context.symbol ?? ''] ?? 0);

export const said = ({ warnings }: RunResult): string => warnings.join('\n');
