// Whether anybody could have earned the profit: later, in size, and at those prices.
import type { AuditRecord, WaivableCheck } from '../../runs/gate-record.js';
import type { RunRecord } from '../../runs/record.js';
import { counted } from '../../support/format.js';
import { format } from '../format.js';
import { type Content, type Html, html } from '../html.js';
import type { Section } from '../page.js';
import { type Bar, barList, columns, facts, panel, signed, table } from '../widgets.js';

const SOUGHT: Record<WaivableCheck, string> = {
  tradablePrices: 'Prices at which nobody can trade',
  columnLookAhead: 'A column that knows the future',
  moduleLookAhead: 'A module that knows the future',
  hitRate: 'A hit rate that no market offers',
  suspectPrints: 'Profit that rests on bad prints',
  bestBars: 'Profit that rests on a few bars',
};

function delayPanel({ delays }: AuditRecord): Content {
  if (delays.length < 2) return null;
  const label = (bars: number): string => (bars === 0 ? 'On time' : `${counted(bars, 'bar')} late`);
  const bars = delays.map(
    ({ bars, sharpe }): Bar => ({
      label: label(bars),
      value: sharpe,
      tone: (sharpe ?? 0) < 0 ? 'accent' : undefined,
    }),
  );
  const rows = delays.map(({ bars, sharpe, totalReturn }) => [
    label(bars),
    signed(sharpe, 'ratio'),
    signed(totalReturn, 'percent'),
  ]);
  return panel(
    'Sharpe ratio when trading late',
    [barList(bars, 'ratio'), table(['', 'Sharpe', 'Total return'], rows)],
    'The test folds again, with every trade made later at the same costs. An edge that is gone a bar later needs fills at the very prices of the file.',
  );
}

function capacityPanel({ capacity }: AuditRecord, cash: number): Html {
  if (!capacity)
    return panel('Capacity', null, 'Unknown: the bars have no volume, or nothing was traded.');
  const share = `${format(100 * capacity.volumeShare, 'number')}%`;
  return panel(
    'Capacity',
    facts([
      ['Largest account', format(Number(capacity.accountSize.toPrecision(2)), 'count')],
      ['Tested account', format(cash, 'count')],
      ...(capacity.symbol ? [['Limited most by', capacity.symbol] as [string, string]] : []),
    ]),
    `In a larger account, over a tenth of the traded value is in trades that take more than ${share} of their bar's volume.`,
  );
}

function clearedPanel({ cleared }: AuditRecord): Content {
  const items = cleared.map((name) => html`<li>${SOUGHT[name] ?? name}</li>`);
  return (
    items.length > 0 && panel('Looked for, and not found', html`<ul class="cleared">${items}</ul>`)
  );
}

export function auditSection({ validation: { audit }, account }: RunRecord): Section | null {
  if (!audit) return null;
  return {
    title: 'Audit',
    lead: 'Could anybody have earned this? What was found stands at the top, as a check or a caveat.',
    body: columns(
      delayPanel(audit),
      html`<div>${capacityPanel(audit, account.cash)}${clearedPanel(audit)}</div>`,
    ),
  };
}
