import type { Costs } from '../../backtest/index.js';
import type { RunRecord } from '../../runs/record.js';
import { format } from '../format.js';
import type { Section } from '../page.js';
import { type Bar, barList, columns, facts, panel } from '../widgets.js';

const rate = (fraction: number): string => `${format(100 * fraction, 'number')}%`;

/** The two costs that decide most results. */
export function costsInBrief({ fee, slippage }: Required<Costs>): string {
  return `fee ${rate(fee)}, slippage ${rate(slippage)}`;
}

export function costSection({ backtest: holdout, account }: RunRecord): Section | null {
  if (!holdout) return null;
  const { costStress, breakEvenFee, fees, fills } = holdout;
  const stressed = (figure: 'totalReturn' | 'sharpe'): Bar[] =>
    costStress.map((run) => ({
      label: `${run.multiple}× costs`,
      value: run[figure],
      tone: (run[figure] ?? 0) < 0 ? 'accent' : undefined,
    }));
  const whyNone = fills === 0 ? 'never traded' : 'loses even when the fee alone is waived';
  const breakEven =
    breakEvenFee === null
      ? `There is no break-even fee: the strategy ${whyNone}.`
      : 'At the break-even fee, charged on each fill, the holdout earns nothing.';
  return {
    title: 'Costs',
    lead: 'The holdout again, with every cost scaled. An edge that is gone at twice the costs leaves little room for error.',
    body: columns(
      panel(
        'Holdout return',
        [
          barList(stressed('totalReturn'), 'percent'),
          facts([
            ['Assumed fee', format(account.costs.fee, 'percent', 3)],
            ['Break-even fee', format(breakEvenFee, 'percent', 3)],
          ]),
        ],
        breakEven,
      ),
      panel('Holdout Sharpe ratio', [
        barList(stressed('sharpe'), 'ratio'),
        facts([
          ['Starting cash', format(account.cash, 'money')],
          ['Fees paid at 1× costs', format(fees, 'money')],
        ]),
      ]),
    ),
  };
}
