// A portfolio model as an ONNX graph.
import type { Weights } from './contents.js';
import type { Forecasts, Member } from './forecasts.js';
import { perceptron } from './onnx.js';
import {
  ELEMENT,
  floats,
  integer,
  integers,
  ML_DOMAIN,
  type Node,
  node,
  onnxFile,
  port,
  texts,
} from './onnx-file.js';

type Trees = Extract<Member['predictor'], { type: 'trees' }>;

const numbersOf = ({ bytes }: Weights): Float32Array => new Float32Array(bytes.slice().buffer);

/** The trees are complete: node `n` leads to `2n + 1` and `2n + 2`, and the leaves come last. */
function ensemble({ feature, threshold, leaf }: Trees, input: string, output: string): Node {
  const [count = 0, splits = 0] = feature.shape;
  const [features, thresholds] = [numbersOf(feature), numbersOf(threshold)];
  const nodes = Array.from({ length: count * (2 * splits + 1) }, (_, at) => {
    const [tree, id] = [Math.floor(at / (2 * splits + 1)), at % (2 * splits + 1)];
    return { tree, id, split: tree * splits + id, isLeaf: id >= splits };
  });
  const leaves = nodes.filter(({ isLeaf }) => isLeaf);
  const ofSplits = (value: (node: (typeof nodes)[number]) => number | undefined): number[] =>
    nodes.map((one) => (one.isLeaf ? 0 : (value(one) ?? 0)));
  const attributes = [
    integer('n_targets', 1),
    integers(
      'nodes_treeids',
      nodes.map(({ tree }) => tree),
    ),
    integers(
      'nodes_nodeids',
      nodes.map(({ id }) => id),
    ),
    texts(
      'nodes_modes',
      nodes.map(({ isLeaf }) => (isLeaf ? 'LEAF' : 'BRANCH_LT')),
    ),
    integers(
      'nodes_featureids',
      ofSplits(({ split }) => features[split]),
    ),
    floats(
      'nodes_values',
      ofSplits(({ split }) => thresholds[split]),
    ),
    integers(
      'nodes_truenodeids',
      ofSplits(({ id }) => 2 * id + 1),
    ),
    integers(
      'nodes_falsenodeids',
      ofSplits(({ id }) => 2 * id + 2),
    ),
    integers(
      'target_treeids',
      leaves.map(({ tree }) => tree),
    ),
    integers(
      'target_nodeids',
      leaves.map(({ id }) => id),
    ),
    integers(
      'target_ids',
      leaves.map(() => 0),
    ),
    floats('target_weights', [...numbersOf(leaf)]),
  ];
  return { ...node('TreeEnsembleRegressor', [input], output, ...attributes), domain: ML_DOMAIN };
}

/** The nodes that take `input` to `output`, a column of forecasts before they are bounded. */
function predict({ prefix, predictor }: Member, input: string, output: string): Node[] {
  if (predictor.type === 'network') return perceptron(predictor, input, output);
  const own = (name: string): string => prefix + name;
  const amplify = node('Mul', [own('prediction'), own('gain')], output);
  if (predictor.type === 'linear') {
    return [
      node('Constant', [], own('axis'), integers('value_ints', [1])),
      node('Unsqueeze', [own('weight'), own('axis')], own('column')),
      node('Gemm', [input, own('column'), own('bias')], own('prediction')),
      amplify,
    ];
  }
  return [
    ensemble(predictor, input, own('prediction')),
    // AXON reads the trees from their tensors. These keep them without a warning that nothing uses them.
    ...['feature', 'threshold', 'leaf'].map((name) =>
      node('Shape', [own(name)], own(`${name}_shape`)),
    ),
    amplify,
  ];
}

function memberNodes(member: Member): Node[] {
  const { prefix, columns } = member;
  if (!columns) return predict(member, 'features', `${prefix}unbounded`);
  return [
    node('Constant', [], `${prefix}columns`, integers('value_ints', columns)),
    node('Gather', ['features', `${prefix}columns`], `${prefix}inputs`, integer('axis', 1)),
    ...predict(member, `${prefix}inputs`, `${prefix}unbounded`),
  ];
}

export function encodeOnnxForecasts(model: Forecasts): Promise<Uint8Array> {
  const { members, width } = model;
  const unbounded = members.map(({ prefix }) => `${prefix}unbounded`);
  return onnxFile(model, {
    name: 'portfolio',
    node: [
      ...members.flatMap(memberNodes),
      node('Concat', unbounded, 'joined', integer('axis', 1)),
      node('Constant', [], 'low', floats('value_floats', [-1])),
      node('Constant', [], 'high', floats('value_floats', [1])),
      node('Max', ['joined', 'low'], 'raised'),
      node('Min', ['raised', 'high'], 'forecasts'),
    ],
    input: [port('features', ELEMENT.float, width)],
    output: [port('forecasts', ELEMENT.float, members.length)],
  });
}
