import { readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import {
  backtest,
  type RunRecord,
  renderBacktestReport,
  runPipeline,
  syntheticUniverse,
  Universe,
} from '../../ts/index.js';
import { renderRunReport } from '../../ts/report/run-report.js';
import type { RunSeries } from '../../ts/runs/record.js';
import { fixture, scratch } from '../support/index.js';
import { expectShown, fact, MARKUP, open, panel, rows, specOf } from './browser.js';

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

describe("the report of a portfolio's backtest", () => {
  it('shows exposure, turnover, the basket, and profit by instrument and side', async (context) => {
    const source = syntheticUniverse({
      instruments: 6,
      bars: 900,
      edge: { kind: 'trend', strength: 0.2 },
    });
    const names = source.symbols.map(
      (symbol, at) => [at ? symbol : MARKUP, source.get(symbol)] as const,
    );
    const bars = Universe.from(new Map(names));
    const result = await backtest({ bars, strategy: 'sma-cross', start: 100 });
    const page = await open(context, renderBacktestReport(result, { bars }));

    const ranked = result.instruments.toSorted((a, b) => b.pnl - a.pnl);
    expect((await rows(page, 'every instrument')).map(([symbol]) => symbol)).toEqual(
      ranked.map(({ symbol }) => symbol),
    );
    const shown = (label: string) => fact(page, 'by instrument and side', label);
    expectShown(await shown('From long'), sum(ranked.map(({ longPnl }) => longPnl)));
    expectShown(await shown('From short'), sum(ranked.map(({ shortPnl }) => shortPnl)));
    const best = sum(ranked.slice(0, 3).map(({ pnl }) => pnl));
    expectShown(await shown('Share of the best three'), best / result.totalPnl);

    const last = async (chart: string) =>
      (await specOf(page, chart)).series.map(({ values }) => values.at(-1)!);
    const [long, short] = await last('Exposure over time');
    expect(long! - short!).toBeCloseTo(result.equity.gross.at(-1)!, 5);
    expect(long! + short!).toBeCloseTo(result.equity.weight.at(-1)!, 5);
    const [traded] = await last('Turnover over time');
    expect(traded).toBeCloseTo(sum([...result.equity.turnover.slice(-21)]), 5);
    const [basket] = await last('Equity over time');
    expect(basket! - 1).toBeCloseTo(result.buyAndHold!.totalReturn!, 4);
  });

  it('stays under 3 MB with 500 instruments and 50,000 times', async () => {
    const bars = syntheticUniverse({ instruments: 500, bars: 120 });
    const result = await backtest({ bars, strategy: 'sma-cross' });
    const noise = (phase: number) =>
      Float64Array.from({ length: 50_000 }, (_, at) => 2 + Math.sin(phase * at * at));
    const time = noise(0).map((_, at) => bars.time[0]! + at * 200_000);
    const equity = { time, nav: noise(1), weight: noise(2), gross: noise(3), turnover: noise(4) };
    const long = { ...result, equity };
    const report = renderBacktestReport(long, {
      bars,
      alwaysLong: { ...long, equity: { ...equity, nav: noise(5) } },
    });
    expect(Buffer.byteLength(report)).toBeLessThan(3e6);
  });
});

describe("a run's report", () => {
  const stored: RunRecord = JSON.parse(
    readFileSync(fixture('home-v1', 'runs', 'e5bec9c8649f', 'run.json'), 'utf8'),
  );
  const { span } = stored.validation;
  const time = Float64Array.from({ length: span.end }, (_, day) => day * 86_400_000);
  const flat = new Float64Array(span.end - span.start);
  const series: RunSeries = {
    time,
    close: time.map(() => 100),
    validation: { returns: flat, weights: flat },
    holdout: null,
    training: [],
  };

  it('stays under 3 MB with 500 instruments, 50,000 times and a holdout full of trades', async () => {
    const data = syntheticUniverse({ instruments: 500, bars: 260 });
    const options = { strategy: 'momentum', trials: 1, folds: 2, params: { horizon: 5, band: 0 } };
    const run = await runPipeline({ ...options, data, home: scratch(), keepGoing: true });
    expect(run.backtest!.closedTrades).toBeGreaterThan(500);
    expect(statSync(join(run.runDir, 'report.html')).size).toBeLessThan(3e6);

    // The same record, with series that never repeat a value and so reach the charts' limits.
    const [length, split] = [50_000, 40_000];
    const noise = (phase: number, count = length, size = 1) =>
      Float64Array.from({ length: count }, (_, at) => size * Math.sin(phase * at * at));
    const level = (phase: number, count = length) => noise(phase, count).map((value) => value + 2);
    const time = Float64Array.from({ length }, (_, at) => data.time[0]! + at * 86_400_000);
    const rest = length - split + 1;
    const holdout = await backtest({
      bars: data,
      strategy: 'momentum',
      params: { horizon: 5 },
      start: 230,
    });
    const equity = {
      time: time.slice(-rest),
      nav: level(1, rest),
      weight: noise(2, rest),
      gross: level(3, rest),
      turnover: level(4, rest),
    };
    const record: RunRecord = {
      ...run,
      data: { ...run.data, holdout: { ...run.data.holdout, start: split, end: length } },
      validation: { ...run.validation, span: { ...run.validation.span, start: 1, end: split } },
    };
    const report = renderRunReport(record, {
      time,
      close: level(5),
      validation: {
        returns: noise(6, split - 1, 0.01),
        weights: noise(7, split - 1),
        gross: level(8, split - 1),
        turnover: level(9, split - 1),
        benchmark: noise(10, split - 1, 0.01),
      },
      holdout: { ...holdout, equity },
      holdoutBenchmark: noise(11, rest - 1, 0.01),
      training: [],
    });
    expect(Buffer.byteLength(report)).toBeLessThan(3e6);
  });

  it('is drawn from a record of release 1, without the later sections', async (context) => {
    const page = await open(context, renderRunReport(stored, series));
    expect(await page.locator('#audit, #model, #instruments, .caveat').count()).toBe(0);
    expect(await page.locator('main').innerText()).not.toMatch(/NaN|undefined/);
  });

  it('shows caveats, waivers, learners, insight, delays and capacity', async (context) => {
    const rival = { trials: 5, best: 1, maxDrawdown: 0.1, error: null };
    const waived = {
      name: 'hitRate',
      title: 'Hit rate',
      figure: 0.81,
      threshold: 0.7,
      comparison: 'atMost',
      passed: true,
      waived: true,
      explanation: '',
    } as const;
    const record: RunRecord = {
      ...stored,
      learner: 'linear',
      checks: [...stored.checks, waived],
      caveats: [{ name: 'fadedEdge', title: 'the edge has faded', explanation: MARKUP }],
      search: {
        ...stored.search,
        learners: [
          { ...rival, name: 'trend', sharpe: 0.4 },
          { ...rival, name: 'linear', sharpe: 0.9 },
        ],
      },
      validation: {
        ...stored.validation,
        insight: {
          importance: { weak: 0.002, [MARKUP]: 0.031 },
          correlations: [0, 1].map((fold) => ({ fold, horizon: 5, value: 0.02 + 0.02 * fold })),
        },
        audit: {
          cleared: ['bestBars'],
          caveats: [],
          delays: [0, 1, 2].map((bars) => ({ bars, sharpe: 1 - bars, totalReturn: 0.1 })),
          capacity: { volumeShare: 0.01, accountSize: 2_512_345, symbol: 'THIN' },
        },
      },
    };
    const page = await open(context, renderRunReport(record, series));
    expect(await page.locator('.verdict + .caveats p').innerText()).toBe(MARKUP);
    expect(await page.locator('.check').last().textContent()).toMatch(/Waived\s+Hit rate\s+0\.81/);
    expect(await fact(page, 'side by side', 'linear (chosen)')).toBe('0.90');
    expect(await panel(page, 'Feature importance').locator('dt').allInnerTexts()).toEqual([
      MARKUP,
      'weak',
    ]);
    expect(await fact(page, 'later returns', '5 bars')).toBe('0.030');
    expect(await fact(page, 'trading late', '2 bars late')).toBe('−1.00');
    expect(await fact(page, 'Capacity', 'Largest account')).toBe('2,500,000');
  });
});
