// The reports of a backtest and of a study, without a run around them.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  Bars,
  backtest,
  createStudy,
  renderBacktestReport,
  renderStudyReport,
  syntheticBars,
  tradesCsv,
} from '../../ts/index.js';
import { scratch } from '../support/index.js';
import {
  expectMarkupShownAsText,
  expectShown,
  fact,
  hover,
  MARKUP,
  open,
  rows,
  specOf,
} from './browser.js';

function named(symbol: string) {
  const { time, open, high, low, close } = syntheticBars({ bars: 600, seed: 1 });
  return Bars.from({ time, open, high, low, close, symbol });
}

describe("a backtest's report", () => {
  it('shows its figures and trades, and the prices from its first decision', async (context) => {
    const bars = named(MARKUP);
    const result = await backtest({ bars, strategy: 'sma-cross', start: 100 });
    const page = await open(context, renderBacktestReport(result, { bars }));
    await expectMarkupShownAsText(page);
    expectShown(await fact(page, 'Result', 'Final NAV'), result.finalNav);
    expectShown(await fact(page, 'Result', 'Sharpe'), result.sharpe);

    const trades = await rows(page, 'Closed trades');
    expect(trades).toHaveLength(result.closedTrades);
    expectShown(trades[0]!.at(-1), result.trades[0]!.pnl);
    const { series } = await specOf(page, 'Price over time');
    expect(series[0]!.values[0]).toBeCloseTo(bars.close[100]!, 3);
  });

  it('shows a position that is still open', async (context) => {
    const result = await backtest({ bars: named('HELD'), strategy: 'buy-and-hold' });
    const [held] = await rows(await open(context, renderBacktestReport(result)), 'Still open');
    expectShown(held!.at(-1), result.openPositions[0]!.unrealizedPnl);
  });

  it('has n/a for what a strategy that never trades leaves undefined', async (context) => {
    const result = await backtest({ bars: named('FLAT'), strategy: { onBar() {} } });
    const page = await open(context, renderBacktestReport(result));
    expect(await fact(page, 'Result', 'Sharpe')).toBe('n/a');
    expect(await fact(page, 'Summary', 'Winning')).toBe('n/a');
    expect(await page.locator('main').innerText()).not.toMatch(/NaN|undefined|null|Infinity/);
  });

  it('refuses an option that it does not know', async () => {
    const result = await backtest({ bars: named('HELD'), strategy: 'buy-and-hold' });
    expect(() => renderBacktestReport(result, { titel: 'x' } as object)).toThrow(/mean `title`/);
  });

  it('takes events that are nanoseconds apart', async (context) => {
    const order = { type: 'submit', orderType: 'market', quantity: 1 };
    const events = [
      { time: 1, type: 'quote', bid: 99, bidSize: 5, ask: 101, askSize: 5 },
      { time: 2, id: 1, side: 'buy', ...order },
      { time: 3, id: 2, side: 'sell', ...order },
    ];
    const path = join(scratch(), 'events.jsonl');
    writeFileSync(path, events.map((event) => JSON.stringify(event)).join('\n'));
    const result = await backtest({ events: path, costs: { fee: 0 } });
    const page = await open(context, renderBacktestReport(result));
    expect(await fact(page, 'Result', 'Profit')).toBe('−2.00');
  });
});

describe('tradesCsv', () => {
  it('writes a line for each trade, with numbers exact and the symbol inert', async () => {
    const result = await backtest({ bars: named('=1+1'), strategy: 'sma-cross' });
    const [header, ...lines] = tradesCsv(result).trimEnd().split('\n');
    expect(header).toBe('symbol,side,entryTime,exitTime,quantity,entryPrice,exitPrice,fees,pnl');
    expect(lines.length).toBeGreaterThan(0);
    const parsed = lines
      .map((line) => line.split(','))
      .map((cells) => [cells[0], Date.parse(cells[3]!), Number(cells[8])]);
    expect(parsed).toEqual(result.trades.map(({ exitTime, pnl }) => ["'=1+1", exitTime, pnl]));
  });
});

describe("a study's report", () => {
  const x = { type: 'uniform', low: 0, high: 1 } as const;

  it('shows the front, and names, choices and errors as text', async (context) => {
    const study = await createStudy({
      name: MARKUP,
      space: { x, [MARKUP]: { type: 'choice', values: [MARKUP, 'plain'] } },
      directions: ['minimize', 'maximize'],
      seed: 1,
    });
    await study.optimize(
      ({ number, params }) => {
        if (number === 3) throw new Error(`"${MARKUP}`);
        return [params.x, Math.sin(9 * params.x)];
      },
      { trials: 12 },
    );
    const page = await open(context, renderStudyReport(study, { objectives: ['Cost', MARKUP] }));
    await expectMarkupShownAsText(page);
    expect(await page.locator('abbr').getAttribute('title')).toContain(`"${MARKUP}`);

    const { names, series } = await specOf(page, 'by their two objectives');
    const onFront = names!.values.filter((_, index) => series[1]!.values[index] !== null);
    expect(onFront.map(Number).sort()).toEqual(study.front.map(({ number }) => number).sort());
    const [name, second] = await hover(page, 'by their two objectives', 0.5);
    const trial = study.trials[Number(name!.replace('Trial ', ''))]!;
    expectShown(second!.replace(`${MARKUP} `, ''), trial.values![1]);

    const [best] = await rows(page, 'Trials');
    expect(best![0]).toBe(String(study.best!.number));
  });

  it.for([0, 1])('opens with %i trials of one objective', async (trials, context) => {
    const study = await createStudy({ space: { x }, directions: ['maximize'] });
    await study.optimize(({ params }) => [params.x], { trials });
    const page = await open(context, renderStudyReport(study));
    expect(await rows(page, 'Trials')).toHaveLength(trials);
    expect(await page.locator('.chart canvas').count()).toBe(1);
  });
});
