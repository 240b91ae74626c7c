import { cpSync, readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Universe } from '../../ts/index.js';
import { sessionStatus } from '../../ts/live/status.js';
import { fixture } from '../support/index.js';
import { floor, hourly } from './exchange-support.js';
import { bars, desk, rule, script } from './support.js';

const CROSS = rule('sma-cross', { fast: 2, slow: 4, quantity: 10 });

test('a state of 0.1.0 becomes format 2 when it is continued, and has a status', async () => {
  const { run, promote, registry, stateFile } = desk();
  await promote(rule('sma-cross', { fast: 2, slow: 4, short: true }));
  cpSync(fixture('live', 'paper-0.1.0.jsonl'), stateFile);
  const before = readFileSync(stateFile, 'utf8');
  const status = await sessionStatus({ registry, name: 'alpha', stateFile });
  expect([status.bars, status.difference.total]).toEqual([12, 0]);
  await run({ stateFile, source: bars.slice(0, 13) });
  const raised = before.replace('"formatVersion":1', '"formatVersion":2');
  expect(readFileSync(stateFile, 'utf8').slice(0, before.length)).toBe(raised);
});

test("a script's memory is restored from a state of 0.1.0 too", async () => {
  const { run, promote, stateFile, decisions } = desk();
  await promote(
    ...script(`let fills = 0;
      export const onFill = () => { fills++; };
      export const onBar = (bar, context) => context.setPosition(fills + 1);`),
  );
  cpSync(fixture('live', 'script-0.1.0.jsonl'), stateFile);
  await run({ stateFile, allowScripts: true, source: bars.slice(0, 6) });
  expect(decisions).toMatchObject([{ position: 5, targetQuantity: 6 }]);
});

test("a universe's state written by version 0.2.0 is resumed", async () => {
  const { run, promote, stateFile } = desk();
  await promote(CROSS);
  const source = Universe.from({ A: hourly(1, 30), B: hourly(2, 30) });
  cpSync(fixture('live', 'universe-0.2.0.jsonl'), stateFile);
  const { nav, positions } = await run({ source });
  expect(await run({ source, stateFile })).toMatchObject({ bars: 20, nav, positions });
});

test("an exchange's state written by version 0.2.0, with an order in doubt, is resumed", async () => {
  const { trade, promote, exchange, stateFile, ofType } = await floor({ BTC: hourly(1) }, 5);
  await promote(rule('buy-and-hold', { quantity: 10 }));
  cpSync(fixture('live', 'exchange-0.2.0.jsonl'), stateFile);
  // Its first order filled 4, and its second never arrived.
  exchange.balances.BTC = 4;
  expect(await trade(7)).toMatchObject({ position: 10, bars: 2 });
  expect(exchange.orders).toMatchObject([{ quantity: 6 }]);
  expect(ofType('warning')).toEqual([]);
});
