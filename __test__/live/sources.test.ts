import { appendFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test, vi } from 'vitest';
import { Bars, backtest, predictBars, saveBars, syntheticBars } from '../../ts/index.js';
import { bars, CSV_HEADER, csvRow, desk, modelOf, rule, tagged, trades, zip } from './support.js';

const [MINUTE, HOUR, DAY] = [60_000, 3_600_000, 86_400_000];
const csvOf = (rows: Bars) => CSV_HEADER + [...rows].map(csvRow).join('');

test("a followed file's history is backlog, and a broker hears the current target once", async () => {
  const { run, promote, folder, stateFile, decisions, fills } = desk();
  await promote(rule('sma-cross', { fast: 2, slow: 4, short: true }));
  const source = join(folder, 'prices.csv');
  async function follow(until: number, then = () => {}) {
    const stop = new AbortController();
    const done = run({ source, stateFile, stream: { follow: true }, signal: stop.signal });
    await vi.waitFor(() => expect(decisions.at(-1)?.time).toBe(bars.time[until - 1]), 10_000);
    then();
    await vi.waitFor(() => expect(decisions.at(-1)?.time).toBe(bars.time[until]), 10_000);
    stop.abort();
    await done;
  }
  const append = (row: number) => () => appendFileSync(source, csvRow(bars.at(row)));
  const live = () => decisions.filter(({ backlog }) => !backlog).map(({ time }) => time);

  writeFileSync(source, csvOf(bars.slice(0, 200)));
  await follow(200, append(200));
  expect(live()).toEqual([bars.time[199], bars.time[200]]);
  expect(decisions.slice(0, -1).filter(({ changed }) => changed)).toEqual([decisions.at(-2)]);
  expect(fills.filter(({ time }) => time < bars.time[199]!).every(({ backlog }) => backlog)).toBe(
    true,
  );
  expect(fills.length).toBeGreaterThan(20);

  // The same holds for bars that came while the session was down.
  writeFileSync(source, csvOf(bars.slice(0, 230)));
  decisions.length = 0;
  await follow(230, append(230));
  expect(live()).toEqual([bars.time[229], bars.time[230]]);
  expect(decisions.slice(0, -1).filter(({ changed }) => changed)).toEqual([decisions.at(-2)]);
});

test('a restart with a newer warm-up fills the gap, and decides as if it had never stopped', async () => {
  const [{ run, promote, stateFile, decisions, fills, ofType }, model] = [desk(), await modelOf(1)];
  await promote(zip(model));
  await run({ stateFile, source: bars.slice(0, 100) });
  await run({ stateFile, warmUp: bars.slice(50, 200), source: bars.slice(200) });
  const expected = predictBars(model, bars).map(({ time, targetWeight }) => ({
    time,
    targetWeight,
  }));
  expect(decisions).toMatchObject(expected);
  expect(decisions.filter(({ backlog }) => backlog).map(({ time }) => time)).toEqual([
    ...bars.slice(100, 200).time,
  ]);
  expect(trades(fills)).toEqual(trades((await backtest({ bars, strategy: model })).fillLog));
  expect(ofType('gap')).toEqual([]);
});

test('a gap is reported wherever it arises', async () => {
  const { run, promote, stateFile, folder, ofType } = desk();
  await promote(rule('buy-and-hold'));
  const rows = (...ranges: [number, number][]) =>
    ranges.flatMap((range) => [...bars.slice(...range)]);
  await run({
    stateFile,
    warmUp: Bars.from(rows([0, 10], [12, 20])),
    source: rows([22, 30], [33, 40]),
  });
  await run({ stateFile, warmUp: bars.slice(45, 50), source: rows([54, 60]) });
  const file = join(folder, 'one.csv');
  writeFileSync(file, csvOf(bars.slice(70, 73)));
  await run({ stateFile, source: file });
  expect(ofType('gap')).toMatchObject(
    [9, 19, 29, 39, 49, 59].map((row) => ({ after: bars.time[row] })),
  );
});

