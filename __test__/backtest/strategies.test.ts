import { beforeAll, describe, expect, test } from 'vitest';
import {
  BacktestEngine,
  type Bar,
  Bars,
  backtest,
  loadBars,
  loadStrategy,
  PPO,
  RULE_NAMES,
  RULE_SPACES,
  type RunResult,
  type Strategy,
  syntheticBars,
  TradingEnv,
} from '../../ts/index.js';
import { fixture, reference } from '../support/index.js';
import {
  buy,
  DAY,
  daily,
  depth,
  FREE,
  fills,
  onEvents,
  quote,
  refusal,
  trade,
  written,
} from './support.js';

function smaCross(): Strategy {
  const closes: number[] = [];
  const mean = (bars: number) => closes.slice(-bars).reduce((sum, close) => sum + close) / bars;
  let before = Number.NaN;
  return {
    onBar({ close }, context) {
      if (closes.push(close) < 40) return;
      const spread = mean(10) - mean(40);
      if (before < 0 && spread > 0 && context.position === 0) context.buy(100);
      if (before > 0 && spread < 0 && context.position > 0) context.sell(context.position);
      before = spread;
    },
  };
}

describe("backtesting.py's SMA cross", () => {
  let bars: Bars;
  beforeAll(async () => {
    bars = await loadBars(fixture('reference', 'bars.csv'));
  });

  test.for(['natively', 'from JavaScript'])('is reproduced trade by trade %s', async (how) => {
    const expected = reference('sma-cross.json');
    const chosen =
      how === 'natively'
        ? ({ strategy: 'sma-cross', params: { fast: 10, slow: 40, quantity: 100 } } as const)
        : { strategy: smaCross() };
    const result = await backtest({ bars, costs: { fee: 0.001, slippage: 0 }, ...chosen });
    const trades = result.trades.map((trade) => ({
      EntryBar: bars.time.indexOf(trade.entryTime),
      ExitBar: bars.time.indexOf(trade.exitTime),
      EntryPrice: trade.entryPrice,
      ExitPrice: trade.exitPrice,
      PnL: expect.closeTo(trade.pnl, 9),
    }));
    expect(expected.closedTrades).toEqual(trades);
    expect(result.finalNav).toBeCloseTo(expected.finalNav, 8);
  });
});

describe('built-in rules', () => {
  const stances = ({ equity }: RunResult) => [...equity.weight].map(Math.sign);

  test('buy-and-hold without costs or gaps earns the benchmark', async () => {
    const result = await backtest({
      bars: daily([100, [100, 120, 100, 120], 90, 110]),
      strategy: 'buy-and-hold',
      costs: FREE,
    });
    expect(result).toMatchObject({ fills: 1, finalNav: 110_000, maxDrawdown: 0.25 });
    expect(result.sharpe).toBeCloseTo(result.buyAndHold!.sharpe!, 12);
  });

  test('breakout enters above the highs and leaves below the lows', async () => {
    const bars = daily([10, 10, 10, 11, 12, 11.5, 11.6, 9, 9]);
    const run = (short: boolean) =>
      backtest({ bars, strategy: 'breakout', params: { entry: 3, exit: 1, short } });
    expect(stances(await run(false))).toEqual([0, 0, 0, 0, 1, 1, 0, 0, 0]);
    expect(stances(await run(true))).toEqual([0, 0, 0, 0, 1, 1, 0, 0, -1]);
  });

  test('rsi-reversion buys a fall and sells the recovery', async () => {
    const bars = daily([100, 101, 100, 95, 94, 100, 100]);
    expect(
      stances(await backtest({ bars, strategy: 'rsi-reversion', params: { period: 2 } })),
    ).toEqual([0, 0, 0, 0, 1, 1, 0]);
  });

  test.for(RULE_NAMES)('%s accepts every corner of its search space', (name) => {
    const ranges = Object.entries(RULE_SPACES[name]);
    for (let corner = 0; corner < 2 ** ranges.length; corner++) {
      const params = Object.fromEntries(
        ranges.map(([key, { low, high }], bit) => [key, corner & (1 << bit) ? high : low]),
      );
      expect(() => new BacktestEngine({ strategy: name, params })).not.toThrow();
    }
  });

  test.for(RULE_NAMES)('%s is the same up to a bar, whatever comes after', async (strategy) => {
    const bars = [...syntheticBars({ bars: 600, seed: 3 })];
    const scaled = ({ time, close }: Bar) => {
      const price = close * 1234.56789;
      return { time, open: price, high: price, low: price, close: price, volume: 1 };
    };
    const [plain, changed] = await Promise.all(
      [bars, [...bars.slice(0, 400), ...bars.slice(400).map(scaled)]].map((rows) =>
        backtest({ bars: Bars.from(rows), strategy }),
      ),
    );
    expect(changed!.equity.nav.slice(0, 400)).toEqual(plain!.equity.nav.slice(0, 400));
    expect(plain!.equity.nav[399]).not.toBe(100_000);
  });

  test('after a warm-up, a rule takes the stance that it would have had', async () => {
    const bars = syntheticBars({ bars: 600, seed: 3 });
    const whole = stances(await backtest({ bars, strategy: 'sma-cross' }));
    const start = whole.indexOf(1, 200) + 2;
    const late = await backtest({ bars, strategy: 'sma-cross', start });
    expect(stances(late)).toEqual([0, ...whole.slice(start + 1)]);
    expect([late.eventsProcessed, late.equity.time[0]]).toEqual([600 - start, bars.time[start]]);
  });

  test('a rule that never trades has no Sharpe ratio', async () => {
    expect(await backtest({ bars: daily([1, 2, 3]), strategy: 'sma-cross' })).toMatchObject({
      sharpe: null,
      maxDrawdown: 0,
    });
  });
});

