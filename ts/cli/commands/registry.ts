import { AxonError } from '../../errors.js';
import { flatten } from '../../registry/compare.js';
import {
  type ModelStage,
  type ModelVersion,
  openRegistry,
  type RegisterOptions,
  type StagePeriod,
  type VersionSelector,
} from '../../registry/index.js';
import { counted, grouped } from '../../support/format.js';
import type { Context } from '../context.js';
import { EXIT } from '../exit.js';
import { print, table } from '../output.js';
import { printCaveats } from '../summaries.js';

type RegisterFlags = Pick<
  RegisterOptions,
  'description' | 'dataHash' | 'gitCommit' | 'maxFileBytes'
> & {
  tag?: Record<string, string>;
  metric?: Record<string, number>;
};

const NONE = '-';

/** Takes `2` and `v2`. The registry refuses any other word but its own two. */
function selector(text: string): VersionSelector {
  return /^v?\d+$/.test(text) ? Number(text.replace('v', '')) : (text as VersionSelector);
}

function short(hash: string | null): string {
  return hash?.slice(0, 12) ?? NONE;
}

function figure(value: number | null | undefined): string {
  return typeof value === 'number' ? String(Number(value.toPrecision(6))) : NONE;
}

function setting(value: unknown): string {
  return typeof value === 'string' ? value : JSON.stringify(value);
}

function report(context: Context, version: ModelVersion): void {
  const stage = version.stage === 'archived' ? 'archived' : `in ${version.stage}`;
  context.result(version, () => {
    print(`Version ${version.version} of ${version.name} (${short(version.sha256)}) is ${stage}.`);
    if (version.stage === 'production') printCaveats(version.caveats ?? []);
  });
}

export async function register(
  context: Context<RegisterFlags>,
  name: string,
  files: string[],
): Promise<void> {
  const { description, dataHash, gitCommit, maxFileBytes, tag, metric, param } = context.flags;
  const version = await openRegistry(context.registry).register(name, files, {
    description,
    dataHash,
    gitCommit,
    maxFileBytes,
    tags: tag,
    metrics: metric,
    hyperparameters: param,
  });
  report(context, version);
}

function transitionTo(stage: ModelStage) {
  return async (
    context: Context<{ force?: boolean; reason?: string }>,
    name: string,
    version: string,
  ): Promise<void> => {
    const { force, reason } = context.flags;
    const registry = openRegistry(context.registry);
    report(
      context,
      await registry.transitionStage(name, selector(version), stage, { force, reason }),
    );
  };
}

export const promote = transitionTo('production');
export const archive = transitionTo('archived');

export async function rollback(context: Context<{ reason?: string }>, name: string): Promise<void> {
  const { reason } = context.flags;
  report(context, await openRegistry(context.registry).rollback(name, { reason }));
}

export async function list(
  context: Context<{ stage?: ModelStage; tag?: Record<string, string> }>,
  name: string | undefined,
): Promise<void> {
  const registry = openRegistry(context.registry);
  const { stage, tag: tags } = context.flags;
  if (name === undefined && !stage && !tags) {
    const models = await registry.listModels();
    const rows = models.map((m) => [m.name, m.latest, m.production ?? NONE, m.updatedAt]);
    return context.result(models, () => {
      if (rows.length === 0) print(`No models in ${registry.storage.location}.`);
      else print(table([['model', 'latest', 'production', 'changed'], ...rows]));
    });
  }

  const names = name === undefined ? (await registry.listModels()).map((m) => m.name) : [name];
  const versions: ModelVersion[] = [];
  for (const model of names)
    versions.push(...(await registry.listVersions(model, { stage, tags })));
  const rows = versions.map((v) => [
    v.name,
    v.version,
    v.stage,
    v.verdict ?? NONE,
    short(v.sha256),
    v.createdAt,
    v.description.replace(/\s+/g, ' '),
  ]);
  const header = ['model', 'version', 'stage', 'verdict', 'sha256', 'registered', 'description'];
  context.result(versions, () =>
    print(rows.length > 0 ? table([header, ...rows]) : 'No version matches.'),
  );
}

function why({ cause, forced, reason }: StagePeriod): string {
  const what = {
    register: 'registered',
    transition: 'moved',
    rollback: 'rolled back to',
    replaced: 'replaced',
  };
  return `${what[cause]}${forced ? ', though rejected' : ''}${reason ? `: ${reason}` : ''}`;
}

