import type { Market } from '../data/index.js';
import { AxonError } from '../errors.js';
import { Model } from '../model/index.js';
import { cancellable, native } from '../native/index.js';
import { parseOptions } from '../support/options.js';
import { type RangeOptions, rangeSchema, universeOf } from './range.js';

/** What a model's forecasts rest on, and how far ahead they see. */
export interface Explanation {
  /** For each feature, how much of the correlation is lost when it is shuffled among the rows. */
  importance: Record<string, number>;
  /**
   * Of the forecast, before smoothing, with the scaled return over the next `horizon` bars. Null
   * where the range holds no such return.
   */
  correlation: { horizon: number; value: number | null }[];
}

/** Explains a portfolio model on a range. Give one that it was not fitted on. */
export async function explainModel(
  model: Model,
  market: Market,
  options: RangeOptions = {},
): Promise<Explanation> {
  const { start, end, signal } = parseOptions(rangeSchema, options, 'explainModel');
  const features = model instanceof Model && model.manifest.portfolio?.features;
  if (!features) {
    throw new AxonError(
      'INVALID_MODEL',
      'explainModel needs a portfolio model. A policy that chooses its own weight makes no forecast.',
    );
  }
  const { handle, length } = universeOf(market, 'explainModel');
  const found: Pick<Explanation, 'correlation'> & { importance: number[] } = JSON.parse(
    await cancellable(signal, (token) =>
      native.explainModel(model.handle, handle, start, end ?? length, token),
    ),
  );
  // Features of one name, such as one column under two normalisers, count together.
  const importance = new Map<string, number>();
  for (const [column, { name }] of features.entries()) {
    importance.set(name, (importance.get(name) ?? 0) + (found.importance[column] as number));
  }
  return { importance: Object.fromEntries(importance), correlation: found.correlation };
}
