import type { Model, ModelManifest } from '../model/index.js';
import { type Contents, contentsOf } from './contents.js';

/** An actor and its critic as the encoders need them. The tensors have Stable-Baselines3's names. */
export interface Network
  extends Contents,
    Pick<ModelManifest, 'observationSize' | 'actionSpace' | 'activation'> {
  /** The linear layers in order. Each has the tensors `NAME.weight` and `NAME.bias`. */
  actor: string[];
  critic: string[];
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
    activation,
    actor: [...hidden(netArch.pi, 'policy_net'), 'action_net'],
    critic: [...hidden(netArch.vf, 'value_net'), 'value_net'],
  };
}
