import type { StrategyParams } from '../backtest/index.js';
import type { AuditRecord, RunRecord } from '../pipeline/index.js';
import { fixed, grouped, percent } from '../support/format.js';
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

function printMarked(mark: string, text: string): void {
  print(`  ${mark}  ${wrapped(text, ' '.repeat(mark.length + 4))}`);
}

export function printCaveats(caveats: readonly { explanation: string }[]): void {
  if (caveats.length > 0) print();
  for (const { explanation } of caveats) printMarked('CAVEAT', explanation);
}

function auditLines({ cleared, delays, capacity }: AuditRecord): string[] {
  const lines = [`Checked for false profit, and clear: ${cleared.join(', ') || 'none'}.`];
  if (delays.length > 1) {
    const [bars, sharpes] = [
      delays.map(({ bars }) => bars),
      delays.map(({ sharpe }) => fixed(sharpe)),
    ];
    lines.push(`Sharpe ratio at a delay of ${bars.join(', ')} bars: ${sharpes.join(', ')}.`);
  }
  if (capacity) {
    const { accountSize, volumeShare } = capacity;
    lines.push(
      `Capacity: trades pass ${percent(volumeShare)} of the bars' volume from an account of ${grouped(accountSize)}.`,
    );
  }
  return lines;
}

type Verdict = Pick<RunRecord, 'summary' | 'checks'> &
  Partial<Pick<RunRecord, 'caveats' | 'validation'>>;

export function printVerdict({ summary, checks, caveats = [], validation }: Verdict): void {
  print();
  print(wrapped(summary, ''), 'bold');
  print();
  // A waived check is among the caveats.
  for (const { passed, waived, explanation } of checks) {
    if (!waived) printMarked(passed ? 'pass' : 'FAIL', explanation);
  }
  for (const line of validation?.audit ? auditLines(validation.audit) : [])
    printMarked('note', line);
  printCaveats(caveats);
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
