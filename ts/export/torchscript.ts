// An actor and its critic as a TorchScript module.
import type { Network, Perceptron } from './network.js';
import { attribute, torchScriptFile } from './torchscript-file.js';

/** The statements that take `from` through the layers into `result`. */
export function perceptron(
  { layers, activation }: Perceptron,
  from: string,
  result: string,
): string[] {
  return layers.map((layer, index) => {
    const module = attribute(layer);
    const input = index === 0 ? from : result;
    const linear = `torch.linear(${input}, ${module}.weight, ${module}.bias)`;
    return `${result} = ${index === layers.length - 1 ? linear : `torch.${activation}(${linear})`}`;
  });
}

function actionSource({ actionSpace: space }: Network): string {
  if (space.type === 'discrete') return 'torch.argmax(actor, -1)';
  // An exponent makes TorchScript read a whole number as a float.
  const bound = (values: readonly number[]): string =>
    `torch.tensor([${values.map((value) => value.toExponential()).join(', ')}]).type_as(actor)`;
  return `torch.minimum(torch.maximum(actor, ${bound(space.low)}), ${bound(space.high)})`;
}

export function encodeTorchScript(network: Network): Promise<Uint8Array> {
  return torchScriptFile(network, {
    argument: 'observation',
    returns: 'Tuple[Tensor, Tensor]',
    body: [
      ...perceptron(network.actor, 'observation', 'actor'),
      ...perceptron(network.critic, 'observation', 'critic'),
      `return (${actionSource(network)}, torch.squeeze(critic, -1))`,
    ],
  });
}
