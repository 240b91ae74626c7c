import { AxonError, messageOf } from '../../errors.js';
import { firstFront } from '../../hpo/dominance.js';
import type { Study } from '../../hpo/index.js';
import type { LearnerRecord, SearchRecord } from '../../runs/record.js';
import { WINNER_FILE, type Winner } from '../../runs/winner.js';
import { counted, fixed, percent } from '../../support/format.js';
import { probabilityOfOverfitting } from '../../walk-forward/index.js';
import type { Run } from '../run.js';
import { holdContest } from '../search/contest.js';
import { simplestOfTheBest } from '../search/simplest.js';
import { EntrantStudy, type ScoredTrial, SearchState } from '../search/trials.js';

export interface SearchOutcome {
  record: SearchRecord;
  winner: Winner;
  /** The winner's. */
  study: Study;
  warnings: string[];
}

/** An entrant's trials, numbered on from those of the entrants before it. */
interface Entry {
  name: string | null;
  study: Study;
  trials: ScoredTrial[];
  best: ScoredTrial | undefined;
}

async function entriesOf(studies: readonly EntrantStudy[]): Promise<Entry[]> {
  const entries: Entry[] = [];
  let first = 0;
  for (const entrantStudy of studies) {
    const { entrant, study } = entrantStudy;
    const own = await entrantStudy.finishedTrials();
    const trials = own.map((trial) => ({ ...trial, number: first + trial.number }));
    const bestNumber = study.best?.number;
    const best = trials[own.findIndex(({ number }) => number === bestNumber)];
    entries.push({ name: entrant.name, study, trials, best });
    first += study.trials.length;
  }
  return entries;
}

function varianceOf(values: readonly number[]): number | null {
  if (values.length < 2) return null;
  const mean = values.reduce((sum, value) => sum + value) / values.length;
  return values.reduce((sum, value) => sum + (value - mean) ** 2, 0) / (values.length - 1);
}

function describeLearner({ name, trials, best }: Entry): LearnerRecord[] {
  if (name === null) return [];
  const error = best ? null : (trials.find(({ error }) => error)?.error ?? null);
  const { number = null, sharpe = null, maxDrawdown = null } = best ?? {};
  return [{ name, trials: trials.length, best: number, sharpe, maxDrawdown, error }];
}

function describeSearch(
  run: Run,
  entries: readonly Entry[],
  winner: { number: number; study: Study },
): SearchRecord {
  const trials = entries.flatMap((entry) => entry.trials);
  const complete = trials.filter(({ state }) => state === 'complete');
  // As in the study, a trial that never traded stands at 0.
  const sharpes = trials.filter(({ state }) => state !== 'failed').map(({ sharpe }) => sharpe ?? 0);
  const scores = complete.map(({ number, sharpe, maxDrawdown }) => ({
    number,
    losses: [-(sharpe ?? 0), maxDrawdown ?? 0],
  }));
  const learners = entries.flatMap(describeLearner);
  const annual = Math.sqrt(run.development.periodsPerYear);
  return {
    trials: trials.map(({ returns: _, ...trial }) => trial),
    front: firstFront(scores)
      .map(({ number }) => number)
      .sort((a, b) => a - b),
    winner: winner.number,
    importances: winner.study.importances(),
    trialVariance: varianceOf(sharpes.map((sharpe) => sharpe / annual)),
    pbo: probabilityOfOverfitting({ returns: complete.flatMap(({ returns }) => returns ?? []) }),
    ...(learners.length > 0 && { learners }),
  };
}

function warningsAbout({ learners = [] }: SearchRecord): string[] {
  const untried = learners.filter(({ trials }) => trials === 0).map(({ name }) => name);
  const failed = learners.filter(({ error }) => error !== null);
  return [
    ...(untried.length > 0
      ? [`There were too few trials to try ${untried.join(', ')}. Give more (--trials).`]
      : []),
    ...failed.map(({ name, error }) => `Every trial of ${name} failed, the first with: ${error}`),
  ];
}

function everyTrialFailed(entries: readonly Entry[], firstFailure: unknown): AxonError {
  const code = firstFailure instanceof AxonError ? firstFailure.code : 'JOB_FAILED';
  const stored = entries.flatMap(({ trials }) => trials).find(({ error }) => error)?.error;
  const message = `No trial of the search finished. The first failed with: ${messageOf(firstFailure ?? stored)}`;
  return new AxonError(code, message, { cause: firstFailure });
}

async function runStudies(run: Run, state: SearchState): Promise<EntrantStudy[]> {
  const { entrants, learner, settings } = run;
  const studies: EntrantStudy[] = [];
  for (const entrant of entrants) studies.push(await EntrantStudy.open(run, state, entrant));
  if (learner.contest && studies.length > 1) {
    return holdContest(run, state, learner.contest, studies);
  }
  await state.settle(studies.map((only) => only.runTrials(only.hasChoices ? settings.trials : 1)));
  return studies;
}

/** Step 3. */
export async function search(run: Run): Promise<SearchOutcome> {
  const { entrants, folder, settings } = run;
  const hasChoices = entrants.length > 1 || Object.keys(entrants[0]?.space ?? {}).length > 0;
  const state = new SearchState(run, hasChoices ? settings.trials : 1);
  const entries = await entriesOf(await runStudies(run, state));
  const best = simplestOfTheBest(
    entries.flatMap(({ name, study, best }) => (best ? { ...best, name, study } : [])),
  );
  if (!best) throw everyTrialFailed(entries, state.firstFailure);

  const record = describeSearch(run, entries, best);
  await run.trialCount.record({ trials: record.trials.length });
  const winner: Winner = {
    params: best.params,
    sharpe: best.sharpe,
    maxDrawdown: best.maxDrawdown,
    trials: record.trials.length,
    trialVariance: record.trialVariance,
    pbo: record.pbo,
    runId: run.id,
    dataHash: run.data.hash,
    settings,
  };
  await folder.write(WINNER_FILE, winner);

  const count = (state: string): number => record.trials.filter((t) => t.state === state).length;
  const failed = count('failed') > 0 ? `, ${count('failed')} failed` : '';
  const subject = best.name ? `the winner, ${best.name},` : 'the best';
  const summary = `${counted(winner.trials, 'trial')}, ${count('pruned')} pruned${failed}; ${subject} has Sharpe ${fixed(winner.sharpe)}, drawdown ${percent(winner.maxDrawdown)}`;
  run.emit({ type: 'step', step: 'search', summary });
  return { record, winner, study: best.study, warnings: warningsAbout(record) };
}
