// Which learner won, and what its forecasts rest on.
import { correlationByHorizon } from '../../runs/insight.js';
import type { InsightRecord, LearnerRecord, RunRecord } from '../../runs/record.js';
import { counted } from '../../support/format.js';
import { format } from '../format.js';
import { type Content, type Html, html } from '../html.js';
import type { Section } from '../page.js';
import { type Bar, barList, columns, panel, signed, table } from '../widgets.js';

const MOST_FEATURES = 30;

function rivalPanel(learners: LearnerRecord[], winner: string): Html {
  const name = (learner: LearnerRecord): string =>
    learner.name === winner ? `${learner.name} (chosen)` : learner.name;
  const bar = (learner: LearnerRecord): Bar => ({
    label: name(learner),
    value: learner.sharpe,
    tone: learner.name === winner ? undefined : 'faint',
  });
  const row = (learner: LearnerRecord): Content[] => [
    name(learner),
    format(learner.trials, 'count'),
    learner.best ?? 'none',
    signed(learner.sharpe, 'ratio'),
    format(learner.maxDrawdown, 'percent'),
  ];
  const failures = learners.map(
    ({ name, error }) => error && html`<br>${name} failed: ${error.slice(0, 500)}`,
  );
  return panel(
    'Learners side by side',
    [
      barList(learners.map(bar), 'ratio'),
      table(['Learner', 'Trials', 'Best trial', 'Sharpe', 'Max drawdown'], learners.map(row)),
    ],
    [
      "Each learner's best trial on the test folds, simplest first. A simpler one is chosen unless another beats it beyond noise.",
      failures,
    ],
  );
}

function importancePanel({ importance }: InsightRecord): Content {
  const bars = Object.entries(importance)
    .map(([label, value]): Bar => ({ label, value, tone: value < 0 ? 'accent' : undefined }))
    .sort((a, b) => (b.value ?? 0) - (a.value ?? 0));
  if (bars.length === 0) return null;
  return panel('Feature importance', barList(bars.slice(0, MOST_FEATURES), 'correlation'), [
    "How much of the forecast's correlation with later returns is lost when the feature is shuffled. Below zero, it did harm.",
    bars.length > MOST_FEATURES && ` The first ${MOST_FEATURES} of ${bars.length}.`,
  ]);
}

function correlationPanel(insight: InsightRecord): Content {
  const { correlations } = insight;
  if (correlations.length === 0) return null;
  const means = correlationByHorizon(insight);
  const horizons = means.map(({ horizon }) => horizon);
  const folds = [...new Set(correlations.map(({ fold }) => fold))].sort((a, b) => a - b);
  const bars = means.map(
    ({ horizon, value }): Bar => ({
      label: counted(horizon, 'bar'),
      value,
      tone: (value ?? 0) < 0 ? 'accent' : undefined,
    }),
  );
  const cell = (fold: number, horizon: number): Content =>
    signed(
      correlations.find((entry) => entry.fold === fold && entry.horizon === horizon)?.value,
      'correlation',
    );
  const rows = folds.map((fold) => [fold + 1, ...horizons.map((horizon) => cell(fold, horizon))]);
  return panel(
    'Correlation of the forecast with later returns',
    [
      barList(bars, 'correlation'),
      table(['Fold', ...horizons.map((horizon) => counted(horizon, 'bar'))], rows),
    ],
    'The bars are means over the folds. A real edge is small, and keeps its sign from fold to fold.',
  );
}

export function learnerSection({ search, validation, learner }: RunRecord): Section | null {
  const [{ learners }, { insight }] = [search, validation];
  if (!learners && !insight) return null;
  return {
    title: 'Model',
    lead: 'All of it is out of sample.',
    body: [
      learners && rivalPanel(learners, learner),
      insight && columns(importancePanel(insight), correlationPanel(insight)),
    ],
  };
}
