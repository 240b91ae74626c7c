import { join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { BacktestEngine, backtest, predictBars, saveBars, TradingEnv } from '../../ts/index.js';
import { restlessModel } from '../env/support.js';
import { barsOf } from '../features/support.js';
import { bars, desk, interrupted, modelOf, rule, trades, zip } from './support.js';

test("a file, bar by bar, makes exactly the backtest's trades", async () => {
  const [{ run, promote, folder, fills, decisions }, model] = [desk(), await modelOf(1)];
  await promote(zip(model));
  await saveBars(bars, join(folder, 'bars.csv'));
  const result = await run({ source: join(folder, 'bars.csv') });
  const expected = await backtest({ bars, strategy: model });
  expect(fills.length).toBeGreaterThan(50);
  expect(trades(fills)).toEqual(trades(expected.fillLog));
  expect(result).toMatchObject({
    bars: 240,
    fills: expected.fills,
    nav: expected.finalNav,
    version: 1,
    halted: false,
  });
  expect(decisions).toMatchObject(
    predictBars(model, bars).map(({ time, targetWeight }) => ({ time, targetWeight })),
  );
  expect(decisions.slice(0, -1).filter(({ changed }) => changed)).toHaveLength(fills.length);
});

test("a session's engine keeps no curve, fill or trade from earlier bars", async () => {
  const { run, promote } = desk();
  await promote(rule('sma-cross', { fast: 2, slow: 4 }));
  const decide = vi.spyOn(BacktestEngine.prototype, 'decide');
  onTestFinished(() => decide.mockRestore());
  expect((await run()).fills).toBeGreaterThan(20);
  const { equity, fillLog, trades } = (decide.mock.contexts[0] as BacktestEngine).result();
  expect([equity.nav.length, fillLog, trades]).toEqual([0, [], []]);
});

test('a rule trades on its registered terms, from its first bar if it is given the past', async () => {
  const { run, promote, fills, decisions } = desk();
  const params = { fast: 3, slow: 12, quantity: 100, short: true };
  await promote(rule('sma-cross', params));
  const { nav } = await run({ warmUp: bars.slice(0, 100) });
  const expected = await backtest({
    bars,
    start: 100,
    strategy: 'sma-cross',
    params,
    cash: 50_000,
    costs: { fee: 0.002 },
  });
  expect([nav, trades(fills)]).toEqual([expected.finalNav, trades(expected.fillLog)]);
  expect(decisions[0]).toMatchObject({ time: bars.time[100], targetWeight: null, changed: true });
  expect(Math.abs(decisions[0]!.targetQuantity!)).toBe(100);
});

test.for([false, true])(
  'a promotion and a rollback swap between two bars, warm, keeping the position (state file: %s)',
  async (isKept) => {
    const { run, promote, registry, stateFile, decisions, events } = desk();
    const env = new TradingEnv({ bars, features: [{ source: 'logReturn' }, { source: 'macd' }] });
    const models = [await restlessModel(env, 1), await restlessModel(env, 2)];
    await promote(zip(models[0]!));
    const source = interrupted({
      80: () => promote(zip(models[1]!)),
      160: () => registry.rollback('alpha'),
    });
    const { nav } = await run({ source, stateFile: isKept ? stateFile : undefined });

    const [first, second] = models.map((model) => predictBars(model, bars));
    const expected = first!.map(({ time }, row) => {
      const version = time >= bars.time[80]! && time < bars.time[160]! ? 2 : 1;
      return { time, version, targetWeight: (version === 1 ? first : second)![row]!.targetWeight };
    });
    expect(decisions).toMatchObject(expected);
    const targets = new Map(expected.map(({ time, targetWeight }) => [time, targetWeight]));
    const oneAccount = await backtest({
      bars,
      strategy: { onBar: ({ time }, context) => context.setTarget(targets.get(time) ?? 0) },
    });
    expect(nav).toBe(oneAccount.finalNav);
    expect(events.map(({ type }) => type)).toEqual(['started', 'swapped', 'swapped']);
  },
);

test('a version that fails to load, or a registry that fails, leaves the old one running', async () => {
  const [{ run, promote, registry, fills, events }, model] = [desk(), await modelOf(1)];
  const withNews = barsOf([...bars.close], { news: [...bars.volume] });
  const needsNews = await restlessModel(
    new TradingEnv({ bars: withNews, features: [{ source: 'news' }] }),
  );
  await promote(zip(model));
  const source = interrupted({
    50: () => promote({ name: 'model.zip', content: model.toBytes().slice(0, 500) }),
    90: () => promote(zip(needsNews)),
    130: () => promote(rule('sma-cross', { fast: 50, slow: 5 })),
    170: () => vi.spyOn(registry, 'getProduction').mockRejectedValue(new Error('Offline.')),
  });
  expect(await run({ source })).toMatchObject({ version: 1, bars: 240 });
  expect(trades(fills)).toEqual(trades((await backtest({ bars, strategy: model })).fillLog));
  expect(events.slice(1)).toMatchObject(
    [/Version 2 failed/, /Version 3 failed.*news/, /Version 4 failed.*fast/, /Offline/].map(
      (text) => ({ type: 'loadFailed', message: expect.stringMatching(text) }),
    ),
  );
});

test('with nothing in production the account goes flat, until the next promotion', async () => {
  const { run, promote, registry, fills } = desk();
  await promote(rule('buy-and-hold'));
  await run({
    source: interrupted({
      10: () => registry.transitionStage('alpha', 1, 'archived'),
      20: () => promote(rule('buy-and-hold')),
    }),
  });
  expect(fills.map(({ time, side }) => [bars.time.indexOf(time), side])).toEqual([
    [1, 'buy'],
    [11, 'sell'],
    [21, 'buy'],
  ]);
});

test('the drawdown limit flattens at the next open and halts, and a restart does not undo it', async () => {
  const { run, promote, stateFile, fills, decisions, events } = desk();
  await promote(rule('buy-and-hold'));
  const falling = barsOf([100, 120, 110, 95, 90, 200, 300]);
  const options = { stateFile, maxDrawdown: 0.2, costs: { fee: 0, slippage: 0 } };
  expect(await run({ ...options, source: falling.slice(0, 4) })).toMatchObject({
    halted: true,
    position: 500,
  });
  expect(decisions.at(-1)).toMatchObject({ targetWeight: 0, changed: true, close: 95 });
  expect(events.at(-1)).toMatchObject({ type: 'halted' });
  expect(await run({ ...options, source: falling })).toMatchObject({
    bars: 1,
    halted: true,
    position: 0,
    nav: 47_500,
  });
  expect(await run({ stateFile, source: falling })).toMatchObject({ bars: 0, halted: true });
  expect(fills.map(({ side, price }) => [side, price])).toEqual([
    ['buy', 100],
    ['sell', 95],
  ]);
});

test('a script runs only when allowed, and a halt cancels its orders', async () => {
  const { run, promote, fills } = desk();
  const content = `export default {
    onBar(bar, context) {
      if (bar.time > 0) return;
      context.buy(context.params.size);
      context.buy(10, { orderType: 'limit', price: 75 });
    },
  };`;
  await promote(rule('./strategy.mine.js', { size: 400 }), { name: 'strategy.mine.js', content });
  await expect(run()).rejects.toThrow(/allowScripts/);
  const result = await run({
    allowScripts: true,
    source: barsOf([100, 100, 80, 50, 50]),
    maxDrawdown: 0.1,
  });
  expect(fills.map(({ side, quantity }) => [side, quantity])).toEqual([
    ['buy', 400],
    ['sell', 400],
  ]);
  expect(result).toMatchObject({ halted: true, position: 0, bars: 4 });
});

test('a repeated bar is dropped, and an abort ends a source that is waiting', async () => {
  const { run, promote, events } = desk();
  await promote(rule('buy-and-hold'));
  const stop = new AbortController();
  async function* source() {
    yield* [0, 1, 1, 0, 2].map((index) => bars.at(index));
    await new Promise(() => setImmediate(() => stop.abort()));
  }
  expect(await run({ source: source(), signal: stop.signal })).toMatchObject({
    bars: 3,
    halted: false,
  });
  expect(events.map(({ type }) => type)).toEqual(['started', 'repeat', 'repeat']);
});

test('bad options, a bad bar and a model without a production version are refused', async () => {
  const { run, promote, registry } = desk();
  await registry.register('alpha', [rule('buy-and-hold')]);
  await expect(run()).rejects.toMatchObject({ code: 'NOT_FOUND' });
  await promote({ name: 'strategy.json', content: '{"formatVersion":2}' });
  await expect(run()).rejects.toMatchObject({ code: 'UNSUPPORTED_VERSION' });
  await promote(rule('buy-and-hold'));
  await expect(run({ maxDrawdown: 20 })).rejects.toThrow(/maxDrawdown: expected a fraction/);
  await expect(run({ source: undefined })).rejects.toThrow(/option source/);
  await expect(run({ costs: { fee: -1 } })).rejects.toThrow(/costs\.fee/);
  await expect(run({ source: [{ ...bars.at(0), close: Number.NaN }] })).rejects.toMatchObject({
    code: 'INVALID_DATA',
  });
});
