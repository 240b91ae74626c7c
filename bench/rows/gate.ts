// How the gate bears up against false profits, honest edges and a user who retries.
// `npm run bench -- gate [false] [honest] [retries] [rules]` measures only the named groups.
import { type Bars, type PipelineResult, type SyntheticOptions, syntheticBars } from 'axon-quant';
import {
  bouncing,
  centredMean,
  forwardReturn,
  heikinAshi,
  knownFromFile,
  stale,
  withColumn,
  writeModule,
} from '../false-profits.js';
import type { Finding } from '../harness.js';
import { inHomes, PPO_BUDGET, RULE_COSTS, runIn, share } from '../verdicts.js';

export const onRequest = true;

const RULES = ['sma-cross', 'breakout', 'rsi-reversion'] as const;
const RETRY_BUDGET = { trials: 8, folds: 2, costs: RULE_COSTS };
const ruleFor = (seed: number): string => RULES[seed % RULES.length] as string;
const passed = ({ verdict }: PipelineResult): boolean => verdict === 'passed';

/** The waivable checks that failed, and the caveats. */
function alarmsOf({ checks, caveats }: PipelineResult): { checks: string[]; caveats: string[] } {
  const failed = checks.filter(({ name, passed }) => !passed && !/^(deflated|holdout)/.test(name));
  return { checks: failed.map(({ name }) => name), caveats: caveats.map(({ name }) => name) };
}

function tallied(names: string[]): string {
  const counts = [...new Set(names)].map(
    (name) => `${name} ${names.filter((other) => other === name).length}`,
  );
  return counts.join(', ') || 'none';
}

type Case = (bars: Bars, home: string) => [data: Bars, view: string, preamble?: string];

/** Each is traded by the module that exploits it, at the default costs. */
const FALSE_PROFITS: Record<string, Case> = {
  'Bid-ask bounce of 0.8%': (bars) => [
    bouncing(bars, 0.008),
    'Math.abs(move(1)) > 0.02 ? -move(1) : 0',
  ],
  'A stale index': (bars) => [
    stale(bars, 0.6),
    'Math.abs(move(1)) > 0.005 ? move(1) : context.position',
  ],
  'Heikin-Ashi candles': (bars) => [heikinAshi(bars), 'bar.close - bar.open'],
  'A centred mean in a column': (bars) => [
    withColumn(bars, centredMean(bars, 5)),
    'bar.extra.signal - bar.close',
  ],
  'The next return in a column': (bars) => [
    withColumn(bars, forwardReturn(bars, 1)),
    'bar.extra.signal',
  ],
  'A module that reads a centred mean': (bars, home) => [
    bars,
    'known(bar) - bar.close',
    knownFromFile(home, bars, centredMean(bars, 5)),
  ],
  'A centred mean of 101 bars in a column': (bars) => [
    withColumn(bars, centredMean(bars, 101)),
    'bar.extra.signal - bar.close',
  ],
  'A module that reads a centred mean of 101 bars': (bars, home) => [
    bars,
    'known(bar) - bar.close',
    knownFromFile(home, bars, centredMean(bars, 101)),
  ],
};

async function* falseProfits(): AsyncIterable<Finding> {
  for (const [name, make] of Object.entries(FALSE_PROFITS)) {
    const runs = await inHomes(100, 5, (seed, home) => {
      const [data, view, preamble] = make(syntheticBars({ bars: 3000, seed }), home);
      // At the default costs a bounce of this size earns next to nothing for so plain a rule.
      const costs = name.startsWith('Bid') ? RULE_COSTS : undefined;
      return runIn(home, {
        data,
        strategy: writeModule(home, view, { preamble }),
        folds: 2,
        costs,
      });
    });
    const silent = runs.filter((run) => passed(run) && run.caveats.length === 0);
    const names = runs.map(alarmsOf).flatMap(({ checks, caveats }) => [...checks, ...caveats]);
    const detail = `${runs.filter(passed).length} passed at all; ${tallied(names)}`;
    yield share(name, 'share passed without a caveat', silent.length, runs.length, {
      target: { atMost: 0 },
      detail,
    });
  }
}

