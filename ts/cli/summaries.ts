import type { StrategyParams } from '../backtest/index.js';
import type { RunRecord } from '../pipeline/index.js';
import { fixed, percent } from '../support/format.js';
import type { Metrics } from '../walk-forward/index.js';
import type { Context } from './context.js';
import { EXIT } from './exit.js';
import { print, table } from './output.js';

const WIDEST_PARAGRAPH = 100;

function wrapped(text: string, indent: string): string {
  const width = Math.min(process.stdout.columns || WIDEST_PARAGRAPH, WIDEST_PARAGRAPH);
  // Elsewhere than on a terminal a sentence stays on one line, where grep can find it.
  if (!process.stdout.isTTY || width < 40) return text;
  const line = new RegExp(`(.{1,${width - indent.length - 2}})(?: +|$)`, 'g');
  return text.replace(line, `$1\n${indent}`).trimEnd();
}

export function printVerdict({ summary, checks }: Pick<RunRecord, 'summary' | 'checks'>): void {
  print();
  print(wrapped(summary, ''), 'bold');
  print();
  for (const { passed, explanation } of checks) {
    print(`  ${passed ? 'pass' : 'FAIL'}  ${wrapped(explanation, '        ')}`);
  }
}

export function printMetrics(rows: [label: string, metrics: Metrics | null | undefined][]): void {
  const cells = rows.flatMap(([label, metrics]) =>
    metrics
      ? [[label, percent(metrics.totalReturn), fixed(metrics.sharpe), percent(metrics.maxDrawdown)]]
      : [],
  );
  print();
  print(table([['', 'Return', 'Sharpe', 'Drawdown'], ...cells]));
  print();
}

export function describeParams(params: StrategyParams): string {
  const pairs = Object.entries(params).map(([name, value]) => {
    const rounded = typeof value === 'number' && !Number.isInteger(value);
    return `${name}=${rounded ? Number(value.toPrecision(3)) : value}`;
  });
  return pairs.join(' ') || 'the defaults';
}

export function exitOnReject({ config }: Context, { verdict }: Pick<RunRecord, 'verdict'>): void {
  if (config.failOnReject && verdict === 'rejected') process.exitCode = EXIT.rejected;
}
