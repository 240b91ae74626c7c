import type { BarSpan, FoldRecord, RunRecord, ValidationRecord } from '../../runs/record.js';
import { counted } from '../../support/format.js';
import { format } from '../format.js';
import { type Content, type Html, html } from '../html.js';
import type { Section } from '../page.js';
import { type Bar, barList, columns, facts, panel, share, signed, table } from '../widgets.js';

const PARTS = ['Training', 'Purge', 'Embargo', 'Test', 'Holdout'] as const;

const when = (iso: string): string => format(Date.parse(iso), 'time');
export const period = ({ from, to }: Pick<BarSpan, 'from' | 'to'>): string =>
  `${when(from)} to ${when(to)}`;

function timeline({ data, validation, backtest }: RunRecord): Html {
  const part = (name: (typeof PARTS)[number], span: BarSpan | null): Content =>
    span &&
    html`<i class="${name.toLowerCase()}"
      style="left:${share(span.start / data.bars)};width:${share((span.end - span.start) / data.bars)}"
      title="${name}: ${counted(span.end - span.start, 'bar')}, ${period(span)}"></i>`;
  const row = (label: string, parts: Content, result: Content): Html =>
    html`<span>${label}</span><div class="track">${parts}</div><span>${result}</span>`;
  const foldRow = (fold: FoldRecord, index: number): Html =>
    row(
      `Fold ${index + 1}`,
      [
        part('Training', fold.train),
        part('Test', fold.test),
        part('Purge', fold.purge),
        part('Embargo', fold.embargo),
      ],
      signed(fold.metrics.sharpe, 'ratio'),
    );
  const finalRow = row(
    'Final',
    [backtest && part('Training', data.development), part('Holdout', data.holdout)],
    backtest ? signed(backtest.sharpe, 'ratio') : 'unspent',
  );
  return html`<p class="key">
      ${PARTS.map((name) => html`<span><i class="${name.toLowerCase()}"></i>${name}</span>`)}
    </p>
    <div class="timeline">
      <span></span>
      <div class="ends caption">
        <span>${when(data.development.from)}</span><span>${when(data.holdout.to)}</span>
      </div>
      <span class="caption">Sharpe</span>
      ${validation.folds.map(foldRow)}
      ${finalRow}
    </div>`;
}

function foldTable(folds: FoldRecord[]): Html {
  const length = (span: BarSpan | null): string =>
    format(span ? span.end - span.start : 0, 'count');
  return table(
    [
      ...['Fold', 'Return', 'Sharpe', 'In sample', 'Max drawdown', 'Fills'],
      ...['Training bars', 'Purge', 'Embargo', 'Test period'],
    ],
    folds.map((fold, index) => [
      index + 1,
      signed(fold.metrics.totalReturn, 'percent'),
      signed(fold.metrics.sharpe, 'ratio'),
      signed(fold.inSampleSharpe, 'ratio'),
      format(fold.metrics.maxDrawdown, 'percent'),
      format(fold.fills, 'count'),
      ...[fold.train, fold.purge, fold.embargo].map(length),
      period(fold.test),
    ]),
  );
}

function luckPanel(validation: ValidationRecord): Html {
  const { sharpe, sharpeError, luckSharpe, trials, earlierTrials } = validation;
  const alwaysLong = validation.portfolio?.benchmark;
  return panel(
    'Sharpe ratio against luck',
    [
      barList(
        [
          { label: 'Winner', value: sharpe, margin: 2 * (sharpeError ?? 0) },
          { label: 'Luck', value: luckSharpe, tone: 'accent' },
          { label: 'Buy-and-hold', value: validation.buyAndHold.sharpe, tone: 'market' },
          ...(alwaysLong
            ? [{ label: 'Always long', value: alwaysLong.sharpe, tone: 'market' } as const]
            : []),
        ],
        'ratio',
      ),
      facts([
        ['Trials charged for', format(trials, 'count')],
        ['Of which from earlier runs', format(earlierTrials, 'count')],
        ['Beta to buy-and-hold', format(validation.beta, 'ratio')],
      ]),
    ],
    `Luck is what the best of ${counted(trials, 'trial')} without any edge is expected to show. The whisker spans two standard errors to each side.`,
  );
}

function seedPanel({ validation, search }: RunRecord): Html {
  const further = facts([
    ['Textbook deflated Sharpe', format(validation.textbookDeflatedSharpe, 'probability')],
    ['Probability of backtest overfitting', format(search.pbo, 'probability')],
    ['Sharpe of Sharpes', format(validation.sharpeOfSharpes, 'ratio')],
  ]);
  const caveat = 'The three figures above are for information and do not decide.';
  if (validation.seeds.length === 1) return panel('Further figures', further, caveat);
  const bars = validation.seeds.map(
    ({ seed, sharpe, gated }): Bar => ({
      label: `Seed ${seed}${gated ? ' (gated)' : ''}`,
      value: sharpe,
      tone: gated ? undefined : 'faint',
    }),
  );
  return panel(
    'Sharpe ratio across seeds',
    [barList(bars, 'ratio'), further],
    `The gate judges the median seed. ${caveat}`,
  );
}

export function validationSection(record: RunRecord): Section {
  const { folds } = record.validation;
  return {
    title: 'Validation',
    lead: 'Each fold is tested on bars that come after those it was trained on. Purge and embargo are gaps that keep the two apart.',
    body: [
      panel('Walk-forward folds', [timeline(record), foldTable(folds)]),
      columns(luckPanel(record.validation), seedPanel(record)),
    ],
  };
}
