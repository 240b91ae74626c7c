import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import {
  type BacktestOptions,
  backtest,
  type Strategy,
  syntheticBars,
  Universe,
} from '../../ts/index.js';
import { compare, type Finding, median, overRounds, type Rate, seconds } from '../harness.js';
import { cacheFolder, pythonPeer } from '../peers.js';

const [INSTRUMENTS, TIMES] = [500, 2500];
/** Long after a rise and flat after a fall, so each target changes on half the bars. */
const RULE = { fast: 1, slow: 2, weight: 0.8 };
const [CASH, FEE] = [1e7, 0.0002];

function universeOf(instruments: number): Universe {
  const series = Array.from({ length: instruments }, (_, seed) => [
    `S${String(seed).padStart(3, '0')}`,
    syntheticBars({ bars: TIMES, seed, volatility: 0.01 }),
  ]);
  return Universe.from(Object.fromEntries(series));
}

function inJavaScript({ symbols }: Universe): Strategy {
  const closes = new Float64Array(symbols.length).fill(Number.NaN);
  const moves = new Float64Array(symbols.length);
  return {
    onBars(bars, context) {
      for (let place = 0; place < symbols.length; place++) {
        const symbol = symbols[place] as string;
        const close = bars[symbol]?.close ?? Number.NaN;
        const move = close - (closes[place] as number);
        if (move * (moves[place] as number) < 0)
          context.of(symbol).setTarget(move > 0 ? RULE.weight / symbols.length : 0);
        closes[place] = close;
        moves[place] = move;
      }
    },
  };
}

type Choice = (universe: Universe) => Pick<BacktestOptions, 'strategy' | 'params'>;
const NATIVE: Choice = () => ({ strategy: 'sma-cross', params: RULE });
const SCRIPT: Choice = (universe) => ({ strategy: inJavaScript(universe) });

const trade = (bars: Universe, choice: Choice, fee = FEE) =>
  backtest({ bars, cash: CASH, costs: { fee, slippage: 0 }, ...choice(bars) });

/** The cost of a bar among 800 instruments over that among 80, which run ten times. */
async function breadth(work: string, choice: Choice): Promise<Finding> {
  const [few, many] = [universeOf(80), universeOf(800)];
  const ratios: number[] = [];
  const times: number[] = [];
  for (let round = 0; round < 5; round++) {
    const narrow = await seconds(async () => {
      for (let repeat = 0; repeat < 10; repeat++) await trade(few, choice);
    });
    const wide = await seconds(() => trade(many, choice));
    ratios.push(wide / narrow);
    times.push(wide);
  }
  return {
    work: `A bar among 800 instruments, ${work}`,
    peer: 'a bar among 80',
    ...overRounds(ratios),
    target: { atMost: 1.3 },
    detail: `${((1e9 * median(times)) / (800 * TIMES)).toFixed(0)} ns a bar`,
  };
}

/**
 * From bars in memory to the equity curve of one account, its Sharpe ratio and its drawdown. With
 * the argument `agreement`, it only compares the final NAV with vectorbt's.
 */
export async function* run(args: string[]): AsyncIterable<Finding> {
  const isTimed = !args.includes('agreement');
  if (isTimed) {
    yield await breadth('native rule', NATIVE);
    yield await breadth('JavaScript onBars', SCRIPT);
  }

  const python = pythonPeer('vectorbt', ['vectorbt==1.2.0', 'vectorbt-rust==1.2.0']);
  const universe = universeOf(INSTRUMENTS);
  const path = join(cacheFolder('data'), 'portfolio-bars.f64');
  const series = universe.symbols.map((symbol) => universe.get(symbol));
  const columns = [...series.map(({ open }) => open), ...series.map(({ close }) => close)];
  writeFileSync(path, Buffer.concat(columns.map((column) => Buffer.from(column.slice().buffer))));
  const vectorbt = (fee: number, repeats: number) =>
    python.run<{ seconds: number; finalNav: number }>('portfolio.py', {
      path,
      instruments: INSTRUMENTS,
      weight: RULE.weight / INSTRUMENTS,
      cash: CASH,
      fee,
      repeats,
    });

  // Without fees the two size alike. With them AXON leaves room for the fee, and vectorbt does not.
  const expected = vectorbt(0, 1).finalNav;
  const navs = [];
  for (const choice of [NATIVE, SCRIPT]) navs.push((await trade(universe, choice, 0)).finalNav);
  const difference = Math.max(...navs.map((nav) => Math.abs(nav / expected - 1)));
  assert.ok(difference < 1e-6, `${navs.join(' and ')} are not vectorbt's ${expected}`);
  yield {
    work: 'The final NAV from the same target weights, difference in millionths',
    peer: 'vectorbt 1.2.0, from_orders',
    figure: 1e6 * difference,
    target: { atMost: 1 },
    detail: `${navs[0]?.toFixed(4)} against ${expected.toFixed(4)}`,
  };
  if (!isTimed) return;

  const bars = INSTRUMENTS * TIMES;
  const ours =
    (choice: Choice): Rate =>
    async () => {
      const times = [];
      for (let repeat = 0; repeat < 3; repeat++)
        times.push(await seconds(() => trade(universe, choice)));
      return bars / median(times);
    };
  for (const [how, choice, atLeast] of [
    ['native rule', NATIVE, 3],
    ['JavaScript onBars', SCRIPT, 1.5],
  ] as const) {
    yield await compare(
      {
        work: `500 instruments x 2,500 bars in one account, ${how}`,
        peer: 'vectorbt 1.2.0, from_orders, Rust engine',
        target: { atLeast },
        unit: 'bars',
        rounds: 3,
      },
      ours(choice),
      () => bars / vectorbt(FEE, 3).seconds,
    );
  }
}
