import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import fc from 'fast-check';
import { expect, test, vi } from 'vitest';
import { type Bar, Bars, backtest, syntheticUniverse, Universe } from '../../ts/index.js';
import { ruleModel } from '../../ts/model/index.js';
import { csvRow, desk, modelOf, rule, tagged, trades, zip } from './support.js';

/** With a dividend every 30 bars, a split of two for one, and a halt of three bars. */
function eventful(bars: Bars, at: number) {
  const halted = bars.at(at + 19).close / 2;
  return Bars.from(
    [...bars].map(({ time, volume, ...prices }, row) => {
      const scale = row < at ? 1 : 0.5;
      const [open, high, low, close] = [prices.open, prices.high, prices.low, prices.close].map(
        (price) => (row >= at + 20 && row < at + 23 ? halted : price * scale),
      ) as [number, number, number, number];
      const extra = { dividend: row % 30 === 7 ? 0.25 : 0, split: row === at ? 2 : 1 };
      return { time, open, high, low, close, volume: high === low ? 0 : volume + 1, extra };
    }),
  );
}

const plain = syntheticUniverse({ instruments: 4, bars: 340, seed: 2 });
const [a, b, c, d] = plain.symbols.map((symbol) => plain.get(symbol)) as [Bars, Bars, Bars, Bars];
/** C lists late, and D is delisted. */
const universe = Universe.from({ A: eventful(a, 280), B: b, C: c.slice(20), D: d.slice(0, 300) });
const trend = () => ruleModel('trend', {}, { market: universe });
const rows = (market: Universe) =>
  market.symbols
    .flatMap((symbol) => [...market.get(symbol)].map((bar) => ({ ...bar, symbol })))
    .sort((one, other) => one.time - other.time);

const LONG_HEADER = 'symbol,time,open,high,low,close,volume,dividend,split\n';
const longRow = ({ symbol, extra, ...bar }: Bar & { symbol: string }) =>
  `${symbol},${csvRow(bar).trim()},${extra?.dividend ?? 0},${extra?.split ?? 1}\n`;

test("one instrument with dividends, a split and a halt makes the backtest's trades, restart or not", async () => {
  const [{ run, promote, stateFile, fills }, model] = [desk(), await modelOf(1)];
  const bars = eventful(a, 100).slice(0, 160);
  await promote(zip(model));
  for (const end of [99, 101, 120, 121, 122]) await run({ stateFile, source: bars.slice(0, end) });
  const { nav } = await run({ stateFile, source: bars });
  const expected = await backtest({ bars, strategy: model });
  expect(expected.dividends).not.toBe(0);
  expect([nav, trades(fills)]).toEqual([expected.finalNav, trades(expected.fillLog)]);
});

test("a universe makes the backtest's trades, with one decision for each time and instrument", async () => {
  const { run, promote, fills, decisions } = desk();
  await promote(zip(trend()));
  const result = await run({ source: universe });
  const expected = await backtest({ bars: universe, strategy: trend() });
  expect(new Set(fills.map(({ symbol }) => symbol)).size).toBe(4);
  expect([result.nav, trades(fills)]).toEqual([expected.finalNav, trades(expected.fillLog)]);
  expect(result.bars).toBe(universe.length);
  expect(Object.keys(result.positions!)).not.toContain('D');
  expect(new Set(decisions.map(({ time, symbol }) => `${time}${symbol}`)).size).toBe(
    decisions.length,
  );
});

test("neither a restart at any time nor the order within a time changes a stream's trades", async () => {
  const expected = await backtest({ bars: universe, strategy: trend() });
  await fc.assert(
    fc.asyncProperty(
      fc.integer({ min: 255, max: 339 }),
      fc.integer({ min: 1, max: 3 }),
      async (end, turn) => {
        const { run, promote, stateFile, fills } = desk();
        await promote(zip(trend()));
        const place = (symbol: string) => (symbol.charCodeAt(0) + turn) % 4;
        const source = rows(universe).sort(
          (x, y) => x.time - y.time || place(x.symbol) - place(y.symbol),
        );
        const options = { stateFile, pollSeconds: 60 };
        await run({ ...options, source: source.filter(({ time }) => time < universe.time[end]!) });
        const { nav } = await run({ ...options, source });
        expect([nav, trades(fills)]).toEqual([expected.finalNav, trades(expected.fillLog)]);
      },
    ),
    {
      seed: 1,
      numRuns: 3,
      examples: [
        [281, 1],
        [301, 2],
        [303, 3],
      ],
    },
  );
});

