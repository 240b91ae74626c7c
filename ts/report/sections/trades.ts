import type { ClosedTrade, OpenPosition, RunResult } from '../../backtest/index.js';
import { sum } from '../../support/statistics.js';
import { columnFormat, format } from '../format.js';
import type { Content } from '../html.js';
import { facts, panel, signed, table } from '../widgets.js';

const MOST_ROWS = 500;

function tradeSummary({ trades, closedTrades, fees }: RunResult): Content {
  const profits = trades.map(({ pnl }) => pnl);
  const wins = profits.filter((pnl) => pnl > 0);
  const losses = profits.filter((pnl) => pnl < 0);
  return facts(
    [
      ['Closed trades', format(closedTrades, 'count')],
      ['Winning', format(wins.length / trades.length, 'percent')],
      ['Average win', format(sum(wins) / wins.length, 'money')],
      ['Average loss', signed(sum(losses) / losses.length, 'money')],
      ['Profit factor', format(sum(wins) / -sum(losses), 'ratio')],
      ['Fees paid', format(fees, 'money')],
    ],
    'tiles',
  );
}

function openPositionPanel({ openPositions }: RunResult): Content {
  if (openPositions.length === 0) return null;
  const worth = ({ quantity, markPrice }: OpenPosition): number => Math.abs(quantity * markPrice);
  const shown = openPositions.toSorted((a, b) => worth(b) - worth(a)).slice(0, MOST_ROWS);
  const hasSymbols = shown.some(({ symbol }) => symbol);
  const size = columnFormat(shown.map(({ quantity }) => quantity));
  const price = columnFormat(shown.flatMap(({ entryPrice, markPrice }) => [entryPrice, markPrice]));
  const rows = shown.map(({ symbol, quantity, entryPrice, markPrice, unrealizedPnl }) => [
    ...(hasSymbols ? [symbol] : []),
    quantity < 0 ? 'short' : 'long',
    size(Math.abs(quantity)),
    price(entryPrice),
    price(markPrice),
    signed(unrealizedPnl, 'money'),
  ]);
  const head = [
    ...(hasSymbols ? ['Symbol'] : []),
    'Side',
    'Quantity',
    'Entry',
    'Mark',
    'Unrealised profit',
  ];
  return panel(
    'Still open at the end',
    table(head, rows),
    openPositions.length > shown.length &&
      `The largest ${MOST_ROWS} of ${format(openPositions.length, 'count')}.`,
  );
}

export function tradePanels(result: RunResult): Content {
  const { trades } = result;
  const shown = trades.slice(-MOST_ROWS);
  const severalSymbols = trades.some(({ symbol }) => symbol !== trades[0]?.symbol);
  const quantity = columnFormat(shown.map((trade) => trade.quantity));
  const price = columnFormat(shown.flatMap(({ entryPrice, exitPrice }) => [entryPrice, exitPrice]));
  const row = (trade: ClosedTrade): Content[] => [
    format(trade.entryTime, 'time'),
    format(trade.exitTime, 'time'),
    ...(severalSymbols ? [trade.symbol] : []),
    trade.side,
    quantity(trade.quantity),
    price(trade.entryPrice),
    price(trade.exitPrice),
    format(trade.fees, 'money'),
    signed(trade.pnl, 'money'),
  ];
  const head = [
    ...['Opened', 'Closed', ...(severalSymbols ? ['Symbol'] : [])],
    ...['Side', 'Quantity', 'Entry', 'Exit', 'Fees', 'Profit'],
  ];
  return [
    panel('Summary', tradeSummary(result)),
    shown.length > 0 &&
      panel('Closed trades', table(head, shown.map(row)), [
        'Profit is after fees, with dividends, and before funding.',
        trades.length > shown.length &&
          ` These are the last ${MOST_ROWS} of ${format(trades.length, 'count')}; the CSV export holds them all.`,
      ]),
    openPositionPanel(result),
  ];
}
