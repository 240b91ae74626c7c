import { conclude } from '../gate/verdict.js';
import { listRuns } from '../runs/past-runs.js';
import type { RunRecord, ValidationRecord } from '../runs/record.js';
import { RunFolder } from '../runs/run-folder.js';
import { pickSettings, type SettingsOptions, withoutKeys } from '../runs/settings.js';
import { WINNER_FILE, type Winner } from '../runs/winner.js';
import type { PipelineOptions } from './options.js';
import { canonical, type Plan, planRun, withRun } from './run.js';
import { type SearchOutcome, search } from './steps/search.js';
import { type Finalist, validate } from './steps/validate.js';

/** Step 3 alone. `runPipeline` with the same options carries on from it. */
export async function searchAlone(
  options: PipelineOptions,
): Promise<SearchOutcome & { folder: RunFolder }> {
  const plan = await planRun(options);
  return { ...(await withRun(plan, search)), folder: plan.folder };
}

/** The winner of the latest finished search of these bars, for `strategy` if one is named. */
export async function latestWinner(
  home: string,
  wanted: { dataHash: string; strategy: string | undefined },
): Promise<Winner | undefined> {
  for (const { runDir, dataHash, strategy } of await listRuns({ home })) {
    const folder = new RunFolder(runDir);
    const matches = dataHash === wanted.dataHash && strategy === (wanted.strategy ?? strategy);
    if (matches && folder.has(WINNER_FILE)) return folder.read(WINNER_FILE);
  }
  return undefined;
}

/** The search's settings, under those that the caller gave. Tables merge key by key. */
function inherit(searched: SettingsOptions, given: SettingsOptions): SettingsOptions {
  const merged: Record<string, unknown> = { ...searched };
  for (const [key, value] of Object.entries(given)) {
    merged[key] = typeof value === 'object' ? { ...(merged[key] as object), ...value } : value;
  }
  return merged;
}

async function isOwnWinner({ folder }: Plan, { params }: Pick<Winner, 'params'>): Promise<boolean> {
  if (!folder.has(WINNER_FILE)) return false;
  return canonical((await folder.read<Winner>(WINNER_FILE)).params) === canonical(params);
}

export interface ValidationOutcome
  extends Pick<RunRecord, 'verdict' | 'summary' | 'reasons' | 'caveats'> {
  runDir: string;
  bestParams: Winner['params'];
  validation: ValidationRecord;
}

/** Step 4 alone. Other parameters or settings than a search's own count as one more trial. */
export async function validateAlone(
  options: PipelineOptions,
  choice: Winner | Pick<Winner, 'params'>,
): Promise<ValidationOutcome> {
  const winner = 'runId' in choice ? choice : undefined;
  const inherited = { ...options, ...inherit(winner?.settings ?? {}, pickSettings(options)) };
  const searched = await planRun(inherited);
  const params = { ...withoutKeys(choice.params, options.ppo), ...options.params };
  const continues = await isOwnWinner(searched, choice);
  const purpose = `validate after ${winner?.runId ?? 'no search'}`;
  const plan = continues ? searched : await planRun({ ...inherited, params }, purpose);

  const own = { params, trials: 1, trialVariance: null, pbo: null, runId: plan.id };
  // The file vouches for its search even where this home has never counted its trials.
  const finalist: Finalist = continues
    ? await plan.folder.read<Winner>(WINNER_FILE)
    : winner?.dataHash === plan.data.hash
      ? { ...winner, params, trials: winner.trials + 1 }
      : own;
  const validation = await withRun(plan, async (run) => {
    await run.trialCount.record({ trials: 1 });
    return validate(run, finalist);
  });
  const { verdict, summary, reasons, caveats } = conclude(validation, null);
  const bestParams = finalist.params;
  return { verdict, summary, reasons, caveats, runDir: plan.folder.root, bestParams, validation };
}
