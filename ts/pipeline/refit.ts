import { mkdtemp, rm } from 'node:fs/promises';
import { availableParallelism, tmpdir } from 'node:os';
import { join } from 'node:path';
import { z } from 'zod';
import { marketTags } from '../data/cadence.js';
import { type Market, Universe } from '../data/index.js';
import { AxonError } from '../errors.js';
import { loadModel } from '../inference/index.js';
import { builtInLearner, LEARNERS } from '../learners/catalogue.js';
import { learnerSettings } from '../learners/learner.js';
import type { Model, PortfolioFeature } from '../model/index.js';
import { type ModelRegistry, type ModelVersion, openRegistry } from '../registry/index.js';
import type { ValidationRecord } from '../runs/record.js';
import { DEFAULT_HOME, RunFolder } from '../runs/run-folder.js';
import { accountOf, type RunSettings, resolveSettings, settingsSchema } from '../runs/settings.js';
import { isoTime } from '../support/format.js';
import { parseOptions } from '../support/options.js';
import { canonical, marketOf, marketSchema } from './run.js';
import { columnTags, extraColumns, isSameColumn, whyAnotherMarket } from './same-market.js';

/** Which version to train again, and on what. */
export interface RefitOptions {
  /** The model whose production version is the parent. */
  name: string;
  /** Bars, a universe, or the path of either, up to the newest bar. */
  data: Market | string;
  /** Default `.axon`. */
  home?: string;
  /** A folder or `s3://bucket/prefix`. Default `registry` under `home`. */
  registry?: string;
  /** Default: all cores. */
  threads?: number;
  signal?: AbortSignal;
}

/** The new version, in staging. */
export interface RefitResult extends ModelVersion {
  parent: number;
  warnings: string[];
}

const optionsSchema = z.strictObject({
  name: z.string(),
  data: marketSchema,
  home: z.string().min(1).default(DEFAULT_HOME),
  registry: z.string().min(1).optional(),
  threads: z.int().min(1).max(1024).default(availableParallelism),
  signal: z.instanceof(AbortSignal).optional(),
});

const EVIDENCE = ['validation.json', 'backtest.json'];

function cannotRefit({ name, version }: ModelVersion, why: string): AxonError {
  return new AxonError('INVALID_STATE', `${name} version ${version} cannot be refitted: ${why}`);
}

function frozenSettings(parent: ModelVersion, market: Market): RunSettings {
  const stored = settingsSchema.safeParse(parent.hyperparameters).data;
  if (!stored?.strategy || !parent.files.some(({ name }) => name === 'validation.json')) {
    throw cannotRefit(parent, 'no run registered it, so its settings are unknown. Use `axon run`.');
  }
  if (!LEARNERS.has(stored.strategy) || parent.files[0]?.name.endsWith('.json')) {
    throw cannotRefit(parent, 'it is a rule or a module, and has no weights to train.');
  }
  if (market instanceof Universe && !stored.sizing) {
    throw cannotRefit(parent, 'it trades one instrument. Choose that one with --symbol.');
  }
  return resolveSettings(stored);
}

async function validationOf(
  registry: ModelRegistry,
  { name, version }: ModelVersion,
): Promise<ValidationRecord> {
  const bytes = await registry.readArtifact(name, version, { file: 'validation.json' });
  return JSON.parse(new TextDecoder().decode(bytes));
}

interface Read {
  name: string;
  /** All that defines the feature but its fitted centre and scale, which a refit renews. */
  definition: string;
  /** The extra column that it reads, if any. */
  column?: string;
}

function featuresOf(model: Model | undefined, columns: ReadonlySet<string>): Read[] {
  const spec = model?.manifest.portfolio ?? model?.manifest.trading?.observation;
  const features: readonly (PortfolioFeature & { name: string })[] = spec?.features ?? [];
  return features.map(({ name, normalizer, ...rest }) => {
    const { type, window } =
      typeof normalizer === 'string' ? { type: normalizer } : { ...normalizer };
    const source = Object(rest.source);
    const column = [rest.source, source.name, source.column].find((text) => columns.has(text));
    return { name, definition: canonical({ ...rest, type, window }), column };
  });
}