export async function history(context: Context, name: string): Promise<void> {
  const periods = await openRegistry(context.registry).history(name);
  const rows = periods.map((p) => [p.from, p.until ?? 'now', p.version, p.stage, why(p)]);
  context.result(periods, () =>
    print(table([['from', 'until', 'version', 'stage', 'why'], ...rows])),
  );
}

export async function download(
  context: Context<{ file?: string }>,
  name: string,
  version: string,
  destination: string,
): Promise<void> {
  const { file } = context.flags;
  const registry = openRegistry(context.registry);
  const saved = await registry.downloadArtifact(name, selector(version), destination, { file });
  context.result(saved, () => print(saved.paths.join('\n')));
}

async function versionToShow(
  context: Context<{ at?: string }>,
  name: string,
  version: string | undefined,
): Promise<ModelVersion> {
  const registry = openRegistry(context.registry);
  const { at } = context.flags;
  if (version !== undefined) {
    if (at !== undefined)
      throw new AxonError('INVALID_OPTION', 'Give a version or --at, not both.');
    return registry.getVersion(name, selector(version));
  }
  const live = await registry.getProduction(name, { at });
  if (live || at === undefined) return live ?? registry.getVersion(name, 'latest');
  throw new AxonError(
    'NOT_FOUND',
    `No version of ${name} was in production at ${at}. \`axon registry history\` gives the times.`,
  );
}

export async function show(
  context: Context<{ at?: string }>,
  name: string,
  version?: string,
): Promise<void> {
  const shown = await versionToShow(context, name, version);
  const section = (title: string, rows: string[][]): void => {
    if (rows.length === 0) return;
    print(`\n${title}`, 'bold');
    print(table(rows));
  };
  context.result(shown, () => {
    print(`Version ${shown.version} of ${shown.name}`, 'bold');
    if (shown.description) print(shown.description);
    print(
      table([
        ['stage', shown.stage],
        ['verdict', shown.verdict ?? NONE],
        ['registered', shown.createdAt],
        ['data hash', shown.dataHash ?? NONE],
        ['git commit', shown.gitCommit ?? NONE],
      ]),
    );
    printCaveats(shown.caveats ?? []);
    section(
      'Files',
      shown.files.map((f) => [f.name, `${grouped(f.size)} B`, f.sha256]),
    );
    section(
      'Metrics',
      Object.entries(shown.metrics).map(([key, value]) => [key, figure(value)]),
    );
    section(
      'Hyperparameters',
      flatten(shown.hyperparameters).map(([k, v]) => [k, setting(v)]),
    );
    section('Tags', Object.entries(shown.tags));
  });
}

export async function compare(
  context: Context,
  name: string,
  one: string,
  other: string,
): Promise<void> {
  const found = await openRegistry(context.registry).compare(name, selector(one), selector(other));
  const { a, b } = found;
  const rows = [
    [name, `version ${a.version}`, `version ${b.version}`, 'change'],
    ['stage', a.stage, b.stage],
    ['verdict', a.verdict ?? NONE, b.verdict ?? NONE],
    ['data', short(a.dataHash), short(b.dataHash), found.sameData === false ? 'other data' : ''],
    ...found.metrics.map((m) => [m.name, figure(m.a), figure(m.b), figure(m.change)]),
    ...found.hyperparameters.map((h) => [h.name, setting(h.a ?? NONE), setting(h.b ?? NONE)]),
    ...found.files.map((f) => [f.name, short(f.a), short(f.b)]),
  ];
  context.result(found, () => print(table(rows)));
}

export async function verify(context: Context, name?: string): Promise<void> {
  const registry = openRegistry(context.registry);
  const check = await registry.verify(name);
  // A mistyped location must not pass as a sound store.
  if (check.models === 0) {
    const message = `${registry.storage.location} has no models to verify. Check the location.`;
    throw new AxonError('NOT_FOUND', message);
  }
  if (!check.ok) process.exitCode = EXIT.failed;
  context.result(check, () => {
    for (const problem of check.problems) print(problem, 'red');
    const read = [
      counted(check.models, 'model'),
      counted(check.versions, 'version'),
      counted(check.artifacts, 'file'),
    ];
    print(
      `${read.join(', ')}: ${check.ok ? 'all intact' : counted(check.problems.length, 'problem')}.`,
    );
  });
}
