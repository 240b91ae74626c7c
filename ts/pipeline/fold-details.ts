// Sums up what the test ranges' backtests found besides their returns.
import type { JobDetail } from '../jobs/job.js';
import type { InsightRecord, PortfolioRecord } from '../runs/record.js';

type Profits = PortfolioRecord['instruments'];

export function profitsOver(folds: readonly JobDetail[]): Profits {
  const totals = new Map<string | null, Profits[number]>();
  for (const { symbol, ...figures } of folds.flatMap(({ instruments }) => instruments)) {
    const total = totals.get(symbol);
    if (!total) totals.set(symbol, { symbol, ...figures });
    else
      for (const key of Object.keys(figures) as (keyof typeof figures)[])
        total[key] += figures[key];
  }
  return [...totals.values()];
}

export function insightOver(folds: readonly JobDetail[]): InsightRecord | undefined {
  const importance: InsightRecord['importance'] = {};
  const correlations: InsightRecord['correlations'] = [];
  for (const [fold, { insight }] of folds.entries()) {
    if (!insight) return undefined;
    for (const [feature, share] of Object.entries(insight.importance)) {
      importance[feature] = (importance[feature] ?? 0) + share / folds.length;
    }
    correlations.push(...insight.correlation.map((row) => ({ fold, ...row })));
  }
  return { importance, correlations };
}

/** Enough of a warning's start to tell its kind, once its figures are left out. */
const KIND_LETTERS = 24;

/** Each kind of warning once, in the words of the last fold that gave it. */
export function warningsOver(folds: readonly JobDetail[]): string[] {
  const kinds = new Map<string, { folds: Set<number>; text: string }>();
  for (const [fold, { warnings }] of folds.entries()) {
    for (const text of warnings) {
      const kind = text.replace(/\S*[\dA-Z]\S*|s\b|\W/g, '').slice(0, KIND_LETTERS);
      kinds.set(kind, { folds: new Set(kinds.get(kind)?.folds).add(fold + 1), text });
    }
  }
  return [...kinds.values()].map(({ folds, text }) => {
    const [last, ...earlier] = [...folds].reverse();
    const also = earlier.length > 0 ? ` (and likewise in ${earlier.reverse().join(', ')})` : '';
    return `In fold ${last}${also}: ${text}`;
  });
}
