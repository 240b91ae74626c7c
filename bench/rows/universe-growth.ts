// Features, a linear fit and a backtest, on ten times the instruments and on ten times the bars.
import { fileURLToPath } from 'node:url';
import { type Finding, freshNode, median, overRounds, rounded } from '../harness.js';

const [INSTRUMENTS, BARS] = [100, 2500];

type Cost = Record<'seconds' | 'bytes', number>;

function costOf(instruments: number, bars: number): Cost {
  const script = fileURLToPath(new URL('../peers/universe_axon.ts', import.meta.url));
  const args = [...process.execArgv, script, String(instruments), String(bars)];
  return JSON.parse(freshNode(args).stdout);
}

export async function* run(): AsyncIterable<Finding> {
  const rounds = Array.from({ length: 5 }, () => ({
    small: costOf(INSTRUMENTS, BARS),
    instruments: costOf(10 * INSTRUMENTS, BARS),
    bars: costOf(INSTRUMENTS, 10 * BARS),
  }));
  const measures = [
    ['time', 'seconds', 1, 's'],
    ['memory', 'bytes', 1e6, 'MB'],
  ] as const;
  for (const grown of ['instruments', 'bars'] as const) {
    for (const [name, measure, unit, label] of measures) {
      const usual = (size: 'small' | typeof grown): string =>
        `${rounded(median(rounds.map((round) => round[size][measure])) / unit)} ${label}`;
      yield {
        work: `Features, a fit and a backtest, ${name} for ten times the ${grown}`,
        peer: `${INSTRUMENTS} instruments of ${BARS} bars`,
        ...overRounds(rounds.map((round) => round[grown][measure] / round.small[measure])),
        target: { atMost: 11 },
        detail: `${usual(grown)} against ${usual('small')}`,
      };
    }
  }
}