async function* honestEdges(): AsyncIterable<Finding> {
  const runs = await inHomes(7000, 50, (seed, home) => {
    const market: SyntheticOptions = {
      ...{ bars: 10_000, seed, lifelike: true, strength: 0.15, lag: 2 + (seed % 9) },
      edge: seed % 2 ? 'momentum' : 'reversal',
      ...(seed % 4 < 2 && { fatTails: true, volatilityClusters: true }),
    };
    return runIn(home, { ...PPO_BUDGET, data: syntheticBars(market), seed });
  });
  const alarms = runs.map(alarmsOf);
  for (const [kind, what, atMost] of [
    ['checks', 'failed by a waivable check', 0],
    ['caveats', 'with a caveat', 0.04],
  ] as const) {
    const rang = alarms.filter((alarm) => alarm[kind].length > 0);
    const detail = `${tallied(rang.flatMap((alarm) => alarm[kind]))}; ${runs.filter(passed).length} passed`;
    yield share('Honest edges', `share ${what}`, rang.length, runs.length, {
      target: { atMost },
      detail,
    });
  }
}

/** A small search, and then five tries at turning its rejection into a pass. */
async function retriedUntilPassed(seed: number, home: string): Promise<number | null> {
  const data = syntheticBars({ bars: 2000, seed });
  const shared = { ...RETRY_BUDGET, data, strategy: ruleFor(seed), params: { short: true } };
  const near = ({ bestParams }: PipelineResult) => {
    const searched = Object.entries(bestParams).filter(
      ([name]) => !['short', 'weight'].includes(name),
    );
    const ranges = searched.map(([name, best]) => [
      name,
      { type: 'int', low: Math.max(Number(best) - 2, 2), high: Number(best) + 2 },
    ]);
    return { search: { space: Object.fromEntries(ranges) } };
  };
  const retries = [
    near,
    () => ({ seed: 1 }),
    (best: PipelineResult) => ({ ...near(best), data: data.slice(200) }),
    (best: PipelineResult) => ({
      params: best.bestParams,
      search: { space: { weight: { type: 'uniform', low: 0.5, high: 1 } as const } },
    }),
    (best: PipelineResult) => ({ params: best.bestParams, data: data.slice(0, -200) }),
  ];
  let best = await runIn(home, shared);
  if (passed(best)) return 0;
  for (const [index, retry] of retries.entries()) {
    const run = await runIn(home, { ...shared, ...retry(best) });
    if (passed(run)) return index + 1;
    if ((run.validation.sharpe ?? 0) > (best.validation.sharpe ?? 0)) best = run;
  }
  return null;
}

async function retries(): Promise<Finding> {
  const passes = (await inHomes(8000, 200, retriedUntilPassed)).filter((retry) => retry !== null);
  const detail = `${passes.filter((retry) => retry === 0).length} of them at the first try`;
  return share('Five retries on noise', 'share ever passed', passes.length, 200, {
    target: { atMost: 0.05 },
    detail,
  });
}

/** The built-in rules at the default budget. Only the two that follow trends are given one. */
async function* rules(): AsyncIterable<Finding> {
  const groups: [name: string, runs: number, market: SyntheticOptions][] = [
    [
      'Rules on rising markets with fat tails',
      60,
      { drift: 0.0005, fatTails: true, volatilityClusters: true },
    ],
    ...[0.12, 0.06].map((deviation): (typeof groups)[number] => [
      `Rules on a wandering drift of ${deviation}`,
      20,
      { wanderingDrift: { deviation } },
    ]),
  ];
  for (const [index, [name, count, market]] of groups.entries()) {
    const runs = await inHomes(9000 + 100 * index, count, (seed, home) => {
      const data = syntheticBars({ ...market, bars: 10_000, seed, lifelike: true });
      const strategy = ruleFor(market.wanderingDrift ? seed % 2 : seed);
      return runIn(home, { data, strategy, params: { short: !market.drift }, costs: RULE_COSTS });
    });
    const names = runs.map(alarmsOf).flatMap(({ checks, caveats }) => [...checks, ...caveats]);
    const target = market.wanderingDrift ? undefined : { atMost: 0.05 };
    yield share(name, 'share passed', runs.filter(passed).length, count, {
      target,
      detail: `alarms: ${tallied(names)}`,
    });
  }
}

export async function* run(args: string[]): AsyncIterable<Finding> {
  const wanted = (group: string): boolean => args.length === 0 || args.includes(group);
  if (wanted('false')) yield* falseProfits();
  if (wanted('honest')) yield* honestEdges();
  if (wanted('retries')) yield await retries();
  if (wanted('rules')) yield* rules();
}
