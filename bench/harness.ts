import { spawnSync } from 'node:child_process';

/** One line of the table: a measured figure with its range over the rounds, beside its target. */
export interface Finding {
  work: string;
  /** What the figure is a multiple or a share of. */
  peer: string;
  figure: number;
  range?: [number, number];
  target?: { atLeast: number } | { atMost: number };
  /** The absolute figures behind the ratio. */
  detail: string;
}

/** What a file in `rows/` exports. It yields each finding as soon as it is measured. */
export interface Row {
  /** Long studies run only when named. */
  onRequest?: boolean;
  run(args: string[]): AsyncIterable<Finding>;
}

/** Does the work once, after any warm-up, and returns units of work per second. */
export type Rate = () => number | Promise<number>;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const at = (index: number): number => sorted[index] ?? Number.NaN;
  return (at((sorted.length - 1) >> 1) + at(sorted.length >> 1)) / 2;
}

export async function seconds(work: () => unknown): Promise<number> {
  const start = performance.now();
  await work();
  return (performance.now() - start) / 1000;
}

/** Runs Node in the checkout. A child's peak memory starts at its parent's, so a shell stands between. */
export function freshNode(args: string[]): { stdout: string; stderr: string } {
  const shell = ['-c', '"$@"; exit $?', 'sh', process.execPath, ...args];
  const cwd = new URL('..', import.meta.url);
  const { status, stdout, stderr } = spawnSync('sh', shell, { cwd, encoding: 'utf8' });
  if (status !== 0) throw new Error(stderr);
  return { stdout, stderr };
}

/** The median of some rounds' figures, and their range. */
export function overRounds(figures: readonly number[]): Pick<Finding, 'figure' | 'range'> {
  return { figure: median(figures), range: [Math.min(...figures), Math.max(...figures)] };
}

export function rounded(value: number): string {
  return value.toLocaleString('en-US', { maximumSignificantDigits: 3 });
}

/** Alternates the two sides, so that a slow spell of the machine falls on both. */
export async function compare(
  about: Pick<Finding, 'work' | 'peer' | 'target'> & { unit: string; rounds?: number },
  axon: Rate,
  peer: Rate,
): Promise<Finding> {
  const { unit, rounds = 5, ...finding } = about;
  const pairs: { ours: number; theirs: number }[] = [];
  for (let round = 0; round < rounds; round++) {
    pairs.push({ ours: await axon(), theirs: await peer() });
  }
  const ratios = pairs.map(({ ours, theirs }) => ours / theirs);
  const ours = rounded(median(pairs.map((pair) => pair.ours)));
  const theirs = rounded(median(pairs.map((pair) => pair.theirs)));
  return {
    ...finding,
    ...overRounds(ratios),
    detail: `${ours} against ${theirs} ${unit}/s`,
  };
}
