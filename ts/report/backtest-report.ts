import { z } from 'zod';
import type { RunResult } from '../backtest/index.js';
import { Bars, type Market } from '../data/index.js';
import { isMarket } from '../data/market.js';
import { counted } from '../support/format.js';
import { parseOptions } from '../support/options.js';
import { version } from '../version.js';
import { format } from './format.js';
import { renderPage } from './page.js';
import { costsInBrief } from './sections/costs.js';
import { equityPanel, metricsPanel, monthlyPanel, positionPanel } from './sections/performance.js';
import { exposurePanel, profitPanels } from './sections/portfolio.js';
import { dataWarningPanel } from './sections/provenance.js';
import { tradePanels } from './sections/trades.js';
import { trackOfBacktest } from './track.js';
import { facts, panel, signed, warningList } from './widgets.js';

/** What a backtest's report shows beside the result. */
export interface BacktestReportOptions {
  /** The bars or the universe that it ran on. With them, the charts show buy-and-hold too. */
  bars?: Market;
  /** A backtest of the same sizing, always long and without costs, to draw beside it. */
  alwaysLong?: RunResult;
  /** Default: the symbol of the bars. */
  title?: string;
}

const optionsSchema = z.strictObject({
  bars: z.custom<Market>(isMarket, 'expected Bars or a Universe').optional(),
  alwaysLong: z
    .custom<RunResult>((result) => Object(result).equity, "expected a backtest's result")
    .optional(),
  title: z.string().optional(),
});

/** One backtest as a page that needs no network. */
export function renderBacktestReport(
  result: RunResult,
  options: BacktestReportOptions = {},
): string {
  const { bars, alwaysLong, title } = parseOptions(optionsSchema, options, 'renderBacktestReport');
  const track = trackOfBacktest(result, bars, alwaysLong);
  const [first, last] = [track.time[0], track.time.at(-1)];
  const dates = first === undefined ? [] : [`${format(first, 'time')} to ${format(last, 'time')}`];
  return renderPage({
    title: title ?? (bars instanceof Bars ? bars.symbol : null) ?? 'Backtest',
    subtitle: [
      `Backtest of ${counted(result.eventsProcessed, 'event')}`,
      ...(track.portfolio ? [counted(result.instruments.length, 'instrument')] : []),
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
                ['Always long', alwaysLong?.metrics],
              ]),
              track.portfolio ? exposurePanel(track) : positionPanel(track),
              monthlyPanel(track),
            ],
          }
        : null,
      track.portfolio && {
        title: 'Instruments',
        lead: 'Where the profit came from, after costs and with dividends.',
        body: profitPanels([{ label: 'Backtest', instruments: result.instruments }]),
      },
      { title: 'Trades', body: tradePanels(result) },
      bars ? { title: 'Data', body: dataWarningPanel(bars.warnings) } : null,
    ],
  });
}
