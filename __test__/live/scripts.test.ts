import fc from 'fast-check';
import { expect, test } from 'vitest';
import { barsOf } from '../features/support.js';
import { bars, desk, interrupted, rule, script, trades } from './support.js';

const FREE = { costs: { fee: 0, slippage: 0 }, allowScripts: true };

test("a stop that a script keeps from its fill's price fires after a restart", async () => {
  const { run, promote, stateFile } = desk();
  await promote(
    ...script(`let entry, hasBought;
      export const onFill = (fill) => { entry = fill.side === 'buy' ? fill.price : undefined; };
      export function onBar(bar, context) {
        if (!hasBought) context.setTarget(1);
        hasBought = true;
        if (bar.close < 0.95 * entry) context.setTarget(0);
      }`),
  );
  const falling = barsOf([100, 100, 99, 94, 94, 70, 50]);
  const options = { ...FREE, stateFile, cash: 100_000 };
  await run({ ...options, source: falling.slice(0, 3) });
  expect(await run({ ...options, source: falling })).toMatchObject({ nav: 94_000, position: 0 });
});

/** It remembers its fills, its order ids, its NAV and the warm-up, and trades on all of them. */
const HOARDER = `export default () => {
  let [memory, resting] = [0, 0];
  const remember = (value) => { memory = (memory * 31 + Math.round(value * 100)) % 9973; };
  return {
    onFill: (fill) => remember(fill.price + fill.orderId),
    onBar(bar, context) {
      remember(context.nav + Number(context.warmingUp));
      if (memory % 5 === 0) context.setTarget((memory % 3) / 4);
      if (memory % 7 === 1) resting = context.buy(3, { orderType: 'limit', price: bar.close * 0.99 });
      if (memory % 7 === 2 && resting) context.cancel(resting);
    },
  };
};`;

test('a restart at any bar changes nothing, whatever a script remembers', async () => {
  const options = { allowScripts: true, warmUp: bars.slice(0, 10) };
  async function trade(restarts: number[]) {
    const { run, promote, stateFile, fills, ofType } = desk();
    await promote(rule('buy-and-hold', { quantity: 5 }));
    await run({ ...options, stateFile, source: bars.slice(0, 20) });
    await promote(...script(HOARDER));
    for (const end of restarts) await run({ ...options, stateFile, source: bars.slice(0, end) });
    const { nav } = await run({ ...options, stateFile, source: bars.slice(0, 90) });
    return {
      nav,
      fills: trades(fills),
      warnings: ofType('warning').filter(({ message }) => /Replaying/.test(message)),
    };
  }
  const whole = await trade([]);
  expect(whole.fills.length).toBeGreaterThan(10);
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.integer({ min: 20, max: 89 }), { minLength: 2, maxLength: 4 }),
      async (ends) => {
        expect(await trade(ends.toSorted((a, b) => a - b))).toEqual(whole);
      },
    ),
    { seed: 1, numRuns: 5 },
  );
});

test('a script that was withdrawn and promoted again starts afresh, restart or not', async () => {
  async function trade(restartAt: number) {
    const { run, promote, registry, stateFile, fills } = desk();
    await promote(...script(HOARDER));
    const stop = new AbortController();
    const source = interrupted({
      30: () => registry.transitionStage('alpha', 1, 'archived'),
      40: () => registry.transitionStage('alpha', 1, 'production'),
      [restartAt]: () => stop.abort(),
    });
    await run({ allowScripts: true, stateFile, source, signal: stop.signal });
    await run({ allowScripts: true, stateFile, source: bars.slice(0, 100) });
    return trades(fills);
  }
  expect(await trade(60)).toEqual(await trade(100));
});

test('a script that cannot be replayed keeps its account, and is warned of', async () => {
  const { run, promote, stateFile, ofType } = desk();
  await promote(
    ...script('export const onBar = (bar, context) => context.setTarget(Math.random());'),
  );
  const options = { allowScripts: true, stateFile, source: bars.slice(0, 10) };
  const { nav } = await run(options);
  expect(await run(options)).toMatchObject({ nav, bars: 0 });
  expect(ofType('warning').at(-1)?.message).toMatch(/did not bring the script of version 1 back/);
});