test("members that come and go make the backtest's trades, across a restart", async () => {
  const { run, promote, stateFile, fills } = desk();
  const members = [
    { symbol: 'A' },
    { symbol: 'B', to: a.time[290] },
    { symbol: 'C', from: a.time[280] },
  ];
  const changing = Universe.from({ A: a, B: b, C: c }, { members });
  const strategy = ruleModel('momentum', {}, { market: changing });
  await promote(zip(strategy));
  await run({ stateFile, source: changing.slice(0, 300), pollSeconds: 60 });
  const { nav, positions } = await run({ stateFile, source: changing, pollSeconds: 60 });
  const expected = await backtest({ bars: changing, strategy });
  expect([nav, trades(fills)]).toEqual([expected.finalNav, trades(expected.fillLog)]);
  expect(fills.some(({ symbol }) => symbol === 'B')).toBe(true);
  expect(positions).not.toHaveProperty('B');
});

test('a long table is traded whole or as it grows, however its history is sorted', async () => {
  const expected = await backtest({ bars: universe, strategy: trend() });
  const [early, late] = [universe.slice(0, 335), universe.slice(335)];
  for (const follow of [false, true]) {
    const { run, promote, folder, fills, decisions } = desk();
    await promote(zip(trend()));
    const [source, stop] = [join(folder, 'long.csv'), new AbortController()];
    const bySymbol = rows(follow ? early : universe).sort((x, y) =>
      x.symbol.localeCompare(y.symbol),
    );
    writeFileSync(source, LONG_HEADER + bySymbol.map(longRow).join(''));
    const done = run({ source, stream: { follow }, pollSeconds: 60, signal: stop.signal });
    const reaches = (market: Universe) =>
      vi.waitFor(() => expect(decisions.at(-1)?.time).toBe(market.time.at(-1)), 20_000);
    if (follow) {
      await Promise.race([done, reaches(early)]);
      appendFileSync(source, rows(late).map(longRow).join(''));
      await Promise.race([done, reaches(late)]);
      stop.abort();
    }
    expect([(await done).nav, trades(fills)]).toEqual([
      expected.finalNav,
      trades(expected.fillLog),
    ]);
    const live = new Set(decisions.filter(({ backlog }) => !backlog).map(({ time }) => time));
    expect([...live]).toEqual([...universe.time.slice(follow ? 334 : 339)]);
  }
});

test('a time goes on without a late bar after the stated wait, and its split is not lost', async () => {
  const { run, promoteWith, decisions, ofType } = desk();
  await promoteWith(tagged(86_400_000, 'A', 'B'), rule('buy-and-hold', { quantity: 10 }));
  const bar = (symbol: string, day: number, close: number, extra?: { split: number }) => {
    return {
      symbol,
      time: day * 86_400_000,
      open: close,
      high: close + 1,
      low: close,
      close,
      volume: 1,
      extra,
    };
  };
  async function* source() {
    yield* [
      bar('A', 0, 100),
      bar('B', 0, 100),
      bar('A', 1, 100),
      bar('B', 1, 100),
      bar('A', 2, 100),
    ];
    await vi.waitFor(() =>
      expect(decisions.at(-1)).toMatchObject({ symbol: 'A', time: 2 * 86_400_000 }),
    );
    yield* [bar('B', 2, 50, { split: 2 }), bar('A', 3, 100), bar('B', 3, 50)];
  }
  const { positions } = await run({ source: source(), waitSeconds: 0.1 });
  expect(positions).toEqual({ A: 10, B: 20 });
  expect(ofType('late')).toMatchObject([
    { symbols: ['B'], message: expect.stringMatching(/Deciding without/) },
    { symbols: ['B'], message: expect.stringMatching(/was dropped/) },
  ]);
});
