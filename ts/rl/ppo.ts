import { z } from 'zod';
import { isNativeEnv } from '../env/trading-env.js';
import type { Env, VecEnv } from '../env/types.js';
import { AsyncVecEnv, SyncVecEnv } from '../env/vec-env.js';
import { AxonError, throwIfAborted } from '../errors.js';
import { Model, type PpoSettings } from '../model/index.js';
import { type Binding, cancellable, native, toJson } from '../native/index.js';
import { parseOptions } from '../support/options.js';
import { TrainingLog } from './log.js';
import {
  DEFAULT_TIMESTEPS,
  type LearnOptions,
  type LearnResult,
  type PpoOptions,
  type TrainingProgress,
} from './options.js';
import { ScriptRollouts } from './script-rollouts.js';

/** How long native training goes on, if no callback waits, before its figures are collected. */
const UNATTENDED_SECONDS = 1;

const ppoSchema = z.looseObject({
  model: z
    .custom<Model>((model) => model instanceof Model, 'give a Model, as from loadModel')
    .optional(),
});

const learnSchema = z.strictObject({
  timesteps: z.int().min(1).default(DEFAULT_TIMESTEPS),
  signal: z.instanceof(AbortSignal).optional(),
  onProgress: z
    .custom<LearnOptions['onProgress']>((value) => typeof value === 'function', 'give a function')
    .optional(),
  logFile: z.string().min(1).optional(),
});

/** The vector instructions in use: `AXON_SIMD`, or else the widest that the processor has. */
export function simdPath(): 'avx512' | 'avx2' | 'neon' | 'scalar' {
  return native.simdPath() as ReturnType<typeof simdPath>;
}

/**
 * Proximal policy optimisation, with discrete or continuous actions.
 *
 * @example
 * ```ts
 * import { PPO, syntheticBars, TradingEnv } from 'axon-quant';
 *
 * const ppo = new PPO(new TradingEnv({ bars: syntheticBars({ bars: 5000 }) }), { seed: 1 });
 * await ppo.learn({ timesteps: 50_000 });
 * await ppo.model.save('model.zip');
 * ```
 */
export class PPO {
  /** The options, with every default filled in. */
  readonly settings: Readonly<PpoSettings>;
  readonly #handle: Binding.NativePpo;
  readonly #scripted: ScriptRollouts | undefined;
  #model: Model | undefined;
  #isLearning = false;
  #isUpdating = false;

  /**
   * Trading environments are copied, and then stepped natively. Your own are stepped as they are,
   * on this thread.
   */
  constructor(env: Env | VecEnv, options: PpoOptions = {}) {
    const { model, ...rest } = parseOptions(ppoSchema, options, 'PPO');
    const [json, from] = [toJson(rest), model?.handle];
    const batch = nativeBatchOf(env);
    if (isNativeEnv(env)) {
      this.#handle = native.NativePpo.onMarket(env.handle, json, from);
    } else if (batch) {
      this.#handle = native.NativePpo.onBatch(batch, json, from);
    } else {
      this.#scripted = new ScriptRollouts(asVecEnv(env), json, from);
      this.#handle = this.#scripted.handle;
    }
    this.settings = Object.freeze(JSON.parse(this.#handle.settings()));
  }

  /** The checkpoint that has done best on validation or, without validation, the latest. */
  get model(): Model {
    if (this.#isUpdating) {
      throw new AxonError(
        'INVALID_STATE',
        'The model is being trained. Read it in onProgress, or await learn() first.',
      );
    }
    this.#model ??= Model.wrap(this.#handle.model());
    return this.#model;
  }

  /** Trains for some more steps. Two calls end where one call for their sum would. */
  async learn(options: LearnOptions = {}): Promise<LearnResult> {
    const { timesteps, logFile, ...control } = parseOptions(learnSchema, options, 'learn');
    throwIfAborted(control.signal);
    if (this.#isLearning) {
      throw new AxonError(
        'INVALID_STATE',
        'This learner is training already. Await learn() first.',
      );
    }
    this.#isLearning = true;
    let log: TrainingLog | undefined;
    try {
      if (logFile) log = await TrainingLog.open(logFile, { append: this.#handle.timesteps() > 0 });
      this.#handle.aim(timesteps);
      return await this.#iterate(control, log);
    } finally {
      this.#isLearning = false;
      await log?.close();
    }
  }

  /** Writes `model` as a `model.zip`, from which training can go on. */
  async save(path: string): Promise<void> {
    await this.model.save(path);
  }

  async #iterate(
    { signal, onProgress }: LearnOptions,
    log: TrainingLog | undefined,
  ): Promise<LearnResult> {
    const [start, before] = [performance.now(), this.#handle.timesteps()];
    for (;;) {
      await this.#scripted?.collect(this.settings.nSteps, signal);
      const last = await this.#advance(onProgress ? 0 : UNATTENDED_SECONDS, signal, log);
      const stopped = (await onProgress?.({ ...last })) === false;
      if (stopped || this.#handle.isDone()) {
        const durationMs = performance.now() - start;
        const stepsPerSecond = ((last.timesteps - before) / durationMs) * 1000;
        return { ...last, stepsPerSecond, durationMs, stopped };
      }
    }
  }

  /** Runs one iteration or more. Those that came before a failure reach the log too. */
  async #advance(
    seconds: number,
    signal: AbortSignal | undefined,
    log: TrainingLog | undefined,
  ): Promise<TrainingProgress> {
    let news: TrainingProgress[];
    this.#model = undefined;
    this.#isUpdating = true;
    try {
      await cancellable(signal, (token) => this.#handle.advance(token, seconds));
    } finally {
      this.#isUpdating = false;
      news = JSON.parse(this.#handle.takeNews());
      await log?.write(news);
    }
    return news.at(-1) as TrainingProgress;
  }
}

/** A subclass that overrides `step` or `reset` must have them called, so it has no native batch. */
function nativeBatchOf(env: unknown): Binding.NativeVecEnv | null {
  if (!(env instanceof SyncVecEnv || env instanceof AsyncVecEnv)) return null;
  const { step, reset } = (env instanceof SyncVecEnv ? SyncVecEnv : AsyncVecEnv).prototype;
  return env.step === step && env.reset === reset ? env.handle : null;
}

function asVecEnv(env: Env | VecEnv): VecEnv {
  if (typeof env?.step !== 'function') {
    throw new AxonError(
      'INVALID_OPTION',
      'PPO needs an environment: a TradingEnv, a VecEnv or an Env of your own.',
    );
  }
  return 'numEnvs' in env ? env : new SyncVecEnv([env]);
}
