import { AxonError } from '../errors.js';
import { barsHandle, isArrayLike } from '../features/arguments.js';
import type { ActionSpace, TradingSpec } from '../model/index.js';
import { type Binding, native, toJson, translateError } from '../native/index.js';
import { closedError, seedOf } from './checks.js';
import type { TradingEnvOptions } from './options.js';
import type { Env, EnvStep, ObservationSpace, ResetOptions } from './types.js';

/** The account at the close that was just observed. */
export interface TradingInfo {
  /** Which of several markets this episode trades. */
  market: number;
  /** The bar's index. */
  bar: number;
  /** Milliseconds since 1970 in UTC. */
  time: number;
  nav: number;
  cash: number;
  /** The quantity held; negative for a short. */
  position: number;
  targetWeight: number;
  /** The trade at this bar's open. The quantity is negative for a sale. */
  fill: { price: number; quantity: number; fee: number } | null;
}

/** One step of a `TradingEnv`. */
export interface TradingStep extends EnvStep {
  observation: Float32Array;
  info: TradingInfo;
}

/** Where the addon writes each figure. */
enum Slot {
  Market,
  Bar,
  Time,
  Nav,
  Cash,
  Position,
  Target,
  Reward,
  Terminated,
  Truncated,
  Price,
  Quantity,
  Fee,
  Count,
}

/**
 * One account trading a market, under Gymnasium's contract. An action at one bar's close fills at
 * the next bar's open, exactly as in a backtest, and is rewarded at that bar's close.
 *
 * @example
 * ```ts
 * import { syntheticBars, TradingEnv } from 'axon-quant';
 *
 * const env = new TradingEnv({ bars: syntheticBars({ bars: 1000 }), positions: [0, 1] });
 * env.reset({ seed: 1 });
 * const { reward, info } = env.step(1); // The second position: fully long.
 * console.log(reward, info.nav);
 * ```
 */
export class TradingEnv implements Env {
  /** The features with their fitted normalisers, the positions and the costs. */
  readonly spec: TradingSpec;
  readonly observationSpace: ObservationSpace;
  readonly actionSpace: ActionSpace;
  #handle: Binding.NativeTradingEnv | null;
  #step: (action: number) => void;
  readonly #observation: Float32Array;
  readonly #figures = new Float64Array(Slot.Count);

  constructor(options: TradingEnvOptions) {
    const { bars, rebalanceBand, ...settings } = { ...options };
    const multiplier = settings.instrument?.multiplier;
    if (multiplier !== undefined)
      settings.instrument = { ...settings.instrument, multiplier: undefined };
    const handle = new native.NativeTradingEnv(
      [bars].flat().map(barsHandle),
      toJson(settings),
      toJson({ multiplier, rebalanceBand }),
    );
    const [spec, actionSpace, size]: [TradingSpec, ActionSpace, number] = JSON.parse(
      handle.describe(),
    );
    this.#handle = handle;
    this.#observation = new Float32Array(size);
    this.#step = handle.stepper(this.#observation, this.#figures);
    this.spec = spec;
    this.observationSpace = { shape: [size] };
    this.actionSpace = actionSpace;
  }

  /** @internal */
  get handle(): Binding.NativeTradingEnv {
    if (!this.#handle) throw closedError();
    return this.#handle;
  }

  /** Starts an episode with no position. */
  reset(options?: ResetOptions): { observation: Float32Array; info: TradingInfo } {
    this.handle.reset(seedOf(options), this.#observation, this.#figures);
    return { observation: this.#observation.slice(), info: this.#info() };
  }

  /** Takes an index into the positions or, with a range of them, the weight itself. */
  step(action: number | Float32Array): TradingStep {
    try {
      this.#step(typeof action === 'number' ? action : onlyNumber(action));
    } catch (error) {
      throw translateError(error);
    }
    return {
      observation: this.#observation.slice(),
      reward: this.#figure(Slot.Reward),
      terminated: this.#figure(Slot.Terminated) === 1,
      truncated: this.#figure(Slot.Truncated) === 1,
      info: this.#info(),
    };
  }

  /** Lets go of the bars and features. Batches and learners made from it keep their own copies. */
  close(): void {
    this.#handle = null;
    this.#step = () => {
      throw closedError();
    };
  }

  #figure(slot: Slot): number {
    return this.#figures[slot] as number;
  }

  #info(): TradingInfo {
    const quantity = this.#figure(Slot.Quantity);
    return {
      market: this.#figure(Slot.Market),
      bar: this.#figure(Slot.Bar),
      time: this.#figure(Slot.Time),
      nav: this.#figure(Slot.Nav),
      cash: this.#figure(Slot.Cash),
      position: this.#figure(Slot.Position),
      targetWeight: this.#figure(Slot.Target),
      fill:
        quantity === 0
          ? null
          : { price: this.#figure(Slot.Price), quantity, fee: this.#figure(Slot.Fee) },
    };
  }
}

function onlyNumber(action: unknown): number {
  if (isArrayLike(action) && action.length === 1 && typeof action[0] === 'number') return action[0];
  throw new AxonError('INVALID_OPTION', `The action is ${String(action)}. Give one number.`);
}

/** Whether native code may step it. A subclass's own `reset` or `step` must run in JavaScript. */
export function isNativeEnv(env: unknown): env is TradingEnv {
  const { reset, step } = TradingEnv.prototype;
  return env instanceof TradingEnv && env.reset === reset && env.step === step;
}
