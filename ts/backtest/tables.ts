import { inspect } from 'node:util';
// Reads the rows of numbers that `crates/axon-node/src/backtest/tables.rs` writes.
import type { Binding } from '../native/index.js';
import type { RejectionReason } from './orders.js';
import type { BookDepth, ClosedTrade, Fill, RunResult } from './result.js';

type Symbols = readonly (string | null | undefined)[];

/** Beyond this many fills, making their objects can take as long as the backtest did. */
const LONG_LOG = 1000;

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
    liquidity: cell(table, at + 7) > 0 ? 'maker' : 'taker',
    position: cell(table, at + 8),
  };
}

export function readFills(table: Float64Array, symbols: Symbols): Fill[] {
  return readRows(table, 9, (at) => readFill(table, at, symbols));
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
    equity: { time: report.time, nav: report.nav, weight: report.weight },
    fillLog: isLong ? [] : fills(),
    trades: isLong ? [] : trades(),
    rejections: rejections.map(([time, market, orderId, reason]) => ({
      time,
      symbol: symbols[market] ?? null,
      orderId,
      reason,
    })),
  };
  if (isLong) {
    defer(result, 'fillLog', fills);
    defer(result, 'trades', trades);
    // `console.log` would show the two as getters.
    Object.defineProperty(result, inspect.custom, { value: () => ({ ...result }) });
  }
  return result;
}
