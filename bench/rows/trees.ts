// Boosted trees on a million rows of 32 features, beside LightGBM at like settings.
import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Random } from '../../ts/hpo/random.js';
import {
  Bars,
  createInferenceEngine,
  fitTrees,
  type Model,
  syntheticBars,
  Universe,
} from '../../ts/index.js';
import { prepare } from '../../ts/learn/fit.js';
import { compare, type Finding, seconds } from '../harness.js';
import { cacheFolder, pythonPeer } from '../peers.js';

const INSTRUMENTS = 200;
/** Less the warm-up and the last labels, 5,000 rows of each instrument. */
const TRAIN_BARS = 5022;
const BARS = TRAIN_BARS + 500;
const COLUMNS = Array.from({ length: 32 }, (_, column) => `x${column}`);
const SETTINGS = {
  trees: 100,
  depth: 6,
  learningRate: 0.1,
  leafShare: 0.0001,
  bins: 255,
  threads: 2,
};

const { time: TIME } = syntheticBars({ bars: BARS });

/**
 * Columns of noise, of which six decide over a third of the variance of the next return. The
 * interaction also shows in one column alone: a pure one is found by luck, which would decide the error.
 */
function instrument(seed: number): Bars {
  const random = new Random(seed, 'trees');
  const draws = new Float64Array(33 * BARS).map(() => random.normal());
  const column = (index: number): Float64Array => draws.subarray(index * BARS, (index + 1) * BARS);
  const [open, close] = [new Float64Array(BARS).fill(100), new Float64Array(BARS).fill(100)];
  for (let row = 1; row < BARS; row++) {
    const x = (index: number): number => draws[index * BARS + row - 1] as number;
    const mean =
      0.5 * (x(0) + Math.abs(x(1)) - 0.8 + x(2) * Number(x(3) > 0) + Math.tanh(x(4) + x(5)));
    open[row] = close[row - 1] as number;
    close[row] = (open[row] as number) * (1 + 0.01 * (mean + x(32)));
  }
  const extra = Object.fromEntries(COLUMNS.map((name, index) => [name, column(index)]));
  return Bars.from({ time: TIME, open, close, extra });
}

/** The mean squared error of the predictions. Without a tail the gain is too small to clip any. */
async function errorOf(
  model: Model,
  test: { features: Float32Array; labels: Float32Array },
): Promise<number> {
  const [gain = 1] = model.tensors().find(({ name }) => name === 'gain')?.data ?? [];
  const { actions } = (await createInferenceEngine(model)).inferBatch(test.features);
  const squares = actions.map(
    (forecast, row) => (forecast / gain - (test.labels[row] as number)) ** 2,
  );
  return squares.reduce((sum, square) => sum + square, 0) / squares.length;
}

export async function* run(): AsyncIterable<Finding> {
  const python = pythonPeer('python', ['lightgbm==4.7.0']);
  const series = Array.from({ length: INSTRUMENTS }, (_, seed) => [`S${seed}`, instrument(seed)]);
  const market = Universe.from(Object.fromEntries(series));
  const features = COLUMNS.map((source) => ({ source, normalizer: 'none' }) as const);
  const learner = prepare('trees', market, { features, horizon: 1 });
  const samples = {
    train: learner.samples(0, TRAIN_BARS),
    test: learner.samples(TRAIN_BARS, BARS),
  };
  const filesOf = (part: keyof typeof samples): object =>
    Object.fromEntries(
      (['features', 'labels'] as const).map((name) => {
        const path = join(cacheFolder('data'), `trees-${part}-${name}.f32`);
        writeFileSync(path, samples[part][name]);
        return [name, path];
      }),
    );
  const job = { ...SETTINGS, train: filesOf('train'), test: filesOf('test') };

  const plain = { featureShare: 1, tail: 0, thinning: 1, decorrelate: false };
  const options = { ...SETTINGS, ...plain, features, horizon: 1, end: TRAIN_BARS };
  const errors = { ours: 0, theirs: 0 };
  yield await compare(
    {
      work: 'Trees, a million rows x 32, two threads',
      peer: 'LightGBM',
      unit: 'trees',
      target: { atLeast: 1 },
      rounds: 2,
    },
    async () => {
      let model: Model | undefined;
      const time = await seconds(async () => {
        model = await fitTrees(market, options);
      });
      errors.ours = await errorOf(model as Model, samples.test);
      return SETTINGS.trees / time;
    },
    () => {
      const found = python.run<{ seconds: number; error: number }>('trees.py', job);
      errors.theirs = found.error;
      return SETTINGS.trees / found.seconds;
    },
  );
  assert.ok(errors.theirs < 0.8, 'The edge was not learned, so equal errors would show nothing');
  yield {
    work: 'Their squared error out of sample',
    peer: "LightGBM's",
    figure: errors.ours / errors.theirs,
    target: { atMost: 1.02 },
    detail: `${errors.ours.toFixed(4)} against ${errors.theirs.toFixed(4)}`,
  };
}
