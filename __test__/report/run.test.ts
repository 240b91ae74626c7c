import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import {
  Bars,
  type PipelineOptions,
  type RunRecord,
  runPipeline,
  syntheticBars,
} from '../../ts/index.js';
import {
  chart,
  expectMarkupShownAsText,
  expectShown,
  fact,
  hover,
  MARKUP,
  open,
  panel,
  pointIn,
  rows,
  specOf,
} from './browser.js';

const home = mkdtempSync(join(tmpdir(), 'axon-test-'));
afterAll(() => rmSync(home, { recursive: true, force: true }));

async function run(options: PipelineOptions) {
  const { runDir } = await runPipeline({ home, ...options });
  const read = (name: string) => readFileSync(join(runDir, name), 'utf8');
  return { report: read('report.html'), record: JSON.parse(read('run.json')) as RunRecord };
}

const EQUITY = 'Equity over time';
const timeAt = async (page: Page, name: string, fraction: number) =>
  Date.parse(`${(await hover(page, name, fraction))[0]}Z`);

describe("a policy's report", () => {
  let report: string;
  let record: RunRecord;

  beforeAll(async () => {
    const market = syntheticBars({ bars: 2000, edge: 'momentum', strength: 0.4 });
    const { time, open, high, low, close } = market;
    ({ report, record } = await run({
      data: Bars.from({ time, open, high, low, close, symbol: MARKUP }),
      name: 'report',
      command: `axon run '${MARKUP}.csv'`,
      costs: { fee: 0.0001, slippage: 0 },
      trials: 4,
      folds: 3,
      timesteps: 20_000,
      validation: { purge: 5, embargo: 3 },
      keepGoing: true,
    }));
  });

  it('opens with the verdict and each check of run.json', async (context) => {
    const page = await open(context, report);
    expect(await page.locator('.verdict p').innerText()).toBe(record.summary);
    expect(await page.locator('.seal').getAttribute('aria-label')).toBe(record.verdict);
    expect(await page.locator('.check').count()).toBe(4);
    for (const [index, check] of record.checks.entries()) {
      const card = page.locator('.check').nth(index);
      expect(await card.locator('.note').innerText()).toBe(check.explanation);
      expect(await card.locator('.outcome').textContent()).toBe(
        check.passed ? '✓ Met' : '✕ Not met',
      );
      expectShown(await card.locator('.figure b').innerText(), check.figure);
      const needs = await card.locator('.figure span').innerText();
      expectShown(needs.split(' ').at(-1), check.threshold);
    }
  });

  it('shows the figures of run.json', async (context) => {
    const page = await open(context, report);
    const { validation, search } = record;
    const holdout = record.backtest!;

    const metrics = [
      validation.metrics,
      validation.buyAndHold,
      holdout.metrics,
      holdout.buyAndHold!,
    ];
    const metricRows = await rows(page, 'Returns and risk');
    for (const [index, { totalReturn, sharpe, maxDrawdown }] of metrics.entries()) {
      expectShown(metricRows[index]![1], totalReturn);
      expectShown(metricRows[index]![4], sharpe);
      expectShown(metricRows[index]![6], maxDrawdown);
    }

    const foldRows = await rows(page, 'Walk-forward folds');
    for (const [index, fold] of validation.folds.entries()) {
      expectShown(foldRows[index]![1], fold.metrics.totalReturn);
      expectShown(foldRows[index]![2], fold.metrics.sharpe);
      expect(foldRows[index]!.slice(7, 9)).toEqual(['5', '3']);
    }
    expect(await page.locator('.timeline .purge').count()).toBe(3);
    expect(await page.locator('.timeline .embargo').count()).toBe(3);

    expectShown(await fact(page, 'against luck', 'Winner'), validation.sharpe);
    expectShown(await fact(page, 'against luck', 'Luck'), validation.luckSharpe);
    for (const { seed, sharpe } of validation.seeds) {
      expectShown(await fact(page, 'across seeds', `Seed ${seed}`), sharpe);
    }

    for (const [index, multiple] of [0, 1, 2, 4].entries()) {
      const shown = await fact(page, 'Holdout return', `${multiple}× costs`);
      expectShown(shown, holdout.costStress[index]!.totalReturn);
    }
    expectShown(await fact(page, 'Holdout return', 'Break-even fee'), holdout.breakEvenFee);
    expect(await rows(page, 'Closed trades')).toHaveLength(Math.min(holdout.closedTrades, 500));

    const trialRows = await rows(page, 'Trials');
    for (const { number, sharpe } of search.trials) {
      expectShown(trialRows.find(([first]) => first === String(number))![2], sharpe);
    }
    for (const [name, share] of Object.entries(search.importances)) {
      expectShown(await fact(page, 'importances', name), share);
    }

    expect(await fact(page, 'This run', 'Command')).toBe(record.command);
    expect(await fact(page, 'This run', 'Data SHA-256')).toBe(record.data.hash);
    expect(await fact(page, 'This run', 'Weights SHA-256')).toBe(record.model!.weightsSha256);
    expect(await panel(page, 'Settings').innerText()).toMatch(/costs.fee = 0.0001.*cash = 100000/s);
    expect(await page.locator('.subtitle').innerText()).toContain('fee 0.01%, slippage 0%');
  });

  it('draws curves and months that compound to those figures', async (context) => {
    const page = await open(context, report);
    const { validation } = record;
    const holdout = record.backtest!;
    const { x, series, shade } = await specOf(page, EQUITY);
    const [market, strategy] = series.map(({ values }) => values);
    const join = x.values.indexOf(shade!.from);

    expect(x.values[join + 1]).toBe(Date.parse(record.data.holdout.from));
    expect(strategy![join]).toBeCloseTo(1 + validation.metrics.totalReturn!, 3);
    expect(market![join]).toBeCloseTo(1 + validation.buyAndHold.totalReturn!, 3);
    const afterJoin = (values: (number | null)[]) => values.at(-1)! / values[join]! - 1;
    expect(afterJoin(strategy!)).toBeCloseTo(holdout.metrics.totalReturn!, 4);
    expect(afterJoin(market!)).toBeCloseTo(holdout.buyAndHold!.totalReturn!, 4);

    const years = (await rows(page, 'Monthly returns')).map((cells) => cells.at(-1)!);
    const growth = (text: string) => 1 + Number(text.replace('−', '-').replace(/[,%]/g, '')) / 100;
    const compounded = years.reduce((product, text) => product * growth(text), 1);
    expect(compounded / strategy!.at(-1)!).toBeCloseTo(1, 2);
  });

  it('shows a symbol made of markup as text, and draws every chart', async (context) => {
    const page = await open(context, report);
    await expectMarkupShownAsText(page);
    expect(await page.locator('.chart canvas').count()).toBe(10);
  });

  it('gives values on hover, and zooms the time charts together', async (context) => {
    const page = await open(context, report);
    const [day, , strategy] = await hover(page, EQUITY, 0.5);
    const { x, series } = await specOf(page, EQUITY);
    const value = series[1]!.values[x.values.indexOf(Date.parse(day!))];
    expectShown(strategy!.replace('Strategy ', ''), value);

    const whole = await timeAt(page, 'Price over time', 0.01);
    const [from, to] = [await pointIn(page, EQUITY, 0.5), await pointIn(page, EQUITY, 0.7)];
    await page.mouse.move(from.x, from.y);
    await page.mouse.down();
    await page.mouse.move(to.x, to.y, { steps: 3 });
    await page.mouse.up();
    expect(await timeAt(page, 'Price over time', 0.01)).toBeGreaterThanOrEqual(Date.parse(day!));

    await chart(page, EQUITY).locator('.u-over').dblclick();
    expect(await timeAt(page, 'Price over time', 0.01)).toBe(whole);
  });

  it("follows the system's theme and the switch, in the charts too", async (context) => {
    const page = await open(context, report, { colorScheme: 'dark' });
    const look = () =>
      page.evaluate(() => ({
        page: getComputedStyle(document.body).backgroundColor,
        chart: document.querySelector('canvas')!.toDataURL(),
      }));
    const dark = await look();
    await page.getByRole('button', { name: 'light and dark' }).click();
    const light = await look();
    expect([dark.page, light.page]).toEqual(['rgb(14, 18, 24)', 'rgb(246, 247, 249)']);
    expect(light.chart === dark.chart).toBe(false);
  });

  it("fits a phone's width, where a finger zooms", async (context) => {
    const page = await open(context, report, {
      viewport: { width: 360, height: 740 },
      hasTouch: true,
    });
    expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);

    const middle = await timeAt(page, EQUITY, 0.4);
    const touch = await page.context().newCDPSession(page);
    for (const [index, fraction] of [0.5, 0.6, 0.7, 0.8].entries()) {
      await touch.send('Input.dispatchTouchEvent', {
        type: index === 0 ? 'touchStart' : 'touchMove',
        touchPoints: [await pointIn(page, EQUITY, fraction)],
      });
    }
    await touch.send('Input.dispatchTouchEvent', { type: 'touchEnd', touchPoints: [] });
    expect(await timeAt(page, EQUITY, 0.02)).toBeGreaterThan(middle);
  });
});

