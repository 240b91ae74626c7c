import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { fitLinear, fitTrees, syntheticUniverse } from '../../ts/index.js';
import { prepare } from '../../ts/learn/fit.js';
import { python, root, scratch } from '../support/index.js';
import { tensor } from './support.js';

const RIDGES = [
  { penalty: 0.001, decorrelate: false },
  { penalty: 1, decorrelate: false },
  { penalty: 1, decorrelate: true },
];
const TREES = { trees: 80, depth: 3, learningRate: 0.1, leafShare: 0.01, bins: 64 };

// One test, because importing the two libraries takes longer than all the rest.
it("ridge has scikit-learn's coefficients, and the trees have LightGBM's error", async (context) => {
  const interpreter = python(context);
  // So strong an edge leaves a poor learner far more than 2% behind.
  const edge = { kind: 'nonlinear', strength: 0.5 } as const;
  const market = syntheticUniverse({ instruments: 8, bars: 2400, staggered: true, edge });
  const shared = { horizon: 2, start: 30, end: 1700 };
  const learner = prepare('linear', market, { horizon: shared.horizon });
  const [train, test] = [
    learner.samples(shared.start, shared.end),
    learner.samples(shared.end, market.length),
  ];

  const path = join(scratch(), 'samples.json');
  const asList = (_: string, value: unknown) =>
    ArrayBuffer.isView(value) ? [...(value as Float32Array)] : value;
  writeFileSync(path, JSON.stringify({ train, test, ridges: RIDGES, trees: TREES }, asList));
  const script = join(root, '__test__', 'learn', 'peers.py');
  const peers: { ridges: number[][]; boosted: number[] } = JSON.parse(
    execFileSync(interpreter, [script, path], { encoding: 'utf8' }),
  );

  for (const [index, settings] of RIDGES.entries()) {
    const model = await fitLinear(market, { ...shared, ...settings, adaptive: false });
    const ours = [...tensor(model, 'weight'), ...tensor(model, 'bias')];
    const errors = peers.ridges[index]!.map((theirs, at) => Math.abs(ours[at]! / theirs - 1));
    expect(Math.max(...errors)).toBeLessThan(1e-6);
  }

  const plain = { featureShare: 1, tail: 0, thinning: 1, decorrelate: false };
  const model = await fitTrees(market, { ...shared, ...TREES, ...plain });
  const [gain, width] = [tensor(model, 'gain')[0]!, model.observationSize];
  const ours = Array.from(test.labels, (_, row) => {
    const features = test.features.subarray(row * width, (row + 1) * width);
    return (model.predict(features).action as number) / gain;
  });
  const error = (predictions: number[]) =>
    predictions.reduce((sum, value, row) => sum + (value - test.labels[row]!) ** 2, 0);
  expect(error(peers.boosted) / error(ours.map(() => 0))).toBeLessThan(0.9);
  expect(Math.abs(error(ours) / error(peers.boosted) - 1)).toBeLessThan(0.02);
});
