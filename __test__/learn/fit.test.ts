import { describe, expect, it } from 'vitest';
import {
  Bars,
  backtest,
  fitLinear,
  fitTrees,
  predictWeights,
  syntheticBars,
  syntheticUniverse,
  Universe,
} from '../../ts/index.js';
import { failure } from '../inference/support.js';
import { rootMeanSquare, scaled, summaryOf, tensor } from './support.js';

const staggered = () =>
  syntheticUniverse({ instruments: 9, bars: 900, staggered: true, edge: { kind: 'trend' } });

describe.for([
  ['fitLinear', fitLinear],
  ['fitTrees', fitTrees],
] as const)('%s', ([, fit]) => {
  it.for([
    ['trend', 21],
    ['reversal', 2],
    ['crossSection', 21],
    ['column', 5],
  ] as const)('earns a planted %s at about the target volatility', async ([kind, horizon]) => {
    const bars = syntheticUniverse({ instruments: 12, bars: 2600, edge: { kind, strength: 0.1 } });
    const strategy = await fit(bars, { end: 1800, horizon, sizing: { maxLeverage: 5 } });
    const result = await backtest({ bars, start: 1800, strategy, costs: { fee: 0, slippage: 0 } });
    expect(result.sharpe).toBeGreaterThan(2);
    expect(result.metrics.annualVolatility).toBeGreaterThan(0.075);
    expect(result.metrics.annualVolatility).toBeLessThan(0.125);
  });

  it('makes small forecasts where there is no edge', async () => {
    const sizes = [];
    for (let seed = 0; seed < 15; seed++) {
      const market = syntheticUniverse({ instruments: 6, bars: 1200, seed });
      sizes.push(rootMeanSquare(predictWeights(await fit(market), market).forecasts));
    }
    // A trusted model's are 0.5.
    expect(sizes.toSorted((a, b) => a - b)[7]).toBeLessThan(0.2);
  });

  it.for([1, 21, 63])('knows nothing from its end on, at a horizon of %i', async (horizon) => {
    const market = staggered();
    for (const [start, end] of [
      [0, 640],
      [70, 701],
    ] as const) {
      const jumpAt = (place: number) =>
        scaled(market, (symbol, time) =>
          time >= market.time[place]! && symbol < 'S005' ? 1.02 : 1,
        );
      const weightsOn = async (data: Universe) =>
        (await fit(data, { start, end, horizon })).weightsSha256;
      const expected = await weightsOn(market);
      expect(await weightsOn(jumpAt(end))).toBe(expected);
      expect(await weightsOn(market.slice(0, end))).toBe(expected);
      expect(await weightsOn(jumpAt(end - 30))).not.toBe(expected);
    }
  });

  it('gives the same bytes whatever was fitted before or beside it', async () => {
    const alone = await fit(staggered(), { end: 700 });
    const market = staggered();
    await fit(market);
    const together = await Promise.all([500, 700, 710].map((end) => fit(market, { end })));
    expect(together[1]!.toBytes()).toEqual(alone.toBytes());
  });

  it('fits instruments that move as one, and a feature that never varies', async () => {
    const { time, close } = syntheticBars({ bars: 400 });
    const bars = Bars.from({
      time,
      open: close,
      high: close,
      low: close,
      close,
      volume: close.map(() => 1),
    });
    const market = Universe.from({ A: bars, B: bars });
    const { forecasts } = predictWeights(await fit(market), market);
    expect(rootMeanSquare(forecasts)).toBeGreaterThan(0);
  });

  it.for([
    [{ horizon: 0 }, 'INVALID_OPTION', /horizon is 0/],
    [{ horizon: 1.5 }, 'INVALID_OPTION', /Option horizon/],
    [{ horizn: 5 }, 'INVALID_OPTION', /Did you mean `horizon`/],
    [{ smoothing: -1 }, 'INVALID_OPTION', /smoothing is -1/],
    [{ start: -1 }, 'INVALID_OPTION', /option start/],
    [{ start: 50, end: 50 }, 'INVALID_OPTION', /from 50 to 50/],
    [{ end: 901 }, 'INVALID_OPTION', /at most 900/],
    [{ end: 40, horizon: 21 }, 'NOT_ENOUGH_DATA', /40 bars to train on hold no return over 21/],
    [{ signal: AbortSignal.abort() }, 'ABORTED', /./],
  ] as const)('refuses %j', async ([options, code, message]) => {
    await expect(fit(staggered(), options as never)).rejects.toThrow(failure(code, message));
  });
});

describe('trees', () => {
  const market = syntheticUniverse({
    instruments: 12,
    bars: 2600,
    edge: { kind: 'nonlinear', strength: 0.1 },
  });

  it('find an edge that a line cannot', async () => {
    const sharpeOf = async (fit: typeof fitLinear) => {
      const strategy = await fit(market, { end: 1800, horizon: 2 });
      return (
        await backtest({ bars: market, start: 1800, strategy, costs: { fee: 0, slippage: 0 } })
      ).sharpe!;
    };
    expect(await sharpeOf(fitTrees)).toBeGreaterThan((await sharpeOf(fitLinear)) + 2);
  });

  it.for([0.3, 1])(
    'have the same bytes on any threads, with %d of the features',
    async (featureShare) => {
      const bytesOn = async (threads: number) =>
        (
          await fitTrees(market, { horizon: 1, trees: 8, depth: 4, featureShare, threads })
        ).toBytes();
      expect(await bytesOn(3)).toEqual(await bytesOn(1));
    },
  );

  it('follow their seed', async () => {
    const [one, other] = await Promise.all([1, 2].map((seed) => fitTrees(market, { seed })));
    expect(one!.weightsSha256).not.toBe(other!.weightsSha256);
  });

  it('stop sooner on noise than on an edge, and thin rows whose labels overlap', async () => {
    const count = async (data: Universe) =>
      tensor(await fitTrees(data, { horizon: 2, depth: 1 }), 'feature').length;
    const noise = syntheticUniverse({ instruments: 12, bars: 2600 });
    expect(await count(noise)).toBeLessThan((await count(market)) / 2);
    const [line, trees] = await Promise.all(
      [fitLinear, fitTrees].map((fit) => fit(market, { horizon: 21 })),
    );
    expect(summaryOf(trees!).rows).toBeLessThan(summaryOf(line!).rows / 5);
  });

  it('stop when asked, in the middle of a fit', async () => {
    const options = { trees: 10_000, depth: 8, tail: 0, leafShare: 0, thinning: 1 };
    const fitting = fitTrees(market, { ...options, signal: AbortSignal.timeout(30) });
    await expect(fitting).rejects.toThrow(failure('ABORTED', /./));
  });
});
