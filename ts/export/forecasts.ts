// What the formats that hold a graph need to know of a portfolio model.
import type { Model } from '../model/index.js';
import { type Contents, contentsOf, type Weights } from './contents.js';
import type { Perceptron } from './network.js';

/** One predictor of a model. Its tensors' names begin with `prefix`. */
export interface Member {
  prefix: string;
  /** Absent when it reads all the features, in order. */
  columns?: readonly number[];
  predictor:
    | { type: 'linear' }
    | { type: 'trees'; feature: Weights; threshold: Weights; leaf: Weights }
    | ({ type: 'network' } & Perceptron);
}

/** A portfolio model as the encoders need it. Its graph gives a forecast for each member. */
export interface Forecasts extends Contents {
  width: number;
  members: Member[];
}

/** What the encoders read of a member's entry in the manifest. */
interface Described {
  kind: string;
  columns: readonly number[];
  activation?: 'tanh' | 'relu';
}

function predictorOf(
  { kind, activation }: Described,
  prefix: string,
  tensors: Weights[],
): Member['predictor'] {
  const own = tensors.filter(({ name }) => name.startsWith(prefix));
  if (activation) {
    const layers = Array.from({ length: own.length / 2 }, (_, at) => `${prefix}layers.${at}`);
    return { type: 'network', layers, activation };
  }
  // A rule is linear too.
  if (kind !== 'trees') return { type: 'linear' };
  const tensor = (name: string): Weights =>
    own.find((one) => one.name === prefix + name) as Weights;
  return {
    type: 'trees',
    feature: tensor('feature'),
    threshold: tensor('threshold'),
    leaf: tensor('leaf'),
  };
}

export function forecastsOf(model: Model, described: readonly Described[]): Forecasts {
  const contents = contentsOf(model);
  const width = model.observationSize;
  const members = described.map((member, index): Member => {
    const prefix = model.kind === 'average' ? `members.${index}.` : '';
    const { columns } = member;
    const readsAll = columns.length === width && columns.every((column, at) => column === at);
    return {
      prefix,
      columns: readsAll ? undefined : columns,
      predictor: predictorOf(member, prefix, contents.tensors),
    };
  });
  return { ...contents, width, members };
}
