import { expect, test } from 'vitest';
import type { StrategyParams } from '../../ts/backtest/index.js';
import type { Market } from '../../ts/data/index.js';
import { syntheticBars, syntheticUniverse } from '../../ts/index.js';
import { builtInLearner, settingsFor } from '../../ts/learners/catalogue.js';
import { entrantsOf } from '../../ts/pipeline/search/entrants.js';
import type { SettingsOptions } from '../../ts/runs/settings.js';

const universe = syntheticUniverse({ instruments: 4, bars: 300 });

function searchingNeutral(market: Market, options: SettingsOptions) {
  const settings = settingsFor(market, { strategy: 'auto', ...options });
  return entrantsOf(builtInLearner(settings), settings, market)
    .filter(({ space }) => 'neutral' in space)
    .map(({ name, starts }) => [name, starts.filter(({ neutral }) => neutral).length]);
}

async function isNeutral(params: StrategyParams, options: SettingsOptions = {}) {
  const { model } = await builtInLearner(settingsFor(universe, options)).fit({
    ...{ market: universe, train: { start: 0, end: 300 } },
    ...{ params, account: {}, seed: 0, threads: 1 },
  });
  return model!.manifest.portfolio!.sizing.neutral;
}

test('linear and trees each start from one neutral portfolio', () => {
  expect(searchingNeutral(universe, {})).toEqual([
    ['linear', 1],
    ['trees', 1],
  ]);
});

test.each<[string, Market, SettingsOptions]>([
  ['one instrument', syntheticBars({ bars: 300 }), {}],
  ['one instrument and one learner', syntheticBars({ bars: 300 }), { strategy: 'trees' }],
  ['a run without shorts', universe, { sizing: { longOnly: true } }],
  ['a neutral run', universe, { sizing: { neutral: true } }],
  ['a run that is not to be neutral', universe, { sizing: { neutral: false } }],
  ['a fixed parameter', universe, { params: { neutral: false } }],
])('neutral is not searched with %s', (_, market, options) => {
  expect(searchingNeutral(market, options)).toEqual([]);
});

test('auto refuses a parameter that would leave its other learners free to bet on the market', () => {
  expect(() => searchingNeutral(universe, { params: { neutral: true } })).toThrow(/--neutral/);
});

test("a trial can add the limit, and cannot lift the run's", async () => {
  expect(await isNeutral({ learner: 'linear', neutral: false })).toBe(false);
  expect(await isNeutral({ learner: 'linear', neutral: true })).toBe(true);
  const run = { sizing: { neutral: true } };
  expect(await isNeutral({ learner: 'linear', neutral: false }, run)).toBe(true);
  await expect(isNeutral({ learner: 'linear', neutral: 'no' })).rejects.toThrow(/neutral/);
});

test('an average is sized as its leader is', async () => {
  const { average } = builtInLearner(settingsFor(universe, {})).contest!;
  const [hedged, rule] = [
    { learner: 'linear', horizon: 5, neutral: true },
    { learner: 'trend', horizon: 63 },
  ] as const;
  expect(await isNeutral(average([hedged, rule]))).toBe(true);
  expect(await isNeutral(average([rule, hedged]))).toBe(false);
});
