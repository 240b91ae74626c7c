import type { StrategyParams } from '../../backtest/index.js';
import { counted } from '../../support/format.js';
import { chart } from '../chart.js';
import { format, type Unit } from '../format.js';
import { type Content, type Html, html } from '../html.js';
import { barList, columns, facts, panel, signed, table } from '../widgets.js';

const MOST_ROWS = 200;

export interface Objective {
  label: string;
  unit: Unit;
  maximize: boolean;
}

interface TrialView {
  number: number;
  state: string;
  params: StrategyParams;
  /** One for each objective. */
  values: (number | null)[];
  error?: string | null;
}

/** A run's search or a study, as far as the page shows it. */
export interface SearchView {
  objectives: [Objective, ...Objective[]];
  trials: TrialView[];
  front: number[];
  winner: number | null;
  importances: Record<string, number>;
}

const score = (trial: TrialView, objective: number): number | null => {
  const value = trial.values[objective] ?? Number.NaN;
  return Number.isFinite(value) ? value : null;
};

const isComplete = ({ state }: TrialView): boolean => state === 'complete';

function paramText(value: StrategyParams[string] | undefined): string {
  if (typeof value !== 'number') return value === undefined ? '' : String(value);
  return String(Number.isInteger(value) ? value : Number(value.toPrecision(4)));
}

/** The first objective, of the trials that `belongs` picks. */
function pick(trials: TrialView[], belongs: (trial: TrialView) => boolean): (number | null)[] {
  return trials.map((trial) => (belongs(trial) ? score(trial, 0) : null));
}

function frontPanel({ objectives: [first, second], trials, front, winner }: SearchView): Content {
  if (!second) return null;
  const placed = trials
    .filter((trial) => isComplete(trial) && score(trial, 1) !== null)
    .sort((a, b) => (score(a, 1) ?? 0) - (score(b, 1) ?? 0));
  const onFront = new Set(front);
  const dots = (belongs: (number: number) => boolean): (number | null)[] =>
    pick(placed, ({ number }) => belongs(number));
  return panel(
    `Pareto front: ${first.label} against ${second.label}`,
    chart('The completed trials by their two objectives', {
      x: { ...second, values: placed.map((trial) => score(trial, 1) ?? 0) },
      unit: first.unit,
      height: 260,
      names: { label: 'Trial', values: placed.map(({ number }) => String(number)) },
      series: [
        { label: 'Others', tone: 'market', shape: 'dots', values: dots((n) => !onFront.has(n)) },
        { label: 'Front', tone: 'strategy', shape: 'dots', values: dots((n) => onFront.has(n)) },
        { label: 'Winner', tone: 'accent', shape: 'large-dots', values: dots((n) => n === winner) },
      ],
    }),
    'No completed trial beats one on the front in every objective at once.',
  );
}

function historyPanel({ objectives: [objective], trials }: SearchView): Html {
  const complete = pick(trials, isComplete);
  const pruned = pick(trials, ({ state }) => state === 'pruned');
  const better = objective.maximize ? Math.max : Math.min;
  let best: number | null = null;
  const bestSoFar = complete.map((value) => {
    if (value !== null) best = better(best ?? value, value);
    return best;
  });
  return panel(
    `History: ${objective.label} by trial`,
    chart('The first objective of each trial, in order', {
      x: { label: 'Trial', unit: 'count', values: trials.map(({ number }) => number) },
      unit: objective.unit,
      height: 260,
      series: [
        { label: 'Best', tone: 'accent', shape: 'steps', values: bestSoFar },
        { label: 'Pruned', tone: 'market', shape: 'dots', values: pruned },
        { label: 'Complete', tone: 'strategy', shape: 'dots', values: complete },
      ],
    }),
    'A pruned trial shows where it stood when it was stopped.',
  );
}

function importancePanel({ objectives: [{ label }], importances }: SearchView): Html {
  const bars = Object.entries(importances)
    .map(([name, value]) => ({ label: name, value }))
    .sort((a, b) => b.value - a.value);
  return panel(
    'Parameter importances',
    barList(bars, 'percent'),
    bars.length > 0
      ? `Each parameter's share of the variation in ${label}. A rough guide when trials are few.`
      : 'There are too few trials to tell.',
  );
}

function winnerPanel({ trials, winner }: SearchView): Content {
  const trial = trials.find(({ number }) => number === winner);
  if (!trial) return null;
  const params = Object.entries(trial.params);
  return panel(
    `Parameters of the winner, trial ${trial.number}`,
    facts(params.map(([name, value]) => [name, paramText(value)])),
    params.length === 0 && 'No parameter was searched.',
  );
}

function trialPanel({ objectives, trials }: SearchView): Html {
  const direction = objectives[0].maximize ? -1 : 1;
  const rank = (trial: TrialView): number => {
    const value = score(trial, 0);
    return value === null ? Number.MAX_VALUE : direction * value;
  };
  const shown = trials
    .toSorted((a, b) => Number(isComplete(b)) - Number(isComplete(a)) || rank(a) - rank(b))
    .slice(0, MOST_ROWS);
  const names = [...new Set(shown.flatMap(({ params }) => Object.keys(params)))];
  const row = (trial: TrialView): Content[] => [
    trial.number,
    trial.error
      ? html`<abbr title="${trial.error.slice(0, 500)}">${trial.state}</abbr>`
      : trial.state,
    ...objectives.map(({ unit }, index) => signed(score(trial, index), unit)),
    ...names.map((name) => paramText(trial.params[name])),
  ];
  return panel(
    'Trials, best first',
    table(['Trial', 'State', ...objectives.map(({ label }) => label), ...names], shown.map(row)),
    trials.length > shown.length &&
      `The best ${MOST_ROWS} of ${format(trials.length, 'count')}. The journal holds them all.`,
  );
}

/** Such as "20 trials: 14 complete, 6 pruned." */
export function tally({ trials }: SearchView): string {
  const counts = new Map<string, number>();
  for (const { state } of trials) counts.set(state, (counts.get(state) ?? 0) + 1);
  const states = [...counts].map(([state, count]) => `${format(count, 'count')} ${state}`);
  return `${counted(trials.length, 'trial')}${states.length > 0 ? ': ' : ''}${states.join(', ')}.`;
}

export function searchPanels(view: SearchView): Content {
  return [
    columns(frontPanel(view), historyPanel(view)),
    columns(importancePanel(view), winnerPanel(view)),
    trialPanel(view),
  ];
}