describe("a rule's report", () => {
  it('shows nothing of a holdout that is unspent', async (context) => {
    const data = syntheticBars({ bars: 1500, seed: 3 });
    const { report, record } = await run({ data, name: 'walk', strategy: 'sma-cross', trials: 3 });
    const page = await open(context, report);
    expect(await page.locator('h1').innerText()).toBe('walk');
    expect(await page.locator('.seal').getAttribute('aria-label')).toBe('rejected');
    expect(await page.locator('h2').allInnerTexts()).toEqual([
      'Performance',
      'Validation',
      'Audit',
      'Search',
      'Reproduce',
    ]);
    const { x } = await specOf(page, 'Price over time');
    expect(x.values.at(-1)).toBe(Date.parse(record.data.development.to));
  });

  it('stays under 3 MB for a million bars, and keeps the deepest drawdown', async (context) => {
    const { report, record } = await run({
      data: syntheticBars({ bars: 1_000_000, volatility: 0.001 }),
      strategy: 'sma-cross',
      costs: { fee: 0, slippage: 0 },
      trials: 1,
      folds: 2,
      keepGoing: true,
    });
    expect(Buffer.byteLength(report)).toBeLessThan(3e6);
    const page = await open(context, report);
    const { x, series, shade } = await specOf(page, 'Drawdown over time');
    const inFolds = series[1]!.values.filter((_, index) => x.values[index]! <= shade!.from);
    expect(-Math.min(...(inFolds as number[]))).toBeCloseTo(
      record.validation.metrics.maxDrawdown!,
      5,
    );
  });
});