test.for([
  [HOUR, MINUTE, /interval of 1h, and these bars are 1m apart/],
  [HOUR, 30 * MINUTE, /interval of 1h, and these bars are 30m apart/],
  [HOUR, DAY, /interval of 1h, and these bars are 1d apart/],
] as const)(
  'a version of %i ms refuses bars of %i ms, before any trade',
  async ([own, other, message]) => {
    const { run, promoteWith, folder, decisions } = desk();
    await promoteWith(tagged(own), rule('buy-and-hold'));
    const wrong = syntheticBars({ bars: 30, intervalSeconds: other / 1000 });
    await saveBars(wrong, join(folder, 'wrong.csv'));
    await expect(run({ source: join(folder, 'wrong.csv') })).rejects.toThrow(message);
    await expect(run({ source: [], warmUp: wrong })).rejects.toThrow(message);
    expect(decisions).toEqual([]);
    await expect(run({ source: wrong })).rejects.toThrow(message);
  },
);

test.for([
  [HOUR, MINUTE, 37 * MINUTE],
  [DAY, HOUR, 15 * HOUR],
] as const)(
  'after a warm-up of %i ms, a live stream of %i ms trades nothing',
  async ([own, other, offset]) => {
    const { run, promoteWith, decisions, ofType } = desk();
    await promoteWith(tagged(own), rule('buy-and-hold'));
    const warmUp = syntheticBars({ bars: 30, intervalSeconds: own / 1000 });
    const last = warmUp.at(-1);
    const from = (step: number) =>
      [0, 1, 2].map((row) => ({ ...last, time: last.time + own + offset + row * step }));
    await expect(run({ warmUp, source: from(other) })).rejects.toThrow(/Give bars of 1[hd]/);
    expect(decisions).toEqual([]);
    expect(ofType('warning')[0]?.message).toContain('out of step');

    // Bars of the right length that are only stamped otherwise are traded from the second on.
    await run({ warmUp, source: from(own) });
    expect(decisions.map(({ backlog }) => Boolean(backlog))).toEqual([true, false, false]);
  },
);

test('a daily bar that daylight saving has moved is traded at once', async () => {
  const { run, promoteWith, ofType } = desk();
  await promoteWith(tagged(DAY), rule('buy-and-hold'));
  const next = { ...bars.at(30), time: bars.at(30).time - HOUR };
  await run({ warmUp: bars.slice(0, 30), source: [next] });
  expect(ofType('warning')).toEqual([]);
});

test('a version of another interval does not take over, and another symbol is warned of', async () => {
  const { run, promoteWith, stateFile, ofType } = desk();
  await promoteWith(tagged(DAY, 'BTC/USDT'), rule('buy-and-hold'));
  const as = (symbol: string, start: number) =>
    [...bars.slice(start, start + 10)].map((bar) => ({ ...bar, symbol }));
  await run({ stateFile, source: as('btcusdt', 0) });
  expect(ofType('warning')).toEqual([]);
  await promoteWith(tagged(HOUR), rule('buy-and-hold'));
  expect(await run({ stateFile, source: as('ETHUSDT', 10) })).toMatchObject({
    version: 1,
    bars: 10,
  });
  expect(ofType('loadFailed')[0]?.message).toMatch(/Version 2.*interval of 1h/);
  expect(ofType('warning')).toMatchObject([
    { message: expect.stringMatching(/BTC\/USDT.*not on ETHUSDT/) },
  ]);
});

test('no decision waits for a registry that does not answer, and its late answer still counts', async () => {
  const { run, promote, registry, decisions } = desk();
  await promote(rule('buy-and-hold'));
  const getProduction = registry.getProduction.bind(registry);
  let answer = () => {};
  const asked = vi.spyOn(registry, 'getProduction').mockImplementationOnce(async (name) => {
    await new Promise<void>((resolve) => {
      answer = resolve;
    });
    return getProduction(name);
  });
  const read = vi.spyOn(registry, 'readArtifact');
  async function* source() {
    yield* bars.slice(0, 100);
    expect([decisions.length, asked.mock.calls.length]).toEqual([100, 1]);
    await promote(rule('buy-and-hold', { quantity: 7 }));
    answer();
    await vi.waitFor(() => expect(read).toHaveResolvedTimes(2));
    yield* bars.slice(100, 105);
  }
  expect(await run({ source: source() })).toMatchObject({ version: 2, position: 7 });
});
