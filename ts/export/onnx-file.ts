// The parts of an ONNX graph, and the file around it.
import type { Contents } from './contents.js';
import { metadata } from './metadata.js';

const IR_VERSION = 8;
const OPSET = 17;
const ML_OPSET = 3;

/** The domain of ONNX's tree ensembles. */
export const ML_DOMAIN = 'ai.onnx.ml';

/** The fields of ONNX's schema that a model needs. The graph is encoded first, for its checksum. */
const SCHEMA = `
  syntax = "proto2";
  message Model {
    optional int64 ir_version = 1;
    optional string producer_name = 2;
    optional bytes graph = 7;
    repeated Opset opset_import = 8;
    repeated Entry metadata_props = 14;
  }
  message Opset { optional string domain = 1; optional int64 version = 2; }
  message Entry { optional string key = 1; optional string value = 2; }
  message Graph {
    repeated Node node = 1;
    optional string name = 2;
    repeated Tensor initializer = 5;
    repeated Port input = 11;
    repeated Port output = 12;
  }
  message Node {
    repeated string input = 1;
    repeated string output = 2;
    optional string op_type = 4;
    repeated Attribute attribute = 5;
    optional string domain = 7;
  }
  message Attribute {
    optional string name = 1;
    optional int64 i = 3;
    repeated float floats = 7;
    repeated int64 ints = 8;
    repeated string strings = 9;
    optional int32 type = 20;
  }
  message Tensor {
    repeated int64 dims = 1;
    optional int32 data_type = 2;
    optional string name = 8;
    optional bytes raw_data = 9;
  }
  message Port { optional string name = 1; optional Type type = 2; }
  message Type { optional TensorType tensor_type = 1; }
  message TensorType { optional int32 elem_type = 1; optional Shape shape = 2; }
  message Shape { repeated Dimension dim = 1; }
  message Dimension { optional int64 dim_value = 1; optional string dim_param = 2; }`;

export const ELEMENT = { float: 1, int64: 7 };
export const ACTIVATION = { tanh: 'Tanh', relu: 'Relu' };
const ATTRIBUTE = { int: 2, floats: 6, ints: 7, strings: 8 };

export interface Node {
  opType: string;
  input: string[];
  output: [string];
  attribute: object[];
  domain?: string;
}

/** A graph, less its tensors. */
export interface Graph {
  name: string;
  node: Node[];
  input: object[];
  output: object[];
}

export function node(
  opType: string,
  input: string[],
  output: string,
  ...attribute: object[]
): Node {
  return { opType, input, output: [output], attribute };
}

export function integer(name: string, i: number): object {
  return { name, type: ATTRIBUTE.int, i };
}

export function integers(name: string, ints: readonly number[]): object {
  return { name, type: ATTRIBUTE.ints, ints };
}

export function floats(name: string, values: readonly number[]): object {
  return { name, type: ATTRIBUTE.floats, floats: values };
}

export function texts(name: string, strings: readonly string[]): object {
  return { name, type: ATTRIBUTE.strings, strings };
}

/** An input or output whose first dimension is the batch. */
export function port(name: string, elemType: number, ...sizes: number[]): object {
  const dim = [{ dimParam: 'batch' }, ...sizes.map((dimValue) => ({ dimValue }))];
  return { name, type: { tensorType: { elemType, shape: { dim } } } };
}

export async function onnxFile(contents: Contents, nodes: Graph): Promise<Uint8Array> {
  const { default: protobuf } = await import('protobufjs');
  const { root } = protobuf.parse(SCHEMA);
  const initializer = contents.tensors.map(({ name, shape, bytes }) => ({
    name,
    dims: shape,
    dataType: ELEMENT.float,
    rawData: bytes,
  }));
  const graph = root
    .lookupType('Graph')
    .encode({ ...nodes, initializer })
    .finish();
  const entries = Object.entries(metadata(contents, [graph]));
  const usesMl = nodes.node.some(({ domain }) => domain === ML_DOMAIN);
  const model = {
    irVersion: IR_VERSION,
    producerName: 'axon',
    graph,
    opsetImport: [
      { version: OPSET },
      ...(usesMl ? [{ domain: ML_DOMAIN, version: ML_OPSET }] : []),
    ],
    metadataProps: entries.map(([key, value]) => ({ key, value })),
  };
  return root.lookupType('Model').encode(model).finish();
}
