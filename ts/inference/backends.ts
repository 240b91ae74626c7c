import { existsSync } from 'node:fs';
import type { Model } from '../model/index.js';
import { native } from '../native/index.js';
import { type Backend, InferenceEngine } from './engine.js';
import { findOnnxRuntime, onnxRuntimeLibrary, torchAddon, torchAddonPath } from './runtimes.js';

export const BACKENDS = ['native', 'ort', 'tch', 'candle'] as const satisfies Backend[];

/** The back ends that are installed. Asking loads none of them. */
export function availableBackends(): Backend[] {
  const installed = {
    native: true,
    ort: findOnnxRuntime() !== undefined,
    tch: existsSync(torchAddonPath()),
    candle: true,
  };
  return BACKENDS.filter((backend) => installed[backend]);
}

/** An engine on a model's weights. */
export function openWeights(backend: 'native' | 'candle', { handle }: Model): InferenceEngine {
  const open = backend === 'native' ? native.openNativeEngine : native.openCandleEngine;
  return InferenceEngine.wrap(backend, open(handle));
}

/** An engine on a graph: ONNX for `ort`, TorchScript for `tch`. */
export async function openGraph(
  backend: 'ort' | 'tch',
  graph: Uint8Array,
  observationSize?: number,
): Promise<InferenceEngine> {
  const handle =
    backend === 'ort'
      ? await native.openOrtEngine(graph, onnxRuntimeLibrary())
      : await torchAddon().openTorchEngine(graph, observationSize);
  return InferenceEngine.wrap(backend, handle);
}
