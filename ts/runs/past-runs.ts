import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { AxonError } from '../errors.js';
import type { Verdict } from '../registry/index.js';
import type { RegisteredModel, RunRecord } from './record.js';
import { DEFAULT_HOME, FORMAT_VERSION, namesIn, RunFolder } from './run-folder.js';
import type { RunSettings } from './settings.js';

/** The content of `settings.json`, the first file of every run. */
export interface RunStart {
  startedAt: string;
  name: string;
  dataHash: string;
  settings: RunSettings;
}

/** A run at a glance. */
export interface RunListing {
  id: string;
  runDir: string;
  /** ISO 8601. */
  startedAt: string;
  name: string;
  strategy: string;
  dataHash: string;
  /** Null for a run that was stopped, and for a search or validation alone. */
  verdict: Verdict | null;
  /** Annualised and out of sample. */
  sharpe: number | null;
  model: RegisteredModel | null;
}

/** Reads the `run.json` of a finished run's folder. */
export async function loadRun(runDir: string): Promise<RunRecord> {
  const record = await new RunFolder(runDir).read<RunRecord>('run.json');
  // Release 1 stored no learner, and had only the one that the settings name.
  const learner = record.learner ?? record.settings.strategy;
  return { ...record, learner, caveats: record.caveats ?? [], formatVersion: FORMAT_VERSION };
}

/** The runs under `home`, newest first. */
export async function listRuns(options: { home?: string } = {}): Promise<RunListing[]> {
  const { home = DEFAULT_HOME } = options;
  const listings: RunListing[] = [];
  for (const id of await namesIn(join(home, 'runs'))) {
    const folder = RunFolder.of(home, id);
    if (!folder.has('settings.json')) continue;
    const { startedAt, name, dataHash, settings } = await folder.read<RunStart>('settings.json');
    const record = folder.has('run.json') ? await loadRun(folder.root) : undefined;
    listings.push({
      id,
      runDir: folder.root,
      startedAt,
      name: record?.name ?? name,
      strategy: settings.strategy,
      dataHash,
      verdict: record?.verdict ?? null,
      sharpe: record?.validation.sharpe ?? null,
      model: record?.model ?? null,
    });
  }
  return listings.sort((a, b) => b.startedAt.localeCompare(a.startedAt));
}

/** The run with this folder or start of an id. Without either, the latest finished one. */
export async function findRun(home: string, run?: string): Promise<RunFolder> {
  if (run !== undefined && existsSync(join(run, 'settings.json'))) return new RunFolder(run);
  const matches = (await listRuns({ home })).filter(({ id, verdict }) =>
    run === undefined ? verdict !== null : id.startsWith(run),
  );
  const [first] = matches;
  if (!first) {
    const wanted = run === undefined ? 'finished run' : `run ${run}`;
    throw new AxonError('NOT_FOUND', `${home} holds no ${wanted}. \`axon runs\` lists them.`);
  }
  if (run !== undefined && matches.length > 1) {
    const ids = matches.map(({ id }) => id).join(', ');
    throw new AxonError('INVALID_OPTION', `${run} starts several ids: ${ids}. Give more of it.`);
  }
  return new RunFolder(first.runDir);
}
