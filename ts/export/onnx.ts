// An actor and its critic as an ONNX graph.
import type { Network, Perceptron } from './network.js';
import {
  ACTIVATION,
  ELEMENT,
  floats,
  type Graph,
  integer,
  integers,
  type Node,
  node,
  onnxFile,
  port,
} from './onnx-file.js';

/** The nodes that take `from` through the layers to `output`. */
export function perceptron(
  { layers, activation }: Perceptron,
  from: string,
  output: string,
): Node[] {
  let input = from;
  return layers.flatMap((layer, index) => {
    const isLast = index === layers.length - 1;
    const operands = [input, `${layer}.weight`, `${layer}.bias`];
    const linear = node('Gemm', operands, isLast ? output : layer, integer('transB', 1));
    input = `${layer}.activation`;
    return isLast ? [linear] : [linear, node(ACTIVATION[activation], [layer], input)];
  });
}

function actor(network: Network): { nodes: Node[]; output: object } {
  const space = network.actionSpace;
  if (space.type === 'discrete') {
    const choice = node('ArgMax', ['logits'], 'action', integer('axis', 1), integer('keepdims', 0));
    return {
      nodes: [...perceptron(network.actor, 'observation', 'logits'), choice],
      output: port('action', ELEMENT.int64),
    };
  }
  return {
    nodes: [
      ...perceptron(network.actor, 'observation', 'mean'),
      // Not an output, but it keeps `log_std` in the file without a warning that nothing uses it.
      node('Exp', ['log_std'], 'std'),
      // ONNX's Clip takes one pair of bounds, where each dimension has its own.
      node('Constant', [], 'low', floats('value_floats', space.low)),
      node('Constant', [], 'high', floats('value_floats', space.high)),
      node('Max', ['mean', 'low'], 'raised'),
      node('Min', ['raised', 'high'], 'action'),
    ],
    output: port('action', ELEMENT.float, space.low.length),
  };
}

function graphOf(network: Network): Graph {
  const { nodes, output } = actor(network);
  return {
    name: 'policy',
    node: [
      ...nodes,
      ...perceptron(network.critic, 'observation', 'estimate'),
      node('Constant', [], 'last_axis', integers('value_ints', [1])),
      node('Squeeze', ['estimate', 'last_axis'], 'value'),
    ],
    input: [port('observation', ELEMENT.float, network.observationSize)],
    output: [output, port('value', ELEMENT.float)],
  };
}

export function encodeOnnx(network: Network): Promise<Uint8Array> {
  return onnxFile(network, graphOf(network));
}
