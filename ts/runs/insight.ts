import { mean } from '../support/statistics.js';
import type { InsightRecord } from './record.js';

/** The forecast's correlation with later returns, as a mean over the folds, by rising horizon. */
export function correlationByHorizon({
  correlations,
}: InsightRecord): { horizon: number; value: number | null }[] {
  const horizons = [...new Set(correlations.map(({ horizon }) => horizon))].sort((a, b) => a - b);
  return horizons.map((horizon) => {
    const values = correlations.flatMap((fold) =>
      fold.horizon === horizon ? (fold.value ?? []) : [],
    );
    return { horizon, value: values.length > 0 ? mean(values) : null };
  });
}