test('a model reaches the same NAV in the engine as in its environment', async () => {
  const bars = syntheticBars({ bars: 1500, seed: 1, edge: 'momentum', strength: 0.5 });
  const options = { bars, cash: 5000, costs: { fee: 0.0001, flatFee: 0.01, borrowRate: 0.05 } };
  const ppo = new PPO(new TradingEnv(options), { seed: 1, threads: 1 });
  await ppo.learn({ timesteps: 20_000 });
  const { model } = ppo;

  const env = new TradingEnv({ bars, spec: model.manifest.trading! });
  let { observation, info } = env.reset();
  const start = info.bar;
  const navs = [info.nav];
  for (let over = false; !over; ) {
    const step = env.step(model.predict(observation).action as number);
    navs.push(step.info.nav);
    observation = step.observation;
    over = step.terminated || step.truncated;
  }
  const result = await backtest({ bars, strategy: model, start });
  expect(result.fills).toBeGreaterThan(20);
  expect([...result.equity.nav]).toEqual(navs);

  // Those bars were its training's, and it says so until they have all passed.
  const warnings = async (start: number) =>
    (await backtest({ bars, strategy: model, start })).warnings.join();
  expect(await warnings(bars.length - 2)).toMatch(/trained on bars up to/);
  expect(await warnings(bars.length - 1)).toBe('');
});

