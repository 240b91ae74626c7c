import type { Bars } from '../data/bars.js';
import { AxonError } from '../errors.js';
import { barsHandle } from '../features/arguments.js';
import type { InferenceEngine } from '../inference/index.js';
import { Model } from '../model/index.js';
import { type Binding, native, toJson } from '../native/index.js';

/** What a policy decided at one bar's close. */
export interface BarPrediction {
  /** The bar's time, in milliseconds since 1970 in UTC. */
  time: number;
  /** The weight of NAV to hold from the next open. */
  targetWeight: number;
  /** The critic's estimate of the reward to come. */
  value: number;
}

function run(policy: Model | InferenceEngine, bars: Binding.NativeBars): Binding.NativePredictions {
  if (policy instanceof Model) return native.predictBars(policy.handle, bars);
  if (typeof policy?.infer !== 'function') {
    throw new AxonError(
      'INVALID_OPTION',
      'predictBars needs a model or an inference engine first, and then the bars.',
    );
  }
  const spec = policy.manifest?.trading;
  if (!spec) {
    throw new AxonError(
      'INVALID_MODEL',
      'This policy does not say how bars become its observations. Give one that was trained on a TradingEnv.',
    );
  }
  return native.predictBarsWith(toJson(spec), bars, (observation) => {
    const { action, value } = policy.infer(observation);
    return [Number(action), value ?? Number.NaN];
  });
}

/**
 * A policy's decision at each close after its features' warm-up. An account follows the decisions
 * from a flat start, so they are those of a backtest on the same bars.
 */
export function predictBars(policy: Model | InferenceEngine, bars: Bars): BarPrediction[] {
  const { first, targetWeights, values } = run(policy, barsHandle(bars));
  return Array.from(targetWeights, (targetWeight, row) => ({
    time: bars.time[first + row] as number,
    targetWeight,
    value: values[row] as number,
  }));
}
