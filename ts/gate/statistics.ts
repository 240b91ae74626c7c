import { mean, sum } from '../support/statistics.js';
import { regressExposure } from '../walk-forward/index.js';

export { mean, sum };

/** A factor with less than this share of its variance left adds nothing to those before it. */
const LEAST_OWN_VARIANCE = 1e-3;
/** In mean absolute deviations: about four standard deviations of a normal distribution. */
const CLIP = 5;

/** The value at `index`, or 0 beyond either end. */
export function at(values: Float64Array, index: number): number {
  return index >= 0 && index < values.length ? (values[index] as number) : 0;
}

/** `length` values, each made from its index. */
export function tabulate(length: number, value: (index: number) => number): Float64Array {
  const values = new Float64Array(length);
  for (let index = 0; index < length; index++) values[index] = value(index);
  return values;
}

export function dot(a: Float64Array, b: Float64Array): number {
  const length = Math.min(a.length, b.length);
  let total = 0;
  for (let index = 0; index < length; index++) total += (a[index] as number) * (b[index] as number);
  return total;
}

export function minus(a: Float64Array, b: Float64Array): Float64Array {
  const rest = a.slice();
  for (let index = 0; index < rest.length; index++) rest[index] = at(a, index) - at(b, index);
  return rest;
}

export function centred(values: Float64Array): Float64Array {
  const [middle, rest] = [mean(values), values.slice()];
  for (let index = 0; index < rest.length; index++) rest[index] = at(values, index) - middle;
  return rest;
}

export function variance(values: Float64Array): number {
  const deviations = centred(values);
  return dot(deviations, deviations) / (values.length || 1);
}

export function quantile(values: ArrayLike<number>, share: number): number {
  return at(Float64Array.from(values).sort(), Math.floor(share * (values.length - 1)));
}

/** The correlation about zero. It is 0 where either side is all zeros. */
export function cosine(a: Float64Array, b: Float64Array): number {
  return dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) || 0;
}

/** The t statistic of a sum of independent terms. Scaled by their own squares, it bears fat tails. */
export function tStatistic(terms: Float64Array): number {
  return sum(terms) / Math.sqrt(dot(terms, terms)) || 0;
}

/** With outliers drawn in, so that a few bad prints neither make nor hide a correlation. */
export function clipped(values: Float64Array): Float64Array {
  let [total, count] = [0, 0];
  for (let index = 0; index < values.length; index++) {
    total += Math.abs(at(values, index));
    if (values[index] !== 0) count++;
  }
  const [bound, within] = [(CLIP * total) / (count || 1), values.slice()];
  for (let index = 0; index < within.length; index++)
    within[index] = Math.max(-bound, Math.min(bound, at(values, index)));
  return within;
}

/** Clipped, with mean 0 and variance 1. What is missing becomes 0, as does all of a constant. */
export function standardised(values: Float64Array): Float64Array {
  let [total, count] = [0, 0];
  for (let index = 0; index < values.length; index++) {
    if (!Number.isFinite(values[index])) continue;
    total += at(values, index);
    count++;
  }
  const [middle, known] = [total / (count || 1), new Float64Array(values.length)];
  for (let index = 0; index < known.length; index++)
    if (Number.isFinite(values[index])) known[index] = at(values, index) - middle;
  const deviations = centred(clipped(known));
  const scale = Math.sqrt(dot(deviations, deviations) / (values.length || 1));
  // Rounding alone leaves a constant this much spread.
  if (!(scale > 1e-12 * Math.abs(middle))) return deviations.fill(0);
  for (let index = 0; index < deviations.length; index++)
    deviations[index] = at(deviations, index) / scale;
  return deviations;
}

/**
 * What least squares on all `factors` at once leaves of `values`, the intercept included. Each
 * factor is first cleared of those before it, which makes the simple regressions add up.
 */
export function withoutExposure(
  values: Float64Array,
  factors: readonly Float64Array[],
): Float64Array {
  const basis: Float64Array[] = [];
  const cleared = (series: Float64Array): Float64Array =>
    basis.reduce((rest, factor) => regressExposure(rest, factor).residuals, series);
  for (const factor of factors) {
    const own = cleared(factor);
    if (variance(own) > LEAST_OWN_VARIANCE * variance(factor)) basis.push(own);
  }
  return cleared(values);
}

/** What is left of `values` at right angles to an orthonormal basis. */
export function withoutBasis(values: Float64Array, basis: readonly Float64Array[]): Float64Array {
  const rest = values.slice();
  for (const unit of basis) {
    const along = dot(rest, unit);
    for (let index = 0; index < rest.length; index++)
      rest[index] = (rest[index] as number) - along * (unit[index] as number);
  }
  return rest;
}

/** An orthonormal basis of what `factors` add to the basis `before`. */
export function orthonormal(
  factors: readonly Float64Array[],
  before: readonly Float64Array[] = [],
): Float64Array[] {
  const basis = [...before];
  for (const factor of factors) {
    const own = withoutBasis(factor, basis);
    const squares = dot(own, own);
    if (!(squares > LEAST_OWN_VARIANCE * dot(factor, factor))) continue;
    const length = Math.sqrt(squares);
    basis.push(tabulate(own.length, (index) => at(own, index) / length));
  }
  return basis.slice(before.length);
}
