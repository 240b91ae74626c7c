import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { z } from 'zod';
import { Bars, loadBars } from '../data/index.js';
import { throwIfAborted } from '../errors.js';
import { TrialCount } from '../gate/trial-count.js';
import type { SearchSpace } from '../hpo/index.js';
import type { Executor } from '../jobs/job.js';
import { localExecutor } from '../jobs/local.js';
import { jobRunner } from '../jobs/run-job.js';
import { Threads } from '../jobs/threads.js';
import { createLearner } from '../learners/catalogue.js';
import { type Learner, learnerSettings } from '../learners/learner.js';
import { checkModelName, toModelName } from '../registry/names.js';
import type { RunStart } from '../runs/past-runs.js';
import type { DataRecord } from '../runs/record.js';
import { DEFAULT_HOME, RunFolder } from '../runs/run-folder.js';
import {
  type RunSettings,
  resolveSettings,
  settingsSchema,
  withoutKeys,
} from '../runs/settings.js';
import { sha256 } from '../support/files.js';
import { counted } from '../support/format.js';
import { parseOptions } from '../support/options.js';
import { version } from '../version.js';
import { checkOptions } from './check-options.js';
import type { PipelineEvent, PipelineOptions } from './options.js';
import { type Split, spanOf, splitBars } from './split.js';

const optionsSchema = settingsSchema.extend({
  data: z.union(
    [z.string().min(1), z.custom<Bars>((data) => data instanceof Bars)],
    'give Bars, or the path of a price file',
  ),
  home: z.string().min(1).default(DEFAULT_HOME),
  registry: z.string().min(1).optional(),
  name: z.string().optional(),
  threads: z.int().min(1).max(1024).default(availableParallelism),
  redis: z.string().min(1).optional(),
  keepGoing: z.boolean().optional(),
  promote: z.boolean().optional(),
  signal: z.instanceof(AbortSignal).optional(),
  onEvent: z.instanceof(Function).optional(),
  command: z.string().optional(),
});

/** A checked run, of which nothing has been written yet. */
export interface Plan extends Split {
  id: string;
  name: string;
  home: string;
  folder: RunFolder;
  trialCount: TrialCount;
  settings: RunSettings;
  learner: Learner;
  /** The parameters that the settings leave open. */
  space: SearchSpace;
  market: Bars;
  data: DataRecord;
  threads: Threads;
  redis: string | undefined;
  signal: AbortSignal | undefined;
  emit(event: PipelineEvent): void;
}

export interface Run extends Plan {
  executor: Executor;
}

/** JSON in which the order of keys carries no meaning. */
export function canonical(value: unknown): string {
  return JSON.stringify(value, (_, item: unknown) => {
    if (item === null || typeof item !== 'object' || Array.isArray(item)) return item;
    return Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)));
  });
}

export function defaultName(bars: Bars, path: string | undefined): string {
  const stem = path && basename(path).replace(/(\.[a-z][a-z0-9]*){1,2}$/i, '');
  return toModelName(stem || bars.symbol || 'model');
}

/**
 * Finds every fault in the options and the data that can be found without training. `purpose` sets
 * other work apart from the run with the same options, which must not take over its results.
 */
export async function planRun(options: PipelineOptions, purpose?: string): Promise<Plan> {
  const { data, home, threads, redis, signal, ...rest } = parseOptions(
    optionsSchema,
    options,
    'runPipeline',
  );
  throwIfAborted(signal);
  const settings = resolveSettings(rest);
  const bars = typeof data === 'string' ? await loadBars(data, { signal }) : data;
  const path = typeof data === 'string' ? data : undefined;
  const name = checkModelName(rest.name ?? defaultName(bars, path));
  const { development, folds } = splitBars(bars, settings);
  const learner = await createLearner(learnerSettings(settings));
  const fixed = { ...learner.fixed, ...settings.params };
  const space = withoutKeys(settings.search.space ?? learner.space, fixed);
  await checkOptions({ learner, space, settings, development, folds });

  const source = learner.codeHash;
  // Samplers draw the parameters in order, so here the order of keys does carry meaning.
  const searched = Object.keys(space);
  const identity = { version, data: bars.hash, settings, searched, source, purpose };
  const id = sha256(canonical(identity)).slice(0, 12);
  return {
    id,
    name,
    home,
    folder: RunFolder.of(home, id),
    trialCount: new TrialCount(home, id, development),
    settings,
    learner,
    space,
    market: bars,
    development,
    folds,
    data: {
      symbol: bars.symbol,
      hash: bars.hash,
      bars: bars.length,
      periodsPerYear: bars.periodsPerYear,
      development: spanOf(bars, { start: 0, end: development.length }),
      holdout: spanOf(bars, { start: development.length, end: bars.length }),
      warnings: [...bars.warnings],
    },
    threads: new Threads(threads),
    redis,
    signal,
    emit: (event) => options.onEvent?.(event),
  };
}

async function connectExecutor({ learner, redis, threads, emit }: Plan): Promise<Executor> {
  const onNotice = (message: string): void => emit({ type: 'notice', message });
  if (redis && !learner.codeHash) {
    const { RedisExecutor } = await import('../jobs/redis/index.js');
    return RedisExecutor.connect({ url: redis, onNotice });
  }
  if (redis) onNotice('A strategy from a module runs on this machine: workers take no code.');
  return localExecutor(threads, jobRunner(learner));
}

async function recordData({ folder, name, settings, data, emit }: Plan): Promise<void> {
  if (folder.has('settings.json')) {
    await folder.read('settings.json');
    emit({ type: 'notice', message: `Using the work already in ${folder.root}.` });
  } else {
    const startedAt = new Date().toISOString();
    const start: RunStart = { startedAt, name, dataHash: data.hash, settings };
    await folder.write('settings.json', start);
  }
  await folder.write('data.json', data);
  const day = (time: string): string => time.replace(/T.*/, '');
  const summary = `${counted(data.bars, 'bar')}, ${day(data.development.from)} to ${day(data.holdout.to)}; holdout from ${day(data.holdout.from)}`;
  emit({ type: 'step', step: 'data', summary });
}

/** Does step 1, then `steps`, with an executor that is closed however they end. */
export async function withRun<T>(plan: Plan, steps: (run: Run) => Promise<T>): Promise<T> {
  const executor = await connectExecutor(plan);
  try {
    await recordData(plan);
    return await steps({ ...plan, executor });
  } finally {
    await executor.close();
  }
}
