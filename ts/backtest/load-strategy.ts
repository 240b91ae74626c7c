import { resolve } from 'node:path';
import { readText } from '../data/text.js';
import { AxonError, messageOf } from '../errors.js';
import { sha256 } from '../support/files.js';
import { checkPath, invalid } from './checks.js';
import { isStrategy } from './driver.js';
import type { StrategyParams } from './options.js';
import type { Strategy } from './strategy.js';

/** A user's strategy module. */
export interface LoadedStrategy {
  /** Absolute. */
  path: string;
  /** The module's text and its SHA-256, without what it imports. */
  source: string;
  sha256: string;
  /** The search space that it exports, in the form that `createStudy` takes. */
  space: Readonly<Record<string, object>> | null;
  /** Evaluates the module anew, so that no state is left from an earlier run. */
  create(params?: StrategyParams): Promise<Strategy>;
}

type Exports = { default?: unknown; strategy?: unknown; space?: LoadedStrategy['space'] };

function instantiate(exported: unknown, params: StrategyParams): unknown {
  if (typeof exported !== 'function') return exported;
  const isClass =
    /^class\b/.test(Function.prototype.toString.call(exported)) || isStrategy(exported.prototype);
  return isClass ? Reflect.construct(exported, [params]) : exported(params);
}

/**
 * Loads a JavaScript or TypeScript module, which runs it. It exports a strategy, or a class or
 * function that makes one from parameters, by default or as `strategy`; or the handlers by name.
 */
export async function loadStrategy(path: string): Promise<LoadedStrategy> {
  checkPath('loadStrategy', path);
  const filename = resolve(path);
  const source = await readText(filename);
  const { createJiti } = await import('jiti');
  const jiti = createJiti(filename, { fsCache: false, moduleCache: false, interopDefault: false });

  async function guarded<T>(work: () => Promise<T>): Promise<T> {
    try {
      return await work();
    } catch (cause) {
      throw new AxonError('STRATEGY_FAILED', `${path} could not be loaded: ${messageOf(cause)}`, {
        cause,
      });
    }
  }
  const evaluate = (): Promise<Exports> =>
    guarded(
      async () =>
        (await jiti.evalModule(source, { filename, async: true, forceTranspile: true })) as Exports,
    );
  const chosen = (exports: Exports): unknown => exports?.default ?? exports?.strategy ?? exports;
  const refusal = (): AxonError =>
    invalid(
      `${path} exports no strategy. Export by default an object with onBar, onBars, onQuote, onTrade or onFill, or a function that returns one.`,
    );

  const first = await evaluate();
  if (typeof chosen(first) !== 'function' && !isStrategy(chosen(first))) throw refusal();
  return {
    path: filename,
    source,
    sha256: sha256(source),
    space: first.space ?? (chosen(first) as Exports).space ?? null,
    async create(params = {}) {
      const exports = await evaluate();
      const strategy = await guarded(async () => instantiate(chosen(exports), params));
      if (!isStrategy(strategy)) throw refusal();
      return strategy;
    },
  };
}
