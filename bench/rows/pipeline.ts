// The default `axon run` on two threads beside itself on one, and beside release 0.1.
// `npm run bench -- pipeline [FILE]`.
import { basename, join } from 'node:path';
import { type Finding, median, overRounds, rounded } from '../harness.js';
import { MissingPeer } from '../peers.js';
import { baseline, NO_BASELINE, runOn } from '../timed-run.js';

export async function* run([named]: string[]): AsyncIterable<Finding> {
  const folder = process.env.AXON_MARKET_DATA;
  const file = named ?? (folder && join(folder, 'bars', 'BTCUSDT_1h.csv'));
  if (!file) throw new MissingPeer('give a price file, or set AXON_MARKET_DATA');
  const rounds = Array.from({ length: 3 }, () => ({
    one: runOn(file, 1),
    two: runOn(file, 2),
    earlier: baseline ? runOn(file, 2, [], baseline).seconds : Number.NaN,
  }));
  if (rounds.some(({ one, two }) => one.hash !== two.hash)) {
    throw new Error('One thread and two gave different weights.');
  }
  const usual = (side: 'one' | 'two', figure: 'seconds' | 'megabytes'): string =>
    rounded(median(rounds.map((round) => round[side][figure])));
  const work = `The default pipeline on ${basename(file)}, two threads`;
  yield {
    work,
    peer: 'itself on one thread',
    ...overRounds(rounds.map(({ one, two }) => one.seconds / two.seconds)),
    target: { atLeast: 1.8 },
    detail: `${usual('two', 'seconds')} s against ${usual('one', 'seconds')} s`,
  };
  yield {
    work,
    peer: 'peak memory in MB',
    ...overRounds(rounds.map(({ two }) => two.megabytes)),
    target: { atMost: 300 },
    detail: `${usual('one', 'megabytes')} MB on one thread`,
  };
  if (!baseline) throw new MissingPeer(NO_BASELINE);
  yield {
    work,
    peer: "release 0.1's time",
    ...overRounds(rounds.map(({ two, earlier }) => two.seconds / earlier)),
    target: { atMost: 1 },
    detail: `${usual('two', 'seconds')} s against ${rounded(median(rounds.map(({ earlier }) => earlier)))} s`,
  };
}
