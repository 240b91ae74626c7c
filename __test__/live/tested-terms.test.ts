// A version's table of members and its volume cap, where the bars that it trades have neither.
import { expect, test } from 'vitest';
import { marketTags } from '../../ts/data/cadence.js';
import { planOrders, Universe } from '../../ts/index.js';
import { floor, hourly } from './exchange-support.js';
import { desk } from './support.js';

const series = { BTC: hourly(1), ETH: hourly(2) };
const named = { 'BTC/USDT': series.BTC, 'ETH/USDT': series.ETH };
const members = [{ symbol: 'BTC/USDT' }, { symbol: 'ETH/USDT', to: series.ETH.at(20).time }];
const tested = Universe.from(named, { members });
const tags = marketTags(tested);

const holder = (terms: object = {}) => ({
  name: 'strategy.json',
  content: JSON.stringify({ formatVersion: 1, strategy: 'buy-and-hold', ...terms }),
});
const messages = (events: { message: string }[]) => events.map(({ message }) => message).join('\n');

test('an exchange session leaves out former members, and says what it does not apply', async () => {
  const { trade, promoteWith, exchange, ofType } = await floor(series, 60);
  await promoteWith({ tags }, holder({ volumeCap: 0.05 }));
  const { positions } = await trade(60, { symbols: undefined });
  expect(Object.keys(positions!)).toEqual(['BTC/USDT']);
  expect(exchange.orders).toHaveLength(1);
  expect(messages(ofType('warning'))).toMatch(
    /Leaving out ETH\/USDT.*table of members.*at most 5.0% of a bar's volume/s,
  );
});

test('a paper session warns when it is given no table of members', async () => {
  const { run, promoteWith, ofType } = desk();
  await promoteWith({ tags }, holder());
  await run({ source: tested });
  expect(messages(ofType('warning'))).not.toContain('table of members');
  await run({ source: Universe.from(named) });
  expect(messages(ofType('warning'))).toContain('every instrument, even ETH/USDT');
});

test('a plan of orders warns of a missing table, and of orders beyond the cap', async () => {
  const { registry, promoteWith } = desk();
  await promoteWith({ tags }, holder({ volumeCap: 0.05 }));
  const warnings = async (data: Universe, cash: number) =>
    (await planOrders({ registry, name: 'alpha', data, cash, maxAgeDays: 1e6 })).warnings.join(
      '\n',
    );
  expect(await warnings(tested, 2000)).not.toMatch(/members|volume/);
  expect(await warnings(Universe.from(named), 2000)).toContain('every instrument, even ETH/USDT');
  expect(await warnings(tested, 1e6)).toContain('these orders are larger: BTC/USDT.');
});
