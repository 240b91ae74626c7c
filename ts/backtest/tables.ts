import { inspect } from 'node:util';
// Reads the rows of numbers that `crates/axon-node/src/backtest/tables.rs` writes.
import type { Binding } from '../native/index.js';
import type { RejectionReason } from './orders.js';
import type { BookDepth, ClosedTrade, EquityCurve, Fill, RunResult } from './result.js';
import { similarSymbols } from './similar-symbols.js';

type Symbols = readonly (string | null | undefined)[];

/** Beyond this many fills, making their objects can take as long as the backtest did. */
const LONG_LOG = 1000;
/** The same for the columns of an equity curve that follow from others. */
const LONG_CURVE = 100_000;
const FILL_LENGTH = 8;

export function cell(table: Float64Array, index: number): number {
  return table[index] as number;
}

export function readRows<T>(table: ArrayLike<number>, width: number, read: (at: number) => T): T[] {
  const rows = new Array<T>(table.length / width);
  for (let row = 0; row < rows.length; row++) rows[row] = read(row * width);
  return rows;
}

export function readFill(table: Float64Array, at: number, symbols: Symbols): Fill {
  return {
    time: cell(table, at),
    symbol: symbols[cell(table, at + 1)] ?? null,
    orderId: cell(table, at + 2),
    side: cell(table, at + 3) > 0 ? 'buy' : 'sell',
    price: cell(table, at + 4),
    quantity: cell(table, at + 5),
    fee: cell(table, at + 6),
    liquidity: Math.abs(cell(table, at + 3)) > 1 ? 'maker' : 'taker',
    position: cell(table, at + 7),
  };
}

export function readFills(table: Float64Array, symbols: Symbols): Fill[] {
  return readRows(table, FILL_LENGTH, (at) => readFill(table, at, symbols));
}

function readTrades(table: Float64Array, symbols: Symbols): ClosedTrade[] {
  return readRows(table, 10, (at) => ({
    symbol: symbols[cell(table, at)] ?? null,
    side: cell(table, at + 1) > 0 ? 'long' : 'short',
    quantity: cell(table, at + 2),
    entryTime: cell(table, at + 3),
    exitTime: cell(table, at + 4),
    entryPrice: cell(table, at + 5),
    exitPrice: cell(table, at + 6),
    entryFee: cell(table, at + 7),
    exitFee: cell(table, at + 8),
    fees: cell(table, at + 7) + cell(table, at + 8),
    pnl: cell(table, at + 9),
  }));
}

export function readDepth(json: string): BookDepth {
  const [bids, asks] = JSON.parse(json);
  return { bids, asks };
}

/** Replaces a property by one that is built when it is first read. */
function defer<T, Key extends keyof T>(owner: T, key: Key, build: () => T[Key]): void {
  let value: T[Key] | undefined;
  Object.defineProperty(owner, key, {
    get: () => (value ??= build()),
    set: (given: T[Key]) => {
      value = given;
    },
  });
}

function turnoverOf(
  { time, nav, fills }: Binding.NativeReport,
  { instruments }: RunResult,
): Float64Array {
  const turnover = new Float64Array(time.length);
  const multipliers = instruments.map(({ multiplier }) => multiplier);
  let point = 0;
  for (let at = 0; at < fills.length; at += FILL_LENGTH) {
    while (point < time.length - 1 && cell(time, point) < cell(fills, at)) point++;
    const value =
      cell(fills, at + 4) * cell(fills, at + 5) * (multipliers[cell(fills, at + 1)] ?? 1);
    if (cell(nav, point) > 0)
      turnover[point] = cell(turnover, point) + Math.abs(value) / cell(nav, point);
  }
  return turnover;
}

function readCurve(report: Binding.NativeReport, figures: RunResult): EquityCurve {
  const { time, nav, weight } = report;
  const gross = (): Float64Array => (report.gross.length > 0 ? report.gross : weight.map(Math.abs));
  const turnover = (): Float64Array => turnoverOf(report, figures);
  const isShort = time.length <= LONG_CURVE && figures.fills <= LONG_LOG;
  if (isShort) return { time, nav, weight, gross: gross(), turnover: turnover() };
  const curve = { time, nav, weight, gross: weight, turnover: weight };
  defer(curve, 'gross', gross);
  defer(curve, 'turnover', turnover);
  return curve;
}

export function readReport(
  report: Binding.NativeReport,
  symbols: Symbols,
  durationMs: number,
): RunResult {
  const figures: RunResult = JSON.parse(report.figures);
  const rejections: [number, number, number, RejectionReason][] = JSON.parse(report.rejections);
  const fills = (): Fill[] => readFills(report.fills, symbols);
  const trades = (): ClosedTrade[] => readTrades(report.trades, symbols);
  const isLong = figures.fills > LONG_LOG;
  const result: RunResult = {
    ...figures,
    durationMs,
    sharpe: figures.metrics.sharpe,
    costs: { ...figures.costs, makerFee: figures.costs.makerFee ?? figures.costs.fee },
    equity: readCurve(report, figures),
    ...(report.weights && { weights: report.weights }),
    fillLog: isLong ? [] : fills(),
    trades: isLong ? [] : trades(),
    rejections: rejections.map(([time, market, orderId, reason]) => ({
      time,
      symbol: symbols[market] ?? null,
      orderId,
      reason,
    })),
    warnings: [...figures.warnings, ...similarSymbols(symbols)],
  };
  if (isLong) {
    defer(result, 'fillLog', fills);
    defer(result, 'trades', trades);
    // `console.log` would show the two as getters.
    Object.defineProperty(result, inspect.custom, { value: () => ({ ...result }) });
  }
  return result;
}
