import type { Contest } from '../../learners/learner.js';
import type { Run } from '../run.js';
import { openingTrials, ROUNDS, shareOut } from './budget.js';
import { EntrantStudy, type ScoredTrial, type SearchState } from './trials.js';

const MOST_AVERAGED = 3;
/** An equal share in the average would only dilute it with a learner weaker than this share of the best. */
const LEAST_SHARE_OF_BEST = 0.5;

interface Standing {
  study: EntrantStudy;
  leader: ScoredTrial;
  sharpe: number;
}

/** The studies that have a complete trial, best first. */
async function standings(studies: readonly EntrantStudy[]): Promise<Standing[]> {
  const rows: Standing[] = [];
  for (const study of studies) {
    const leader = await study.leader();
    if (leader) rows.push({ study, leader, sharpe: leader.sharpe ?? 0 });
  }
  return rows.sort((a, b) => b.sharpe - a.sharpe);
}

/**
 * Spends the run's trials on several learners: each one's starts first, then rounds among the
 * leaders, then one on their average. Returns the studies, the average's last.
 */
export async function holdContest(
  run: Run,
  state: SearchState,
  contest: Contest,
  studies: readonly EntrantStudy[],
): Promise<EntrantStudy[]> {
  const budget = run.settings.trials;
  const left = (): number => budget - studies.reduce((sum, { quota }) => sum + quota, 0);
  const play = (players: readonly EntrantStudy[], trials: readonly number[]): Promise<void> =>
    state.settle(players.map((study, place) => study.runTrials(trials[place] ?? 0)));
  const playAmongLeaders = async (trials: number, shares: readonly number[]): Promise<void> => {
    const leaders = (await standings(studies))
      .map(({ study }) => study)
      .filter(({ hasChoices }) => hasChoices)
      .slice(0, shares.length);
    await play(leaders, shareOut(trials, shares.slice(0, leaders.length)));
  };

  const forAverage = Number(budget > studies.length);
  const starts = studies.map(({ entrant }) => Math.max(entrant.starts.length, 1));
  await play(studies, openingTrials(starts, budget - forAverage));
  for (const [round, shares] of ROUNDS.entries()) {
    await playAmongLeaders(Math.ceil((left() - forAverage) / (ROUNDS.length - round)), shares);
  }
  if (forAverage === 0) return [...studies];

  const ranked = await standings(studies);
  const least = LEAST_SHARE_OF_BEST * (ranked[0]?.sharpe ?? 0);
  const members = ranked
    .filter(({ study, sharpe }) => study.hasChoices && sharpe > 0 && sharpe >= least)
    .slice(0, MOST_AVERAGED);
  if (members.length < 2) {
    await playAmongLeaders(1, [1]);
    return [...studies];
  }
  const fixed = contest.average(members.map(({ leader }) => leader.params));
  const entrant = { name: String(fixed.learner), space: {}, fixed, starts: [] };
  const average = await EntrantStudy.open(run, state, entrant);
  await play([average], [1]);
  return [...studies, average];
}
