import type { Market, Universe } from '../data/index.js';
import { asUniverse } from '../data/market.js';
import { AxonError } from '../errors.js';
import { type Binding, native, toJson } from '../native/index.js';
import type { ModelManifest } from './manifest.js';
import { Model } from './model.js';
import type { PortfolioOptions } from './portfolio-spec.js';

/** The portfolio rules, which need no training. */
export type PortfolioRule = 'trend' | 'momentum' | 'long';

/**
 * A portfolio model's targets. Each table has a row for each time and a column for each symbol,
 * and holds NaN where an instrument has no bar, is halted or is still warming up.
 */
export interface PortfolioWeights {
  /** In epoch milliseconds. */
  time: Float64Array;
  symbols: readonly string[];
  /** From -1 to 1, after smoothing. */
  forecasts: Float64Array;
  /** Shares of NAV, decided at each close. An instrument that is no member has 0. */
  weights: Float64Array;
  /** How far a holding may be from its weight and not trade. */
  bands: Float64Array;
  warnings: string[];
}

function handleOf(model: Model): Binding.NativeModel {
  if (model instanceof Model) return model.handle;
  throw new AxonError(
    'INVALID_OPTION',
    'That is not a Model. Get one from loadModel or ruleModel.',
  );
}

/**
 * A textbook rule as a model. `trend` takes a `horizon`, and `momentum` also `skip` and `sign`.
 * With `market`, the model records that market's symbols and interval.
 *
 * @example
 * ```ts
 * import { backtest, ruleModel, syntheticUniverse } from 'axon-quant';
 *
 * const strategy = ruleModel('trend', { horizon: 126 }, { sizing: { maxLeverage: 3 } });
 * const { sharpe } = await backtest({ bars: syntheticUniverse(), strategy });
 * console.log(sharpe);
 * ```
 */
export function ruleModel(
  name: PortfolioRule,
  params: Readonly<Record<string, unknown>> = {},
  options: PortfolioOptions & { market?: Market } = {},
): Model {
  const { market, ...rest } = options;
  const universe = market && asUniverse(market).handle;
  return Model.wrap(native.ruleModel(name, toJson(params), toJson(rest), universe));
}

/** A model whose forecast is the mean of these portfolio models'. They must share their sizing. */
export function averageModels(models: readonly Model[]): Model {
  const builder = new native.AverageBuilder();
  for (const model of models) builder.add(handleOf(model));
  return Model.wrap(builder.build());
}

/** The weights that a backtest of a portfolio model aims at, at every close. */
export function predictWeights(model: Model, market: Market): PortfolioWeights {
  const universe = asUniverse(market);
  const tables = native.predictWeights(handleOf(model), universe.handle);
  return portfolioWeights(model.manifest, universe, tables);
}

/** @internal */
export function portfolioWeights(
  manifest: ModelManifest,
  universe: Universe,
  tables: Binding.NativeWeights,
): PortfolioWeights {
  const { time, symbols } = universe;
  return { time, symbols, ...tables, warnings: modelWarnings({ manifest }, universe) };
}

/** The median of the first steps, which weekends and holidays do not move. */
function usualStep(time: Float64Array): number | undefined {
  const steps = time.slice(1, 1002).map((at, index) => at - (time[index] as number));
  return steps.sort()[(steps.length - 1) >> 1];
}

function lengthOf(milliseconds: number): string {
  const units = { d: 86_400_000, h: 3_600_000, m: 60_000, s: 1000 };
  const [unit, size] = Object.entries(units).find(([, one]) => milliseconds >= one) ?? ['ms', 1];
  return `${Math.round(milliseconds / size)}${unit}`;
}

/** @internal How a market differs from the one that a portfolio model was made for. */
export function modelWarnings({ manifest }: Pick<Model, 'manifest'>, market: Market): string[] {
  const madeFor = manifest.portfolio?.interval;
  const step = madeFor && usualStep(market.time);
  if (!madeFor || !step || Math.max(step / madeFor, madeFor / step) < 1.5) return [];
  return [
    `The model was made for bars of ${lengthOf(madeFor)}, and these are of ${lengthOf(step)}. Its horizons count bars, so this is another strategy than the one that was tested.`,
  ];
}
