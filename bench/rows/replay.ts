import assert from 'node:assert/strict';
import { createWriteStream, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { BacktestEngine, type EventTape, loadEvents, type MarketEvent } from '../../ts/index.js';
import { scaling, seededRandom } from '../backtest-support.js';
import { compare, type Finding, freshNode, median, seconds } from '../harness.js';
import { cacheFolder, pythonPeer } from '../peers.js';

const EVENTS = 2_000_000;
const LEVELS = 500;
const [MIDDLE, SWING] = [10_000, 6];
const SPACING_NS = 100_000;
/** When own orders are sent, and their distances from the middle in ticks. The nearest trade. */
const ORDERS = { atNs: 200_000_050, ticks: [3, 5, 9, 12, 20], quantity: 1 };

/** Is a trade, the side's sign, the price in ticks, and the size. */
type Row = [number, number, number, number];

/** A one-tick spread that wanders. Updates cluster at the touch, and one event in 20 is a trade. */
function generate(): Row[] {
  const random = seededRandom(7);
  const size = (): number => 1 + Math.floor(random() * 50);
  const rows: Row[] = [];
  let bid = MIDDLE;
  const touch = (sign: number): number => (sign > 0 ? bid : bid + 1);
  for (let level = 0; level < LEVELS; level++) {
    for (const sign of [1, -1]) rows.push([0, sign, touch(sign) - sign * level, size()]);
  }
  while (rows.length < EVENTS) {
    const [draw, sign] = [random(), random() < 0.5 ? 1 : -1];
    if (draw < 0.05) rows.push([1, sign, touch(-sign), size()]);
    else if (draw < 0.052 && Math.abs(bid + sign - MIDDLE) <= SWING) {
      const price = touch(-sign);
      rows.push([0, -sign, price + sign, size()], [0, -sign, price, 0], [0, sign, price, size()]);
      bid += sign;
    } else {
      const level = Math.floor(random() ** 3 * LEVELS);
      rows.push([0, sign, touch(sign) - sign * level, level > 0 && random() < 0.2 ? 0 : size()]);
    }
  }
  return rows.slice(0, EVENTS);
}

async function writeEvents(name: string, rows: Row[]): Promise<string> {
  const path = join(cacheFolder('data'), name);
  const line = ([isTrade, sign, ticks, size]: Row, index: number): string =>
    `{"time":${(index + 1) * SPACING_NS},"type":"${isTrade ? 'trade' : 'depth'}","side":"${sign > 0 ? 'buy' : 'sell'}","price":${ticks / 100},"quantity":${size}}\n`;
  function* blocks(): Iterable<string> {
    for (let first = 0; first < rows.length; first += 10_000) {
      yield rows
        .slice(first, first + 10_000)
        .map((row, index) => line(row, first + index))
        .join('');
    }
  }
  await pipeline(blocks, createWriteStream(path));
  return path;
}

function ownOrders(bid: number): [side: 'buy' | 'sell', price: number][] {
  return ORDERS.ticks.flatMap((ticks) => [
    ['buy', (bid - ticks) / 100],
    ['sell', (bid + 1 + ticks) / 100],
  ]);
}

/** The peak memory, in MB, of a new process that streams a file. */
function peakMemory(path: string): number {
  const script = `require('./dist/index.cjs').backtest({ events: process.argv[1] }).then(() => console.log(process.resourceUsage().maxRSS))`;
  return Number(freshNode(['-e', script, path]).stdout) / 1024;
}

/** Both sides replay events that are already parsed and in memory, with the cautious queue model. */
export async function* run(): AsyncIterable<Finding> {
  const python = pythonPeer('hftbacktest', ['hftbacktest==2.4.4']);
  const rows = generate();
  const path = join(cacheFolder('data'), 'replay.f64');
  const table = new Float64Array(4 * EVENTS);
  for (const [index, row] of rows.entries()) table.set(row, 4 * index);
  writeFileSync(path, table);
  const wholeFile = await writeEvents('replay.jsonl', rows);
  const tenthFile = await writeEvents('replay-tenth.jsonl', rows.slice(0, EVENTS / 10));
  const [whole, tenth] = [await loadEvents(wholeFile), await loadEvents(tenthFile)];

  const orders = ownOrders(MIDDLE);
  const submissions = orders.map(
    ([side, price], id): MarketEvent => ({
      time: BigInt(ORDERS.atNs),
      type: 'submit',
      id,
      side,
      price,
      quantity: ORDERS.quantity,
    }),
  );
  async function replay(tape: EventTape): Promise<object> {
    const engine = new BacktestEngine({
      events: [tape, ...submissions],
      instrument: { tick: 0.01, lot: 1 },
    });
    const { fills, openPositions } = await engine.run();
    const { bids, asks } = engine.depth({ levels: 1 });
    return {
      fills,
      position: openPositions[0]?.quantity ?? 0,
      bid: bids[0]?.[0],
      ask: asks[0]?.[0],
    };
  }
  const expected = await replay(whole);

  const work = 'L2 replay with resting own orders';
  yield await compare(
    { work, peer: 'hftbacktest 2.4.4', target: { atLeast: 1.5 }, unit: 'events', rounds: 2 },
    async () => {
      const times = [];
      for (let repeat = 0; repeat < 3; repeat++) times.push(await seconds(() => replay(whole)));
      return EVENTS / median(times);
    },
    () => {
      const job = { path, orders, spacingNs: SPACING_NS, ...ORDERS };
      const { seconds: time, ...found } = python.run<{ seconds: number }>('replay.py', job);
      assert.deepEqual(found, expected, 'hftbacktest ended elsewhere');
      return EVENTS / time;
    },
  );
  yield await scaling(
    'L2 replay, 2 million events',
    () => replay(tenth),
    () => replay(whole),
  );

  const [less, more] = [peakMemory(tenthFile), peakMemory(wholeFile)];
  yield {
    work: 'Peak memory streaming 2 million events',
    peer: 'a tenth of the work',
    figure: more / less,
    target: { atMost: 1.1 },
    detail: `${more.toFixed(0)} against ${less.toFixed(0)} MB`,
  };
}
