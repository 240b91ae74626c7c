import { correlationByHorizon } from '../runs/insight.js';
import type { InsightRecord, SearchRecord } from '../runs/record.js';
import { fixed, percent } from '../support/format.js';
import { print, table } from './output.js';

const FEATURES_NAMED = 4;

function describeInsight(insight: InsightRecord): string[][] {
  const features = Object.entries(insight.importance)
    .filter(([, share]) => share > 0)
    .sort(([, a], [, b]) => b - a)
    .slice(0, FEATURES_NAMED)
    .map(([name]) => name);
  const horizons = correlationByHorizon(insight).map(
    ({ horizon, value }) => `${fixed(value, 3)} over ${horizon}`,
  );
  return [
    ['Relies most on', features.join(', ') || 'no feature that helped out of sample'],
    ['Correlation', `of its forecast with later returns: ${horizons.join(', ')} bars`],
  ];
}

/** The learners side by side, where several competed, and what the winner uses. */
export function printLearners({ learners, winner }: SearchRecord, insight?: InsightRecord): void {
  if (learners) {
    const rows = learners.map(({ name, trials, best, sharpe, maxDrawdown }) => [
      best === winner ? `${name} (winner)` : name,
      trials,
      fixed(sharpe),
      percent(maxDrawdown),
    ]);
    print(table([['In the search', 'Trials', 'Sharpe', 'Drawdown'], ...rows]));
    const top = Math.max(...learners.map(({ sharpe }) => sharpe ?? 0));
    const chosen = learners.find(({ best }) => best === winner);
    if ((chosen?.sharpe ?? top) < top)
      print(`${chosen?.name} is simpler, and within noise of the best.`);
    print();
  }
  if (insight) print(`${table(describeInsight(insight))}\n`);
}
