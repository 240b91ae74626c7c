import { z } from 'zod';
import type { RunResult } from '../backtest/index.js';
import { Bars } from '../data/index.js';
import { counted } from '../support/format.js';
import { parseOptions } from '../support/options.js';
import { version } from '../version.js';
import { format } from './format.js';
import { renderPage } from './page.js';
import { costsInBrief } from './sections/costs.js';
import { equityPanel, metricsPanel, monthlyPanel, positionPanel } from './sections/performance.js';
import { dataWarningPanel } from './sections/provenance.js';
import { tradePanels } from './sections/trades.js';
import { trackOfBacktest } from './track.js';
import { facts, panel, signed, warningList } from './widgets.js';

/** What a backtest's report shows beside the result. */
export interface BacktestReportOptions {
  /** The bars that it ran on. With them, the charts show the price and buy-and-hold too. */
  bars?: Bars;
  /** Default: the symbol of the bars. */
  title?: string;
}

const optionsSchema = z.strictObject({
  bars: z.custom<Bars>((bars) => bars instanceof Bars, 'expected Bars').optional(),
  title: z.string().optional(),
});

/** One backtest as a page that needs no network. */
export function renderBacktestReport(
  result: RunResult,
  options: BacktestReportOptions = {},
): string {
  const { bars, title } = parseOptions(optionsSchema, options, 'renderBacktestReport');
  const track = trackOfBacktest(result, bars);
  const [first, last] = [track.time[0], track.time.at(-1)];
  const dates = first === undefined ? [] : [`${format(first, 'time')} to ${format(last, 'time')}`];
  return renderPage({
    title: title ?? bars?.symbol ?? 'Backtest',
    subtitle: [
      `Backtest of ${counted(result.eventsProcessed, 'event')}`,
      ...dates,
      costsInBrief(result.costs),
    ],
    version,
    opening: [
      panel(
        'Result',
        facts(
          [
            ['Final NAV', signed(result.finalNav, 'money')],
            ['Profit', signed(result.totalPnl, 'money')],
            ['Sharpe', signed(result.sharpe, 'ratio')],
            ['Max drawdown', format(result.maxDrawdown, 'percent')],
            ['Fills', format(result.fills, 'count')],
            ['Orders rejected', format(result.ordersRejected, 'count')],
          ],
          'tiles',
        ),
        'A backtest alone has not been through the gate: it cannot tell an edge from luck.',
      ),
      result.warnings.length > 0 && panel('Worth knowing', warningList(result.warnings)),
    ],
    sections: [
      track.time.length > 1
        ? {
            title: 'Performance',
            body: [
              equityPanel(track),
              metricsPanel([
                ['Strategy', result.metrics],
                ['Buy-and-hold', result.buyAndHold],
              ]),
              positionPanel(track),
              monthlyPanel(track),
            ],
          }
        : null,
      { title: 'Trades', body: tradePanels(result) },
      bars ? { title: 'Data', body: dataWarningPanel(bars.warnings) } : null,
    ],
  });
}
