import type { Model } from '../model/index.js';
import { contentsOf } from './contents.js';
import { forecastsOf } from './forecasts.js';
import { networkOf } from './network.js';
import { encodeOnnx } from './onnx.js';
import { encodeOnnxForecasts } from './onnx-forecasts.js';
import { encodeSafetensors } from './safetensors.js';
import { encodeTorchScript } from './torchscript.js';
import { encodeTorchScriptForecasts } from './torchscript-forecasts.js';

/** ONNX, TorchScript or safetensors, named as their files end. */
export type ExportFormat = 'onnx' | 'pt' | 'safetensors';

export const EXPORT_FORMATS = ['onnx', 'pt', 'safetensors'] as const satisfies ExportFormat[];

/** The same bytes for the same model. Every format holds every kind. */
export async function encode(model: Model, format: ExportFormat): Promise<Uint8Array> {
  if (format === 'safetensors') return encodeSafetensors(contentsOf(model));
  const { portfolio } = model.manifest;
  if (!portfolio) return (format === 'onnx' ? encodeOnnx : encodeTorchScript)(networkOf(model));
  const forecasts = forecastsOf(model, portfolio.members);
  return (format === 'onnx' ? encodeOnnxForecasts : encodeTorchScriptForecasts)(forecasts);
}
