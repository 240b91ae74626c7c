import { availableParallelism } from 'node:os';
import { basename } from 'node:path';
import { z } from 'zod';
import { type Market, Universe } from '../data/index.js';
import { isMarket } from '../data/market.js';
import { loadMarket } from '../data/universe-files.js';
import { throwIfAborted } from '../errors.js';
import { TrialCount } from '../gate/trial-count.js';
import type { Executor } from '../jobs/job.js';
import { localExecutor } from '../jobs/local.js';
import { jobRunner } from '../jobs/run-job.js';
import { Threads } from '../jobs/threads.js';
import { createLearner, settingsFor } from '../learners/catalogue.js';
import { type Learner, learnerSettings } from '../learners/learner.js';
import { checkModelName, toModelName } from '../registry/names.js';
import type { RunStart } from '../runs/past-runs.js';
import type { DataRecord } from '../runs/record.js';
import { DEFAULT_HOME, RunFolder } from '../runs/run-folder.js';
import { type RunSettings, settingsSchema } from '../runs/settings.js';
import { sha256 } from '../support/files.js';
import { counted, isoTime } from '../support/format.js';
import { parseOptions } from '../support/options.js';
import { version } from '../version.js';
import { checkOptions } from './check-options.js';
import type { PipelineEvent, PipelineOptions } from './options.js';
import { type Entrant, entrantsOf } from './search/entrants.js';
import { type Split, spanOf, splitMarket } from './split.js';
import { decidesAsBefore } from './stale-work.js';

export const marketSchema = z.union(
  [z.string().min(1), z.custom<Market>(isMarket)],
  'give Bars, a Universe, or the path of a price file or folder',
);

const optionsSchema = settingsSchema.extend({
  data: marketSchema,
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
  entrants: Entrant[];
  market: Market;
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

export function defaultName(market: Market, path: string | undefined): string {
  const stem = path && basename(path).replace(/(\.[a-z][a-z0-9]*){1,2}$/i, '');
  return toModelName(stem || (market instanceof Universe ? 'universe' : market.symbol) || 'model');
}

export async function marketOf(data: Market | string, signal?: AbortSignal): Promise<Market> {
  return typeof data === 'string' ? loadMarket(data, { signal }) : data;
}

function describeData(market: Market, developmentBars: number): DataRecord {
  const { hash, length: bars, periodsPerYear } = market;
  return {
    symbol: market instanceof Universe ? null : market.symbol,
    ...{ hash, bars, periodsPerYear },
    development: spanOf(market, { start: 0, end: developmentBars }),
    holdout: spanOf(market, { start: developmentBars, end: bars }),
    ...(market instanceof Universe && {
      instruments: market.instruments.map(({ symbol, bars, first, last }) => ({
        ...{ symbol, bars },
        ...{ first: isoTime(first), last: isoTime(last) },
      })),
    }),
    warnings: [...market.warnings],
  };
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
  const market = await marketOf(data, signal);
  const settings = settingsFor(market, rest);
  const path = typeof data === 'string' ? data : undefined;
  const name = checkModelName(rest.name ?? defaultName(market, path));
  const { development, folds } = splitMarket(market, settings);
  const learner = await createLearner(learnerSettings(settings));
  const entrants = entrantsOf(learner, settings, development);
  await checkOptions({ learner, entrants, settings, development, folds });

  // Samplers draw the parameters in order, so here the order of keys does carry meaning.
  const searched = entrants.map(({ space }) => Object.entries(space));
  const source = learner.codeHash;
  // A waiver changes no figure, so adding one resumes the run and costs no trials.
  const decisive = { ...settings, gate: { ...settings.gate, waive: undefined } };
  const identity = { version, data: market.hash, settings: decisive, searched, source, purpose };
  const shared = {
    ...{ name, home, settings, learner, entrants, market, development, folds },
    data: describeData(market, development.length),
    threads: new Threads(threads),
    redis,
    signal,
    emit: (event: PipelineEvent) => options.onEvent?.(event),
  };
  // A module that decides otherwise than its stored work shows moves on to a run of its own.
  for (let revision = 0; ; revision++) {
    const id = sha256(canonical({ ...identity, revision: revision || undefined })).slice(0, 12);
    const folder = RunFolder.of(home, id);
    const plan = { ...shared, id, folder, trialCount: new TrialCount(home, id, development) };
    if (await decidesAsBefore(plan)) return plan;
  }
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
  const breadth = data.instruments ? `${counted(data.instruments.length, 'instrument')}, ` : '';
  const summary = `${breadth}${counted(data.bars, 'bar')}, ${day(data.development.from)} to ${day(data.holdout.to)}; holdout from ${day(data.holdout.from)}`;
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
