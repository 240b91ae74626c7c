import type { Model, ModelManifest } from '../model/index.js';

/** A tensor of little-endian float32, under Stable-Baselines3's name. */
export interface Weights {
  name: string;
  shape: number[];
  bytes: Uint8Array;
}

/** A model as the encoders need it. */
export interface Network
  extends Pick<ModelManifest, 'observationSize' | 'actionSpace' | 'activation'> {
  /** The core's own JSON: its 64-bit integers would not survive `JSON.parse`. */
  manifest: string;
  tensors: Weights[];
  /** The linear layers in order. Each has the tensors `NAME.weight` and `NAME.bias`. */
  actor: string[];
  critic: string[];
}

export function networkOf(model: Model): Network {
  const manifest = model.handle.manifest();
  const { observationSize, actionSpace, activation, netArch }: ModelManifest = JSON.parse(manifest);
  // PyTorch numbers the activations too, so the hidden layers have the even indices.
  const hidden = (widths: number[], name: string): string[] =>
    widths.map((_, index) => `mlp_extractor.${name}.${2 * index}`);
  return {
    manifest,
    observationSize,
    actionSpace,
    activation,
    tensors: model.tensors().map(({ name, shape, data }) => ({
      name,
      shape,
      bytes: new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
    })),
    actor: [...hidden(netArch.pi, 'policy_net'), 'action_net'],
    critic: [...hidden(netArch.vf, 'value_net'), 'value_net'],
  };
}
