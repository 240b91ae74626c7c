import { dataFlags } from '../data-flags.js';
import { flag, universeFlags } from '../flags.js';
import type { CommandSpec } from './spec.js';

const backendFlag = flag('--backend <name>', 'what runs the model (default: native)').choices([
  'native',
  'ort',
  'tch',
  'candle',
]);

export const MODEL_COMMANDS: CommandSpec[] = [
  {
    usage: 'export <model>',
    about: 'write a model as ONNX, TorchScript or safetensors',
    flags: [
      flag('--format <format>', 'default: from the name of --out, or onnx').choices([
        'onnx',
        'pt',
        'safetensors',
      ]),
      flag('--out <file>', 'default: beside the model'),
    ],
    examples: ['export model.zip --format onnx --out model.onnx'],
    load: async () => (await import('../commands/export.js')).exportCommand,
  },
  {
    usage: 'predict <model> <data...>',
    about: "print a model's target weights at each close",
    flags: [backendFlag, ...universeFlags, ...dataFlags],
    examples: ['predict model.onnx prices.csv --backend ort', 'predict model.zip stocks/ --json'],
    load: async () => (await import('../commands/predict.js')).predict,
  },
];
