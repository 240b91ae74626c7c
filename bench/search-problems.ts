import type { Params, SearchSpace, StudyDirection } from '../ts/hpo/index.js';

/** A test function. `peers/tpe.py` defines the same ones. */
export interface Problem {
  space: SearchSpace;
  directions: StudyDirection[];
  evaluate(params: Params): number[];
}

const sum = (terms: number[]): number => terms.reduce((total, term) => total + term, 0);

function box(bounds: [number, number][], ...objectives: ((x: number[]) => number)[]): Problem {
  return {
    space: Object.fromEntries(
      bounds.map(([low, high], axis) => [`x${axis}`, { type: 'uniform', low, high }]),
    ),
    directions: objectives.map(() => 'minimize'),
    evaluate: (params) => objectives.map((of) => of(Object.values(params).map(Number))),
  };
}

const cube = (dimensions: number, low: number, high: number): [number, number][] =>
  Array.from({ length: dimensions }, () => [low, high]);

const ACTIVATION_COSTS: Record<string, number> = { relu: 0.3, tanh: 0, gelu: 0.6, elu: 1 };

export const problems = {
  branin: box(
    [
      [-5, 10],
      [0, 15],
    ],
    ([x = 0, y = 0]) =>
      (y - (5.1 * x * x) / (4 * Math.PI ** 2) + (5 * x) / Math.PI - 6) ** 2 +
      10 * (1 - 1 / (8 * Math.PI)) * Math.cos(x) +
      10,
  ),
  sphere: box(cube(10, -5, 5), (x) => sum(x.map((value) => value * value))),
  rosenbrock: box(cube(4, -2, 2), (x) =>
    sum(x.slice(0, -1).map((at, i) => 100 * ((x[i + 1] ?? 0) - at * at) ** 2 + (1 - at) ** 2)),
  ),
  mixed: {
    space: {
      rate: { type: 'logUniform', low: 1e-5, high: 1e-1 },
      layers: { type: 'int', low: 1, high: 8 },
      dropout: { type: 'float', low: 0, high: 0.5, step: 0.05 },
      momentum: { type: 'uniform', low: 0, high: 1 },
      activation: { type: 'choice', values: Object.keys(ACTIVATION_COSTS) },
      batch: { type: 'choice', values: [32, 64, 128, 256] },
    },
    directions: ['minimize'],
    evaluate: ({ rate, layers, dropout, momentum, activation, batch }) => [
      (Math.log10(Number(rate)) + 3.5 - Math.log2(Number(batch) / 32) / 4) ** 2 +
        (Number(layers) - 3) ** 2 / 10 +
        8 * (Number(dropout) - 0.15) ** 2 +
        2 * (Number(momentum) - 0.8) ** 2 +
        (ACTIVATION_COSTS[String(activation)] ?? 0) +
        Math.abs(Math.log2(Number(batch) / 128)) / 5,
    ],
  },
  zdt1: box(
    cube(10, 0, 1),
    ([first = 0]) => first,
    ([first = 0, ...rest]) => {
      const distance = 1 + (9 * sum(rest)) / rest.length;
      return distance * (1 - Math.sqrt(first / distance));
    },
  ),
  // Many local minima, so that a sampler cannot win by greed alone.
  styblinskiTang: box(cube(5, -5, 5), (x) =>
    sum(x.map((v) => (v ** 4 - 16 * v * v + 5 * v) / 2 + 39.16617)),
  ),
  rastrigin: box(cube(5, -4, 6), (x) =>
    sum(x.map((v) => 10 + v * v - 10 * Math.cos(2 * Math.PI * v))),
  ),
} satisfies Record<string, Problem>;

/** Every value that ZDT1 can take is better than this, so every trial's front has a volume. */
export const ZDT1_REFERENCE = [1.1, 11];