/** Default features follow the data's columns, so the same settings can read what no gate has seen. */
async function whyOtherFeatures(
  model: Model | undefined,
  market: Market,
  registry: ModelRegistry,
  parent: ModelVersion,
): Promise<string | null> {
  const { version } = parent;
  const columns = extraColumns(market);
  const before = await loadModel(await registry.readArtifact(parent.name, version));
  const [tested, read] = [featuresOf(before, columns), featuresOf(model, columns)];
  for (const { name, definition } of read) {
    // The members of an average may each have a feature of this name.
    const earlier = tested.filter((feature) => feature.name === name);
    if (earlier.length === 0) {
      return `it reads "${name}" and version ${version} did not (choose the columns with --extra)`;
    }
    if (!earlier.some((feature) => feature.definition === definition)) {
      return `its feature "${name}" is not computed as that of version ${version} was`;
    }
  }
  const lost = tested.find(({ name }) => !read.some((feature) => feature.name === name));
  if (lost) return `version ${version} read "${lost.name}" and it does not`;
  const changed = [...new Set(read.flatMap(({ column }) => column ?? []))].find(
    (column) => !isSameColumn(market, column, parent),
  );
  if (changed === undefined) return null;
  return `it reads the column "${changed}", whose earlier values are not those that version ${version} had`;
}

/**
 * Trains the production version's settings again on newer bars, as its folds were trained. It adds
 * no trial. The new version inherits the verdict only on the same market, with the same features.
 */
export async function refit(options: RefitOptions): Promise<RefitResult> {
  const { name, home, threads, signal, ...rest } = parseOptions(optionsSchema, options, 'refit');
  const registry = openRegistry(rest.registry ?? join(home, 'registry'));
  const parent = await registry.getProduction(name);
  if (!parent) {
    throw new AxonError(
      'NOT_FOUND',
      `${name} has no version in production. Promote one: axon registry promote ${name} VERSION.`,
    );
  }
  const market = await marketOf(rest.data, signal);
  const settings = frozenSettings(parent, market);
  const { folds, seeds } = await validationOf(registry, parent);
  const { start = 0, end = 0 } = folds.at(-1)?.train ?? {};
  const window = settings.validation.mode === 'rolling' ? end - start : market.length;
  const train = { start: Math.max(market.length - window, 0), end: market.length };
  const [account, seed] = [accountOf(settings), seeds.find(({ gated }) => gated)?.seed ?? 0];
  const request = { market, train, params: settings.params, account, seed, threads, signal };
  const fitted = await builtInLearner(learnerSettings(settings)).fit(request);

  const difference =
    (await whyAnotherMarket(market, parent, home)) ??
    (await whyOtherFeatures(fitted.model, market, registry, parent));
  const until = isoTime(market.time.at(-1) as number);
  const warnings = [
    difference &&
      `The new version has no verdict of its own, since ${difference}. Test it with \`axon run\`.`,
    train.end - train.start < end - start &&
      `It was trained on ${train.end - train.start} bars, and the last fold on ${end - start}. Give the whole history, not only the newest bars.`,
    parent.tags.nonMembers !== undefined &&
      !(market instanceof Universe && market.hasMembers) &&
      `Version ${parent.version} was tested with a table of members, and the new one was trained without. Give it with --members.`,
    Date.parse(until) < Date.parse(parent.tags.dataUntil ?? '') &&
      `The data ends at ${until}, before that of version ${parent.version} (${parent.tags.dataUntil}).`,
  ].filter((warning) => typeof warning === 'string');

  const folder = new RunFolder(await mkdtemp(join(tmpdir(), 'axon-refit-')));
  try {
    const { files } = await fitted.save(folder, account);
    const evidence = await Promise.all(
      parent.files
        .filter((file) => EVIDENCE.includes(file.name))
        .map(async ({ name: file }) => ({
          name: file,
          content: await registry.readArtifact(name, parent.version, { file }),
        })),
    );
    const { run: _, ...ownTags } = parent.tags;
    const version = await registry.register(
      name,
      [...files.map((file) => folder.path(file)), ...evidence],
      {
        description: `Version ${parent.version}, refitted on bars up to ${until}.`,
        metrics: difference ? {} : parent.metrics,
        caveats: difference ? [] : parent.caveats,
        hyperparameters: parent.hyperparameters,
        dataHash: market.hash,
        gitCommit: parent.gitCommit,
        tags: {
          ...(difference ? ownTags : parent.tags),
          ...marketTags(market),
          ...columnTags(market),
          ...{ parent: String(parent.version), dataBars: String(market.length), dataUntil: until },
        },
        // Other bars are no way out of a rejection.
        verdict: difference && parent.verdict === 'passed' ? null : parent.verdict,
        idempotencyKey: `refit-${parent.version}-${market.hash}`,
      },
    );
    return { ...version, parent: parent.version, warnings };
  } finally {
    await rm(folder.root, { recursive: true, force: true });
  }
}
