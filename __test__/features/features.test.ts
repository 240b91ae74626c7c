import { expect, test } from 'vitest';
import {
  type Bar,
  Bars,
  computeFeatures,
  computeIndicator,
  createFeatureStream,
  type Feature,
  fitFeatures,
  syntheticBars,
} from '../../ts/index.js';
import { barsOf, expectRefusal } from './support.js';

const valuesOf = (bars: Bars, feature: Feature, fittedOn = bars) => [
  ...computeFeatures(bars, fitFeatures(fittedOn, { features: [feature] })).values,
];

test('500 bars fed whole, singly and in chunks of 7 give identical features', () => {
  const bars = Bars.from(
    [...syntheticBars({ bars: 500, fatTails: true })].map((bar, index) => ({
      ...bar,
      extra: { news: index % 5 ? Number.NaN : Math.sin(index) },
    })),
  );
  const sources =
    'open volume news return logReturn roc sma ema stdDev min max median volatility rsi atr adx obv macd bollinger stochastic hourOfDay dayOfWeek dayOfMonth monthOfYear'.split(
      ' ',
    );
  const features = sources.flatMap((source) =>
    (['zscore', 'minmax', 'robust'] as const).flatMap((type) => [
      { source, normalizer: type },
      { source, normalizer: { type, window: 30 }, lag: 2, clip: 1.5 },
    ]),
  );
  const fitted = fitFeatures(bars.slice(0, 300), { features });
  const whole = computeFeatures(bars, fitted);
  expect(whole.first).toBe(33 + 29 + 2);
  expect(whole.values.every(Number.isFinite)).toBe(true);
  for (const size of [1, 7]) {
    const stream = createFeatureStream(fitted);
    const rows: number[] = [];
    for (let start = 0; start < 500; start += size) {
      for (const bar of bars.slice(start, start + size)) rows.push(...(stream.update(bar) ?? []));
    }
    expect(
      Buffer.from(Float32Array.from(rows).buffer).equals(Buffer.from(whole.values.buffer)),
    ).toBe(true);
  }
});

test.for([
  ['zscore', 4, Math.sqrt(10)],
  ['minmax', 1, 9],
  ['robust', 3, 2],
] as const)('%s is fitted once, or rolls over its window', ([type, center, scale]) => {
  const training = barsOf([1, 2, 3, 4, 10]);
  const normalized = (value: number) => Math.fround((value - center) / scale);
  expect(valuesOf(barsOf([7, 20]), { source: 'close', normalizer: type }, training)).toEqual(
    [7, 20].map(normalized),
  );
  const rolled = valuesOf(barsOf([50, 1, 2, 3, 4, 10]), {
    source: 'close',
    normalizer: { type, window: 5 },
  });
  expect(rolled).toEqual([expect.any(Number), normalized(10)]);
});

test('a constant stays at zero, and a raw value is not clipped unless asked', () => {
  const flat = barsOf(Array(7).fill(100.1));
  expect(valuesOf(flat, { source: 'close' })).toEqual(Array(7).fill(expect.closeTo(0, 9)));
  expect(valuesOf(barsOf([500]), { source: 'close', normalizer: 'none' })).toEqual([500]);
  expect(valuesOf(barsOf([500]), { source: 'close', normalizer: 'none', clip: 3 })).toEqual([3]);
});

test('a gap in a column holds the last value, never the next', () => {
  const bars = barsOf([1, 1, 1, 1], { rsi: [Number.NaN, 5, Number.NaN, 7] });
  expect(valuesOf(bars, { source: { type: 'column', name: 'rsi' }, normalizer: 'none' })).toEqual([
    5, 5, 7,
  ]);
});

test('an indicator may read another column, give another line, and be relative', () => {
  const bars = syntheticBars({ bars: 30 });
  const lower = computeIndicator(bars.volume, { type: 'bollinger' }).lower.at(-1)!;
  const source = { type: 'bollinger', column: 'volume', output: 'lower', relative: true } as const;
  expect(valuesOf(bars, { source, normalizer: 'none' }).at(-1)).toBe(
    Math.fround(lower / bars.volume.at(-1)!),
  );
  expect(fitFeatures(bars, { features: [{ source, lag: 1 }] }).features[0]!.name).toBe(
    'bollinger_20_2_volume_lower_relative_lag1',
  );
});

test('calendar features read the time in UTC', () => {
  const thursday = Bars.from([{ time: Date.parse('2024-02-29T18:00Z'), close: 1 }]);
  const raw = ['hourOfDay', 'dayOfWeek', 'dayOfMonth', 'monthOfYear'].flatMap((source) =>
    valuesOf(thursday, { source, normalizer: 'none' }),
  );
  expect(raw).toEqual([18, 3, 29, 2]);
  expect(valuesOf(thursday, { source: { type: 'hourOfDay', output: 'sin' } })).toEqual([-1]);
});

test('a price at or below zero gives no NaN', () => {
  expect(
    valuesOf(barsOf([10, -37, 0, 12, 24]), { source: 'logReturn', normalizer: 'none' }),
  ).toEqual([0, 0, 0, Math.fround(Math.LN2)]);
});

test.for([
  [{ source: 'clos' }, 'INVALID_DATA', /no column `clos`.*Did you mean `close`/],
  [{ source: { type: 'mcad' } }, 'INVALID_OPTION', /features\[0\]\.source.*Did you mean `macd`/],
  [{ source: { type: 'macd', output: 'hist' } }, 'INVALID_OPTION', /unknown output `hist`/],
  [{ source: { type: 'position', period: 3 } }, 'INVALID_OPTION', /no setting `period`/],
  [{ source: { type: 'atr', column: 'volume' } }, 'INVALID_OPTION', /takes no `column`/],
  [{ source: 'close', normaliser: 'none' }, 'INVALID_OPTION', /Did you mean `normalizer`/],
  [
    { source: 'close', normalizer: { type: 'zscore', center: 1 } },
    'INVALID_OPTION',
    /a center and a scale/,
  ],
  [{ source: 'close', clip: -1 }, 'INVALID_OPTION', /Feature `close`: Option clip/],
  [{ source: 'close', lag: 1e15 }, 'INVALID_OPTION', /Option lag/],
  [{ source: 'position', normalizer: 'zscore' }, 'INVALID_OPTION', /cannot be fitted/],
  [{ source: { type: 'sma', period: 50 } }, 'NOT_ENOUGH_DATA', /Feature `sma_50`/],
] as const)('%j is refused', ([feature, code, message]) => {
  expectRefusal(() => valuesOf(barsOf([1, 2, 3]), feature as Feature), code, message);
});

test('a stream refuses a bar without a price or a column that it reads', () => {
  const bars = barsOf([1, 2], { news: [1, 2] });
  const stream = createFeatureStream(fitFeatures(bars, { features: [{ source: 'news' }] }));
  expectRefusal(() => stream.update({ ...bars.at(0), extra: {} }), 'INVALID_DATA', /`news`/);
  expectRefusal(
    () => stream.update({ ...bars.at(0), close: null } as unknown as Bar),
    'INVALID_DATA',
    /finite/,
  );
});
