import { expect, test } from 'vitest';
import { Bars, fitLinear, syntheticUniverse, Universe } from '../../ts/index.js';

test('actions, adjusted columns and price levels are no default features', async () => {
  const plain = syntheticUniverse({ instruments: 4, bars: 400, edge: { kind: 'column' } });
  const series = plain.symbols.map((symbol, place) => {
    const { time, close, volume, extra } = plain.get(symbol);
    const columns = {
      signal: extra.signal!,
      'Adj. Close': close.map((price) => price / 4 ** place),
      adjVolume: volume.map((shares) => shares * 4 ** place),
      'Ex-Dividend': close.map((_, row) => (row % 63 === 0 ? 0.5 : 0)),
      'Split Ratio': close.map(() => 1),
      upperBand: close.map((price) => 1.05 * price),
    };
    return [symbol, Bars.from({ time, close, extra: columns })];
  });
  const { manifest } = await fitLinear(Universe.from(Object.fromEntries(series)));
  const names = manifest.portfolio!.features.map(({ name }) => name);
  expect(names.filter((name) => !name.startsWith('scaledReturn'))).toEqual([
    'signal',
    'signal_rank',
  ]);
});
