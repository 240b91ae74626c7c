import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import {
  Bars,
  backtest,
  createInferenceEngine,
  loadBars,
  predictBars,
  syntheticBars,
  TradingEnv,
  type TradingEnvOptions,
} from '../../ts/index.js';
import { barsOf, expectRefusal } from '../features/support.js';
import { marketData, root, scratch } from '../support/index.js';
import { play, restlessModel } from './support.js';

const bars = syntheticBars({ bars: 600, fatTails: true, volatilityClusters: true });

async function expectOneLedger(options: TradingEnvOptions & { bars: Bars }) {
  const env = new TradingEnv(options);
  const model = await restlessModel(env);
  const steps = play(env, (observation) => model.predict(observation).action as number).map(
    ({ info }) => info,
  );
  const { bars, start = 0, rebalanceBand } = options;
  const result = await backtest({ bars, strategy: model, start, rebalanceBand });

  const fills = steps.flatMap(({ time, fill }) => (fill ? [{ time, ...fill }] : []));
  expect(fills.length).toBeGreaterThan(50);
  expect(
    result.fillLog.map(({ time, price, side, quantity, fee }) => ({
      time,
      price,
      quantity: side === 'buy' ? quantity : -quantity,
      fee,
    })),
  ).toEqual(fills);
  expect([...result.equity.nav.slice(-steps.length)]).toEqual(steps.map(({ nav }) => nav));
  if (start > 0 || rebalanceBand) return;
  expect(
    predictBars(model, bars)
      .slice(0, -1)
      .map(({ targetWeight }) => targetWeight),
  ).toEqual(steps.map(({ targetWeight }) => targetWeight));
}

const features = ['logReturn', 'rsi', 'position', 'exposure', 'unrealizedPnl', 'drawdown'].map(
  (source) => ({ source }),
);

test.for<[string, Partial<TradingEnvOptions>]>([
  ['the defaults', {}],
  ['a later start', { start: 200, features }],
  [
    'whole lots and every cost',
    {
      features,
      instrument: { tick: 0.01, lot: 1 },
      costs: { flatFee: 1, borrowRate: 0.08, fundingRate: 0.03 },
      positions: [-2, -0.5, 0, 1.5],
    },
  ],
  ['a continuous weight with a band', { features, window: 3, positions: { band: 0.001 } }],
])(
  'a policy that sees its position trades alike in the environment and the backtester: %s',
  ([, options]) => expectOneLedger({ ...options, bars }),
);

test.for<[string, Partial<TradingEnvOptions>]>([
  ['', {}],
  [', contracts and a band', { instrument: { lot: 1, multiplier: 5 }, rebalanceBand: 0.01 }],
])('and on bars with dividends, splits, funding and halts%s', ([, options]) => {
  const eventful = [...bars].map(({ time, open, high, low, close }, row) => {
    const [shares, isHalted] = [1.5 ** Math.floor(row / 150), row % 40 > 36];
    const price = (traded: number) => (isHalted ? close : traded) / shares;
    const extra = {
      dividend: row % 21 === 20 ? price(close) / 100 : 0,
      split: row > 0 && row % 150 === 0 ? 1.5 : 1,
      fundingRate: row % 8 === 0 ? 0.0003 : 0,
    };
    const prices = { open: price(open), high: price(high), low: price(low), close: price(close) };
    return { time, ...prices, volume: isHalted ? 0 : 1000, extra };
  });
  return expectOneLedger({ ...options, features, bars: Bars.from(eventful) });
});

test.for(['BTCUSDT_1h.csv', 'GOOGL_1d.csv'])(
  'and on the real gaps of %s',
  async (file, context) => {
    await expectOneLedger({
      bars: (await loadBars(marketData(context, 'bars', file))).slice(0, 1500),
      features,
    });
  },
);

test('changing every bar after t leaves the actions and values up to t as they were', async () => {
  const model = await restlessModel(new TradingEnv({ bars, features, window: 4 }));
  const before = predictBars(model, bars);
  for (const [seed, kept] of [30, 31, 257, 599].entries()) {
    const changed = Bars.from([
      ...bars.slice(0, kept),
      ...syntheticBars({ bars: 600, seed: seed + 1 }).slice(kept),
    ]);
    const after = predictBars(model, changed);
    const upToT = kept - 600;
    expect(after.slice(0, upToT)).toEqual(before.slice(0, upToT));
    expect(after.at(upToT)).not.toEqual(before.at(upToT));
  }
});

test('an inference engine predicts as its model does, and both need enough of the right bars', async () => {
  const news = Array.from(bars.volume);
  const withNews = barsOf([...bars.close], { news });
  const model = await restlessModel(
    new TradingEnv({ bars: withNews, features: [...features, { source: 'news' }] }),
  );
  const engine = await createInferenceEngine(model, { backend: 'native' });
  expect(predictBars(engine, withNews)).toEqual(predictBars(model, withNews));
  expect(predictBars(model, withNews.slice(0, 15))).toMatchObject([{ time: withNews.time[14] }]);
  for (const policy of [model, engine]) {
    expectRefusal(() => predictBars(policy, withNews.slice(0, 14)), 'NOT_ENOUGH_DATA', /14 bars/);
    expectRefusal(() => predictBars(policy, bars), 'INVALID_DATA', /no column `news`/);
  }
});

test('fitted on mean 100 and variance 4, 104 and 1,000 give 2 and 10, also in a new process', async () => {
  const training = barsOf(Array.from({ length: 200 }, (_, day) => (day % 2 ? 98 : 102)));
  const model = await restlessModel(
    new TradingEnv({ bars: training, features: [{ source: 'close', clip: 10 }] }),
  );
  const path = join(scratch(), 'model.zip');
  await model.save(path);
  const script = `
    import { Bars, loadModel, TradingEnv } from './ts/index.js';
    const { manifest } = await loadModel(process.argv[1]);
    const env = new TradingEnv({ bars: Bars.from({ time: [0, 1], close: [104, 1000] }), spec: manifest.trading });
    console.log(env.reset().observation[0], env.step(1).observation[0]);`;
  const args = ['--import', 'tsx', '--input-type=module', '--eval', script, path];
  expect(
    execFileSync(process.execPath, args, {
      cwd: root,
      encoding: 'utf8',
      env: { ...process.env, FORCE_COLOR: '0' },
    }),
  ).toBe('2 10\n');
});
