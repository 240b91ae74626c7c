import type { Model } from '../model/index.js';
import { networkOf } from './network.js';
import { encodeOnnx } from './onnx.js';
import { encodeSafetensors } from './safetensors.js';
import { encodeTorchScript } from './torchscript.js';

/** ONNX, TorchScript or safetensors, named as their files end. */
export type ExportFormat = 'onnx' | 'pt' | 'safetensors';

export const EXPORT_FORMATS = ['onnx', 'pt', 'safetensors'] as const satisfies ExportFormat[];

const ENCODERS = { onnx: encodeOnnx, pt: encodeTorchScript, safetensors: encodeSafetensors };

/** The same bytes for the same model. */
export async function encode(model: Model, format: ExportFormat): Promise<Uint8Array> {
  return ENCODERS[format](networkOf(model));
}
