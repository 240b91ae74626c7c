import { mean } from '../../support/statistics.js';

/** Returns at a deviation of 1, so that their mean is the Sharpe ratio. Null if they never vary. */
function atUnitRisk(returns: Float64Array): Float64Array | null {
  const deviation = deviationOf(returns);
  return deviation > 0 ? returns.map((value) => value / deviation) : null;
}

function deviationOf(values: Float64Array): number {
  const centre = mean(values);
  return Math.sqrt(mean(values.map((value) => (value - centre) ** 2)));
}

/** Whether `simpler` earns, and trails `best` by at most a standard error of the difference. */
function isWithinNoise(simpler: Float64Array, best: Float64Array): boolean {
  const [ours, theirs] = [atUnitRisk(simpler), atUnitRisk(best)];
  if (!ours || !theirs || mean(ours) <= 0) return false;
  // The two are paired bar by bar, so the noise that they share cancels.
  const lead = theirs.map((value, bar) => value - (ours[bar] as number));
  return mean(lead) <= deviationOf(lead) / Math.sqrt(lead.length);
}

/** The one-standard-error rule: the first of `candidates`, simplest first, that the best does not clearly beat. */
export function simplestOfTheBest<
  T extends { sharpe: number | null; returns: Float64Array | null },
>(candidates: readonly T[]): T | undefined {
  const [best] = candidates.toSorted((a, b) => (b.sharpe ?? 0) - (a.sharpe ?? 0));
  return candidates.find(
    (candidate) =>
      candidate === best ||
      (candidate.returns && best?.returns && isWithinNoise(candidate.returns, best.returns)),
  );
}
