import { expect, test } from 'vitest';
import { type Evidence, judgeHoldout, judgeWalkForward, scoreTrial } from '../../ts/gate/judge.js';
import { deflatedSharpe, estimateSharpe, syntheticBars } from '../../ts/index.js';
import { returnsOf } from '../../ts/runs/series.js';

const gate = { confidence: 0.95, maxDrawdown: 0.3 };
const noise = (seed: number, length = 2000) =>
  returnsOf(syntheticBars({ bars: length + 1, seed }).close);

/** Noise with exactly this mean. */
function earning(mean: number, seed: number) {
  const returns = noise(seed);
  const found = returns.reduce((sum, value) => sum + value) / returns.length;
  return returns.map((value) => value - found + mean);
}

/** By default 20 trials, of which nothing is known. */
function judge(
  returns: Float64Array,
  buyAndHold = noise(99, returns.length),
  more: Partial<Evidence> = {},
) {
  const usual = { scores: Array(20).fill(null), trialVariance: null, earlierTrials: 0 };
  return judgeWalkForward(
    { returns, benchmarks: [buyAndHold], periodsPerYear: 252, ...usual, ...more },
    gate,
  );
}

const scoring = (...sharpes: number[]) =>
  sharpes.map((sharpe) => ({ deflatedSharpe: sharpe, deflatedAlpha: sharpe }));

const passes = (judgement: ReturnType<typeof judge>) => judgement.checks.map((c) => c.passed);

test('a strong edge passes both checks', () => {
  expect(passes(judge(earning(0.0015, 1)))).toEqual([true, true]);
});

test('a constant return has no Sharpe ratio and is rejected', () => {
  for (const constant of [0, 0.001]) {
    const judgement = judge(new Float64Array(500).fill(constant));
    expect(judgement.deflatedSharpe).toBeNull();
    expect(passes(judgement)).toEqual([false, false]);
  }
});

test('holding a rising market is no skill, at any exposure', () => {
  const market = earning(0.0015, 2);
  for (const weight of [1, 0.3]) {
    const judgement = judge(
      market.map((value) => value * weight),
      market,
    );
    expect(passes(judgement)).toEqual([true, false]);
    expect(judgement.beta).toBeCloseTo(weight, 9);
  }
});

test('a mix of two benchmarks is no skill, though it beats each alone', () => {
  const shared = noise(7);
  const [basket, sized] = [8, 9].map((seed) =>
    earning(0.003, seed).map((value, bar) => value + shared[bar]!),
  ) as [Float64Array, Float64Array];
  const returns = earning(0, 10).map(
    (value, bar) => value / 10 + 0.5 * basket[bar]! + 0.5 * sized[bar]!,
  );
  expect(passes(judge(returns, basket))).toEqual([true, true]);
  expect(passes(judge(returns, sized))).toEqual([true, true]);
  const both = judge(returns, basket, { benchmarks: [basket, sized] });
  expect(passes(both)).toEqual([true, false]);
  expect(judge(returns, basket, { benchmarks: [sized, basket] }).deflatedAlpha).toBeCloseTo(
    both.deflatedAlpha!,
    9,
  );
  expect(judge(returns, basket, { benchmarks: [basket, basket] }).deflatedAlpha).toBe(
    judge(returns, basket).deflatedAlpha,
  );
});

test('trials that differ only beyond the market pay for that in the second check', () => {
  const market = earning(0.002, 2);
  const trials = Array.from({ length: 20 }, (_, seed) =>
    noise(100 + seed).map((value, bar) => value / 20 + market[bar]!),
  );
  const scores = trials.map((returns) => scoreTrial(returns, [market]));
  const best = Math.max(...scores.map(({ deflatedAlpha }) => deflatedAlpha));
  const winner = trials[scores.findIndex(({ deflatedAlpha }) => deflatedAlpha === best)]!;
  const [alone, searched] = [
    judge(winner, market, { scores: [null] }),
    judge(winner, market, { scores }),
  ];
  expect(searched.luckSharpe).toBeLessThan(0.1);
  expect(alone.deflatedAlpha).toBeGreaterThan(0.9);
  expect(searched.deflatedAlpha).toBeLessThan(0.7);
});

test('trials of earlier runs can turn a pass into a rejection', () => {
  const returns = earning(0.0007, 3);
  expect(judge(returns, undefined, { scores: [null, null] }).checks[0]!.passed).toBe(true);
  const later = judge(returns, undefined, { scores: [null, null], earlierTrials: 198 });
  expect(later).toMatchObject({ trials: 200, earlierTrials: 198 });
  expect(later.checks[0]!.passed).toBe(false);
});

test('earlier trials count even when this search found nothing but equals', () => {
  const returns = earning(0.0007, 3);
  const equals = { scores: scoring(0.05, 0.05) };
  expect(judge(returns, undefined, equals).luckSharpe).toBe(0);
  expect(judge(returns, undefined, { ...equals, earlierTrials: 198 }).luckSharpe).toBeGreaterThan(
    0.9,
  );
});

test('churning trials do not sink a real edge, and the textbook figure is shown', () => {
  const returns = earning(0.0015, 4);
  const judgement = judge(returns, undefined, {
    trialVariance: 0.05,
    scores: scoring(...Array.from({ length: 20 }, (_, trial) => -trial / 25)),
  });
  expect(judgement.deflatedSharpe).toBe(judge(returns).deflatedSharpe);
  const textbook = deflatedSharpe({ ...estimateSharpe(returns)!, trials: 20, trialVariance: 0.05 });
  expect(textbook).toBeLessThan(0.01);
  expect(judgement.textbookDeflatedSharpe).toBe(textbook);
});

test('the number of bars that a rejection asks for is the number that passes', () => {
  const returns = earning(0.0005, 5);
  const [check] = judge(returns).checks;
  expect(check!.explanation).toMatch(/is 0\.\d{3}, below the 0\.95 required/);
  const more = Number(/about ([\d,]+) more/.exec(check!.explanation)![1]!.replaceAll(',', ''));
  const copies = 1 + more / returns.length;
  const repeated = (times: number) =>
    Float64Array.from({ length: times * returns.length }, (_, i) => returns[i % returns.length]!);
  expect(judge(repeated(Math.ceil(copies))).checks[0]!.passed).toBe(true);
  expect(judge(repeated(Math.floor(copies))).checks[0]!.passed).toBe(false);
});

test('a losing strategy is told that more bars would not help', () => {
  expect(judge(earning(-0.0005, 6)).checks[0]!.explanation).toMatch(
    /take a Sharpe ratio of 1\.\d\d; more bars like these would not help/,
  );
});

test.each([
  [0.01, 0.3, [true, true]],
  [0, 0, [false, true]],
  [0.5, 0.31, [true, false]],
  [null, null, [false, false]],
])('a holdout with return %s and drawdown %s', (totalReturn, maxDrawdown, expected) => {
  const checks = judgeHoldout({ totalReturn, maxDrawdown }, null, gate);
  expect(checks.map(({ passed }) => passed)).toEqual(expected);
});
