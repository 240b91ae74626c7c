import { inspect } from 'node:util';
import { describe, expect, test } from 'vitest';
import {
  BacktestEngine,
  type BacktestOptions,
  backtest,
  type MarketEvent,
  type RunResult,
  type Strategy,
  syntheticBars,
} from '../../ts/index.js';
import { buy, daily, engineOn, FREE, fills, quote, refusal, timed } from './support.js';

const bars = syntheticBars({ bars: 500, seed: 5 });
const untimed = (result: RunResult) => ({ ...result, durationMs: 0 });

/** Stateless, and always with an order working. */
const bracketing: Strategy = {
  onBar({ close }, context) {
    if (context.position !== 0 || context.openOrders().length > 0) return;
    context.buy(10, {
      price: close * 0.995,
      takeProfit: close * 1.01,
      stopLoss: close * 0.98,
      expireTime: context.time + 3e8,
    });
  },
};

describe('the clock', () => {
  test.for(['sma-cross', bracketing] as const)(
    'stepping to the end equals running',
    async (strategy) => {
      const options = { bars, strategy, latency: { order: { min: 0, max: 2e8 } } };
      const engine = new BacktestEngine(options);
      let steps = 0;
      for (let step = engine.step(); !step.done; step = engine.step())
        expect(step.eventsProcessed).toBe(++steps);
      const whole = await backtest(options);
      expect([steps, whole.fills > 5]).toEqual([500, true]);
      expect(untimed(engine.result())).toEqual(untimed(whole));
    },
  );

  test('events go by time, then by arrival', async () => {
    const engine = new BacktestEngine({ costs: FREE });
    const at = (time: number, event: object) => engine.addEvents({ time, ...event } as MarketEvent);
    at(2, buy(1, 1));
    at(2, quote(1, 9, 30, 9));
    at(2, buy(2, 1));
    at(1, quote(1, 9, 20, 9));
    expect(fills(await engine.run())).toEqual(['1@20', '1@30']);
  });

  test('times are milliseconds, nanoseconds, text or dates', () => {
    const engine = new BacktestEngine();
    engine.addEvents(
      [3, 2_500_000n, '1970-01-01T00:00:00.002Z', new Date(1)].map((time) => ({
        time,
        type: 'clear',
      })),
    );
    expect([0, 0, 0, 0].map(() => engine.step() && engine.time)).toEqual([1, 2, 2.5, 3]);
  });

  test('more events can follow a run, but not past ones', async () => {
    const engine = engineOn([quote(99, 9, 100, 9), buy(1, 1)]);
    await engine.run();
    expect(() => engine.addEvents(timed([buy(2, 1)]))).toThrow(/clock has reached/);
    engine.addEvents({ time: 9, ...buy(3, 2) } as MarketEvent);
    expect(fills(await engine.run())).toEqual(['1@100', '2@100']);
  });

  test('a malformed event queues none of its batch', async () => {
    const engine = new BacktestEngine();
    expect(() =>
      engine.addEvents(timed([quote(1, 1, 2, 1), { type: 'trade', price: 1 } as never])),
    ).toThrow(/Event 1: `quantity` is missing/);
    expect((await engine.run()).eventsProcessed).toBe(0);
  });

  test('without bars the curve is thinned, and the drawdown still sees every instant', async () => {
    const price = (second: number) => (second === 7777 ? 50 : 100);
    const quotes = Array.from({ length: 10_000 }, (_, second) => ({
      time: second * 1000,
      ...quote(price(second), 9, price(second), 9),
    }));
    const result = await backtest({
      events: [...quotes, { time: 1, ...buy(1, 1) }] as MarketEvent[],
      cash: 100,
      costs: FREE,
    });
    expect(result.equity.time.length).toBeLessThanOrEqual(4096);
    expect([result.equity.time.at(-1), result.maxDrawdown, Math.min(...result.equity.nav)]).toEqual(
      [9_999_000, 0.5, 100],
    );
  });

  test('a run can be stopped and carried on, and is not entered twice', async () => {
    const controller = new AbortController();
    const engine = new BacktestEngine({
      bars: syntheticBars({ bars: 40_000 }),
      strategy: { onBar: () => controller.abort('enough') },
    });
    const running = engine.run({ signal: controller.signal });
    expect(() => engine.step()).toThrow(/is running/);
    await expect(running).rejects.toMatchObject({ code: 'ABORTED' });
    expect(engine.statistics().eventsProcessed).toBeLessThan(40_000);
    expect((await engine.run()).eventsProcessed).toBe(40_000);
  });
});

test('a long log reads, copies and is replaced like a short one', async () => {
  const result = await backtest({
    bars: syntheticBars({ bars: 4000, seed: 5 }),
    strategy: 'sma-cross',
    params: { fast: 1, slow: 2, quantity: 1 },
  });
  expect(result.fills).toBeGreaterThan(1000);
  expect(result.fillLog).toBe(result.fillLog);
  expect(structuredClone(result).fillLog).toHaveLength(result.fills);
  expect(JSON.parse(JSON.stringify(result)).trades).toHaveLength(result.closedTrades);
  expect(inspect(result)).toContain('orderId');
  result.trades = [];
  expect(result.trades).toEqual([]);
});

