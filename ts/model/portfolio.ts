import { intervalName, intervalOf, isSameInterval } from '../data/cadence.js';
import type { Market } from '../data/index.js';
import { asUniverse } from '../data/market.js';
import { AxonError } from '../errors.js';
import { type Binding, native, toJson } from '../native/index.js';
import { counted, grouped } from '../support/format.js';
import type { ModelManifest } from './manifest.js';
import { Model } from './model.js';
import type { PortfolioOptions, PortfolioSpec } from './portfolio-spec.js';

/** The portfolio rules, which need no training. */
export type PortfolioRule = 'trend' | 'momentum' | 'long';

/** Every backtest asks for the interval, so it is taken from the first steps alone. */
const STEPS_TO_JUDGE = 1000;

/** @internal */
export function handleOf(model: Model): Binding.NativeModel {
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

function intervalWarnings({ interval }: PortfolioSpec, { time }: Market): string[] {
  const found = interval && intervalOf(time.subarray(0, STEPS_TO_JUDGE + 1));
  if (!interval || !found || isSameInterval(found, interval)) return [];
  return [
    `The model was made for bars of ${intervalName(interval)}, and these are of ${intervalName(found)}. Its horizons count bars, so this is another strategy than the one that was tested.`,
  ];
}

/** A return that reaches before the first bar counts what there is, so nothing else would show it. */
function historyWarnings({ features }: PortfolioSpec, { length }: Market): string[] {
  const reaches = features.map(({ source, lag = 0 }) => (Object(source).period ?? 0) + lag);
  const reach = Math.max(0, ...reaches);
  if (length > reach) return [];
  return [
    `The model's features look back ${counted(reach, 'bar')}, and the data has ${grouped(length)}, so its weights are not those that it would choose with a full history. Give earlier bars too.`,
  ];
}

/** @internal How a market differs from the one that a portfolio model was made for. */
export function modelWarnings(
  { manifest }: { manifest: ModelManifest | null },
  market: Market,
): string[] {
  const spec = manifest?.portfolio;
  return spec ? [...intervalWarnings(spec, market), ...historyWarnings(spec, market)] : [];
}
