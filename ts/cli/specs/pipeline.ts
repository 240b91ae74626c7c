import { dataFlags } from '../data-flags.js';
import {
  accountFlags,
  failOnRejectFlag,
  flag,
  reportFlag,
  runFlags,
  searchFlags,
  threadsFlag,
  trainingFlags,
} from '../flags.js';
import type { CommandSpec } from './spec.js';

const learningFlags = [...trainingFlags, ...accountFlags];

export const PIPELINE_COMMANDS: CommandSpec[] = [
  {
    usage: 'run <data...>',
    about: 'run all seven steps on a price file',
    flags: [...runFlags, ...searchFlags, ...learningFlags, ...dataFlags],
    examples: ['run prices.csv', 'run prices.csv --strategy sma-cross --trials 50 --keep-going'],
    load: async () => (await import('../commands/run.js')).run,
  },
  {
    usage: 'demo',
    about: 'run all seven steps on a synthetic market with a planted edge',
    flags: [
      flag('--shuffle', "shuffle the market's returns, which destroys the edge"),
      ...runFlags,
      ...searchFlags,
      ...learningFlags,
    ],
    examples: ['demo', 'demo --shuffle'],
    load: async () => (await import('../commands/run.js')).demo,
  },
  {
    usage: 'init [file]',
    about: 'write a commented config file (default: axon.toml)',
    flags: [flag('--force', 'replace the file if it exists')],
    examples: ['init'],
    ignoresConfig: true,
    load: async () => (await import('../commands/init.js')).init,
  },
  {
    usage: 'train <data...>',
    about: 'train one policy with PPO',
    flags: [
      flag('--out <file>', 'where to save the model (default: model.zip)'),
      flag('--log <file>', 'log each rollout here, as a line of JSON'),
      threadsFlag,
      ...learningFlags,
      ...dataFlags,
    ],
    examples: ['train prices.csv --to 2023-12-31 --out model.zip'],
    load: async () => (await import('../commands/train.js')).train,
  },
  {
    usage: 'search <data...>',
    about: 'search hyperparameters by walk-forward, leaving the holdout unread',
    flags: [
      flag('--out <file>', 'also copy best_hpo_params.json here'),
      reportFlag,
      ...searchFlags,
      ...learningFlags,
      ...dataFlags,
    ],
    examples: ['search prices.csv --trials 50 --out best_hpo_params.json'],
    load: async () => (await import('../commands/search.js')).search,
  },
  {
    usage: 'validate <data...>',
    about: "put a search's winner through the walk-forward gate",
    flags: [
      flag('--params <file>', 'best_hpo_params.json (default: the latest search of this data)'),
      failOnRejectFlag,
      ...searchFlags,
      ...learningFlags,
      ...dataFlags,
    ],
    examples: ['validate prices.csv --params best_hpo_params.json'],
    load: async () => (await import('../commands/search.js')).validate,
  },
];
