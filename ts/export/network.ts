import type { Model, ModelManifest } from '../model/index.js';
import { type Contents, contentsOf } from './contents.js';

/** Linear layers in order, with an activation between them. Each has the tensors `NAME.weight` and `NAME.bias`. */
export interface Perceptron {
  layers: string[];
  activation: ModelManifest['activation'];
}

/** An actor and its critic as the encoders need them. The tensors have Stable-Baselines3's names. */
export interface Network extends Contents, Pick<ModelManifest, 'observationSize' | 'actionSpace'> {
  actor: Perceptron;
  critic: Perceptron;
}

export function networkOf(model: Model): Network {
  const { observationSize, actionSpace, activation, netArch } = model.manifest;
  // PyTorch numbers the activations too, so the hidden layers have the even indices.
  const hidden = (widths: number[], name: string): string[] =>
    widths.map((_, index) => `mlp_extractor.${name}.${2 * index}`);
  return {
    ...contentsOf(model),
    observationSize,
    actionSpace,
    actor: { layers: [...hidden(netArch.pi, 'policy_net'), 'action_net'], activation },
    critic: { layers: [...hidden(netArch.vf, 'value_net'), 'value_net'], activation },
  };
}
