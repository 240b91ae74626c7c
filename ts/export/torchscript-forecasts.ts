// A portfolio model as a TorchScript module.
import type { Forecasts, Member } from './forecasts.js';
import { perceptron } from './torchscript.js';
import { attribute, torchScriptFile } from './torchscript-file.js';

/** TorchScript's number for the type. */
const INT64 = 4;

/** The statements that take `rows` into `result`, a column of forecasts before they are bounded. */
function predict({ prefix, predictor }: Member, result: string): string[] {
  if (predictor.type === 'network') return perceptron(predictor, 'rows', result);
  const own = (name: string): string => attribute(prefix + name);
  const amplify = `${result} = torch.mul(${result}, ${own('gain')})`;
  if (predictor.type === 'linear') {
    return [
      `${result} = torch.linear(rows, torch.unsqueeze(${own('weight')}, 0), ${own('bias')})`,
      amplify,
    ];
  }
  // The trees are complete, so every row descends all of them together, a level at a time.
  const [count = 0, splits = 0] = predictor.feature.shape;
  const level = [
    'values = torch.gather(rows, 1, torch.gather(feature, 0, nodes))',
    'nodes = torch.add(torch.mul(nodes, 2), 1) + torch.ge(values, torch.gather(threshold, 0, nodes))',
  ];
  return [
    `feature = torch.to(torch.t(${own('feature')}), ${INT64})`,
    `threshold = torch.t(${own('threshold')})`,
    `nodes = torch.new_zeros(feature, [torch.size(rows, 0), ${count}])`,
    ...Array.from({ length: Math.log2(splits + 1) }, () => level).flat(),
    `leaves = torch.gather(torch.t(${own('leaf')}), 0, torch.sub(nodes, ${splits}))`,
    `${result} = torch.sum(leaves, [1], True)`,
    amplify,
  ];
}

export function encodeTorchScriptForecasts(model: Forecasts): Promise<Uint8Array> {
  const statements = model.members.flatMap((member, index) => [
    member.columns
      ? `rows = torch.index_select(features, 1, torch.tensor([${member.columns.join(', ')}], device=ops.prim.device(features)))`
      : 'rows = features',
    ...predict(member, `member${index}`),
  ]);
  const results = model.members.map((_, index) => `member${index}`);
  return torchScriptFile(model, {
    argument: 'features',
    returns: 'Tensor',
    body: [...statements, `return torch.clamp(torch.cat([${results.join(', ')}], 1), -1.0, 1.0)`],
  });
}