describe('a JavaScript strategy', () => {
  test('hears of a fill before the event that caused it', async () => {
    const heard: unknown[] = [];
    const strategy: Strategy = {
      onQuote: (event) => void heard.push(event),
      onTrade: (event) => void heard.push(event),
      onFill: (fill, { position, cash }) => void heard.push([fill.orderId, position, cash]),
    };
    await onEvents([quote(99, 5, 101, 6), buy(7, 1, { price: 100 }), trade('sell', 2, 99)], {
      strategy,
      cash: 1000,
    });
    expect(heard).toEqual([
      { time: 1, bid: 99, bidSize: 5, ask: 101, askSize: 6 },
      [7, 1, 900],
      { time: 3, side: 'sell', price: 99, quantity: 2 },
    ]);
  });

  test('gets a quote only when depth changes the best levels', async () => {
    const heard: number[][] = [];
    const strategy: Strategy = { onQuote: ({ bid, ask }) => void heard.push([bid, ask]) };
    await onEvents(
      [depth('buy', 1, 99), depth('sell', 1, 101), depth('buy', 1, 98), depth('buy', 0, 99)],
      { strategy },
    );
    expect(heard).toEqual([
      [99, Number.NaN],
      [99, 101],
      [98, 101],
    ]);
  });

  test('sees extra columns and its parameters, and cannot trade while warming up', async () => {
    const bars = Bars.from({
      time: [1, 2, 3, 4],
      close: [10, 10, 10, 10],
      extra: { size: [1, 2, 3, 4] },
    });
    const warm: boolean[] = [];
    const strategy: Strategy = {
      onBar(bar, context) {
        warm.push(context.warmingUp);
        context.buy(bar.extra!.size! * Number(context.params.times));
      },
    };
    const result = await backtest({ bars, strategy, params: { times: 2 }, start: 2, costs: FREE });
    expect([warm, fills(result)]).toEqual([[true, true, false, false], ['6@10']]);
  });

  test("that throws is reported with its stack and the event's time", async () => {
    const cause = new RangeError('no such level');
    const strategy: Strategy = {
      onBar({ time }) {
        if (time === DAY) throw cause;
      },
    };
    await expect(backtest({ bars: daily([1, 1, 1]), strategy })).rejects.toMatchObject({
      ...refusal('STRATEGY_FAILED', /onBar failed at 1970-01-02T00:00:00.000Z: no such level/),
      cause,
      stack: expect.stringContaining('strategies.test.ts'),
    });
  });

  test.for<[RegExp, Strategy['onBar']]>([
    [/synchronous/, async () => undefined],
    [/`quantity` is NaN/, (_, c) => c.buy(Number.NaN)],
    [/`quantity` is -1/, (_, c) => c.buy(-1)],
    [/weight is NaN/, (_, c) => c.setTarget(Number.NaN)],
    [/object of options/, (_, c) => c.buy(1, 99 as never)],
    [/unknown field `limit`/, (_, c) => c.buy(1, { limit: 99 } as never)],
    [/limit order takes a `price`/, (_, c) => c.buy(1, { orderType: 'limit' })],
    [/losing side/, (_, c) => c.buy(1, { price: 10, stopLoss: 11 })],
    [/No instrument is named `X`/, (_, c) => c.of('X')],
  ])('is told of its mistake: %s', async ([message, onBar]) => {
    await expect(backtest({ bars: daily([1, 1]), strategy: { onBar } })).rejects.toMatchObject(
      refusal('STRATEGY_FAILED', message),
    );
  });
});

describe('loadStrategy', () => {
  const body = 'if (seen++ === 0) context.buy(size);';

  test.for([
    [
      'function.ts',
      `let seen: number = 0; export default ({ size }: { size: number }) => ({ onBar(bar: unknown, context: any) { ${body} } });`,
    ],
    [
      'object.mjs',
      `let seen = 0; export default { onBar(bar, context) { const { size } = context.params; ${body} } };`,
    ],
    [
      'class.js',
      `let seen = 0, size; export default class { constructor(params) { size = params.size; } onBar(bar, context) { ${body} } }`,
    ],
    [
      'named.js',
      `let seen = 0; export function onBar(bar, context) { const { size } = context.params; ${body} }`,
    ],
    [
      'common.cjs',
      `let seen = 0; module.exports = { onBar(bar, context) { const { size } = context.params; ${body} } };`,
    ],
  ])('gives a fresh strategy from %s each time', async ([name, source]) => {
    const loaded = await loadStrategy(written(name!, source!));
    for (const size of [2, 3]) {
      const params = { size };
      const result = await backtest({
        bars: daily([1, 1, 1]),
        strategy: await loaded.create(params),
        params,
        costs: FREE,
      });
      expect(fills(result)).toEqual([`${size}@1`]);
    }
  });

  test('finds the search space', async () => {
    const space = { size: { type: 'int', low: 1, high: 3, step: 1 } };
    const path = written(
      's.js',
      `export const space = ${JSON.stringify(space)}; export default { onBar() {} };`,
    );
    expect((await loadStrategy(path)).space).toEqual(space);
  });

  test('names a module that is missing, broken or no strategy', async () => {
    await expect(loadStrategy('absent.js')).rejects.toMatchObject(
      refusal('NOT_FOUND', /absent.js/),
    );
    await expect(loadStrategy(written('a.js', 'export default {'))).rejects.toMatchObject(
      refusal('STRATEGY_FAILED', /a.js/),
    );
    await expect(
      loadStrategy(written('b.js', 'export default { onbar() {} }')),
    ).rejects.toMatchObject(refusal('INVALID_OPTION', /exports no strategy/));
  });
});