describe('bar by bar', () => {
  test.for(['sma-cross', bracketing] as const)(
    'with a restart after every 7 bars makes the same trades',
    async (strategy) => {
      const costs = { borrowRate: 0.05, fundingRate: 0.02 };
      const whole = await backtest({ bars, strategy, costs });
      let engine = new BacktestEngine({ strategy, costs });
      const log = [...bars].flatMap((bar, index) => {
        if (index % 7 === 6) {
          engine = new BacktestEngine({ checkpoint: engine.checkpoint(), costs });
          engine.setStrategy(strategy, { warmUp: bars.slice(0, index) });
        }
        return engine.stepBar(bar).fills;
      });
      expect(log).toEqual(whole.fillLog);
      expect(whole).toMatchObject(engine.statistics());
    },
  );

  test('dropping the history changes no fill and no figure', async () => {
    const whole = await backtest({ bars, strategy: bracketing });
    const engine = new BacktestEngine({ strategy: bracketing });
    const log = [...bars].flatMap((bar) => {
      const { fills } = engine.stepBar(bar);
      engine.dropHistory();
      return fills;
    });
    expect(log).toEqual(whole.fillLog);
    expect(whole).toMatchObject(engine.statistics());
    expect(engine.result()).toMatchObject({
      fillLog: [],
      trades: [],
      equity: { nav: { length: 0 } },
    });
  });

  test('a swap keeps the position, and a failed one keeps the strategy', () => {
    const [first, second, third, fourth] = daily([10, 10, 10, 10]);
    const engine = new BacktestEngine({ strategy: 'buy-and-hold', cash: 100, costs: FREE });
    expect(engine.stepBar(first!)).toMatchObject({ targetWeight: 1, position: 0 });
    expect(() => engine.setStrategy('sma-cross', { params: { fast: 0 } })).toThrow(/fast is 0/);
    expect(engine.stepBar(second!)).toMatchObject({ targetWeight: 1, position: 10 });
    engine.setStrategy('buy-and-hold', {
      params: { quantity: 4 },
      costs: { fee: 0.1, slippage: 0 },
    });
    expect(engine.stepBar(third!)).toMatchObject({ targetQuantity: 4, position: 10 });
    expect(engine.stepBar(fourth!)).toMatchObject({
      fills: [{ side: 'sell', quantity: 6, fee: 6 }],
      nav: 94,
    });
  });

  test('a newer or altered checkpoint is refused', () => {
    const saved = JSON.parse(new BacktestEngine().checkpoint());
    const restore = (changes: object) => () =>
      new BacktestEngine({ checkpoint: JSON.stringify({ ...saved, ...changes }) });
    expect(restore({ formatVersion: 3 })).toThrow(/has format 3/);
    expect(restore({ markets: [] })).toThrow(/damaged/);
    expect(restore({ account: { ...saved.account, cash: '1' } })).toThrow(/damaged/);
  });
});

test.for<[object, RegExp]>([
  [{ stategy: 1 }, /Did you mean `strategy`/],
  [{ strategy: 'sma-crss' }, /Did you mean `sma-cross`/],
  [{ strategy: {} }, /no strategy/],
  [{ strategy: undefined }, /needs bars and a strategy/],
  [{ params: { fsat: 3 } }, /Did you mean `fast`/],
  [{ params: { fast: 50 } }, /below slow/],
  [{ params: { slow: 1e15 } }, /slow is/],
  [{ bars: [1, 2] }, /must be Bars/],
  [{ start: 500 }, /start is 500/],
  [{ cash: 0 }, /cash is 0/],
  [{ cash: Number.NaN }, /cash is NaN/],
  [{ costs: { fee: 1.5 } }, /costs.fee is 1.5/],
  [{ costs: { fees: 0 } }, /Did you mean `fee`/],
  [{ instrument: { tick: 0 } }, /instrument.tick is 0/],
  [{ instrument: { tick: 1000 } }, /cannot be held in ticks/],
  [{ volumeCap: 2 }, /volumeCap is 2/],
  [{ level: 'L4' }, /L4/],
  [{ latency: { order: -1 } }, /latency.order/],
  [{ impact: { model: 'linear', quantity: 0 } }, /impact/],
  [
    {
      feeTiers: [
        { volume: 2, fee: 0 },
        { volume: 1, fee: 0 },
      ],
    },
    /rising volume/,
  ],
])('%j is refused by name', async ([options, message]) => {
  await expect(
    backtest({ bars, strategy: 'sma-cross', ...options } as BacktestOptions),
  ).rejects.toMatchObject(refusal('INVALID_OPTION', message));
});
