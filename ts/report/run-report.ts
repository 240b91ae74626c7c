import type { RunRecord, RunSeries, SearchRecord } from '../runs/record.js';
import { POLICY } from '../runs/settings.js';
import { counted } from '../support/format.js';
import { renderPage, type Section } from './page.js';
import { auditSection } from './sections/audit.js';
import { costSection, costsInBrief } from './sections/costs.js';
import { learnerSection } from './sections/learners.js';
import { equityPanel, metricsPanel, monthlyPanel, positionPanel } from './sections/performance.js';
import { exposurePanel, profitPanels } from './sections/portfolio.js';
import { provenanceSection } from './sections/provenance.js';
import { type SearchView, searchPanels, tally } from './sections/search.js';
import { tradePanels } from './sections/trades.js';
import { trainingSection } from './sections/training.js';
import { period, validationSection } from './sections/validation.js';
import { verdict } from './sections/verdict.js';
import { trackOfRun } from './track.js';

const LEARNER_NAMES = new Map([
  [POLICY, 'PPO policy'],
  ['linear', 'Linear model'],
  ['trees', 'Boosted trees'],
  ['average', 'Average of the leaders'],
]);

function performanceSection(record: RunRecord, series: RunSeries): Section {
  const { validation, backtest } = record;
  const track = trackOfRun(record, series);
  return {
    title: 'Performance',
    lead: [
      'Out of sample and after costs: the test folds end to end',
      backtest ? ', then the final model on the holdout.' : '. The holdout is unspent.',
      ' The search chose its winner on those folds, so they flatter it; the gate allows for that.',
    ],
    body: [
      equityPanel(track),
      metricsPanel([
        ['Test folds: strategy', validation.metrics],
        ['Test folds: buy-and-hold', validation.buyAndHold],
        ['Test folds: always long', validation.portfolio?.benchmark],
        ['Holdout: strategy', backtest?.metrics],
        ['Holdout: buy-and-hold', backtest?.buyAndHold],
        ['Holdout: always long', backtest?.portfolio?.benchmark],
      ]),
      track.close && positionPanel(track),
      exposurePanel(track),
      monthlyPanel(track),
    ],
  };
}

function searchSection(search: SearchRecord): Section {
  const view: SearchView = {
    ...search,
    objectives: [
      { label: 'Sharpe', unit: 'ratio', maximize: true },
      { label: 'Drawdown', unit: 'percent', maximize: false },
    ],
    trials: search.trials.map((trial) => ({ ...trial, values: [trial.sharpe, trial.maxDrawdown] })),
  };
  return {
    title: 'Search',
    lead: `${tally(view)} Each was scored by walk-forward on the development data.`,
    body: searchPanels(view),
  };
}

function instrumentSection({ data, validation, backtest }: RunRecord): Section | null {
  if (!data.instruments || !validation.portfolio) return null;
  return {
    title: 'Instruments',
    lead: 'Where the profit came from, after costs and with dividends. Each test fold began with the starting cash, and the folds are added up.',
    body: profitPanels([
      { label: 'Test folds', instruments: validation.portfolio.instruments },
      ...(backtest?.portfolio
        ? [{ label: 'Holdout', instruments: backtest.portfolio.instruments }]
        : []),
    ]),
  };
}

/** The runs of release 1 name no learner. */
function strategyName({ settings, search, learner = settings.strategy }: RunRecord): string {
  const name = LEARNER_NAMES.get(learner) ?? `Rule ${learner}`;
  const rivals = search.learners?.filter((rival) => rival.name !== 'average');
  return rivals ? `${name}, chosen among ${counted(rivals.length, 'learner')}` : name;
}

/** A run's `report.html`: one page that needs no network. */
export function renderRunReport(record: RunRecord, series: RunSeries): string {
  const { data } = record;
  const whole = period({ from: data.development.from, to: data.holdout.to });
  const breadth = data.instruments ? [counted(data.instruments.length, 'instrument')] : [];
  return renderPage({
    title: data.symbol ?? record.name,
    subtitle: [
      strategyName(record),
      ...breadth,
      counted(data.bars, 'bar'),
      whole,
      costsInBrief(record.account.costs),
    ],
    version: record.axonVersion,
    opening: verdict(record),
    sections: [
      performanceSection(record, series),
      instrumentSection(record),
      validationSection(record),
      learnerSection(record),
      auditSection(record),
      costSection(record),
      series.holdout && {
        title: 'Trades',
        lead: 'On the holdout.',
        body: tradePanels(series.holdout),
      },
      searchSection(record.search),
      trainingSection(series.training),
      provenanceSection(record),
    ],
  });
}
