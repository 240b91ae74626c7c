import { dataFlags } from '../data-flags.js';
import {
  accountFlags,
  executionFlags,
  failOnRejectFlag,
  flag,
  gateFlags,
  registryFlag,
  reportFlag,
  runFlags,
  searchFlags,
  sizingFlags,
  strategyFlags,
  threadsFlag,
  trainingFlags,
  universeFlags,
} from '../flags.js';
import type { CommandSpec } from './spec.js';

const learningFlags = [...trainingFlags, ...sizingFlags, ...accountFlags, ...executionFlags];
const marketFlags = [...universeFlags, ...dataFlags];

export const PIPELINE_COMMANDS: CommandSpec[] = [
  {
    usage: 'run <data...>',
    about: 'run all seven steps on a universe or a price file',
    flags: [...runFlags, ...gateFlags, ...searchFlags, ...learningFlags, ...marketFlags],
    examples: [
      'run stocks/ --fee 0.0002 --long-only',
      'run prices.csv --strategy auto',
      'run prices.csv --strategy sma-cross --trials 50 --keep-going',
    ],
    load: async () => (await import('../commands/run.js')).run,
  },
  {
    usage: 'demo',
    about: 'run all seven steps on a synthetic market with a planted edge',
    flags: [
      flag('--shuffle', "shuffle the market's returns, which destroys the edge"),
      flag('--universe', 'a universe of instruments in place of one'),
      ...runFlags,
      ...gateFlags,
      ...searchFlags,
      ...learningFlags,
    ],
    examples: ['demo', 'demo --universe', 'demo --shuffle'],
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
    about: 'train one model (default: with PPO)',
    flags: [
      flag('--out <file>', 'where to save the model (default: model.zip)'),
      flag('--log <file>', 'log each rollout here, as a line of JSON'),
      threadsFlag,
      ...strategyFlags,
      ...learningFlags,
      ...marketFlags,
    ],
    examples: ['train prices.csv --to 2023-12-31 --out model.zip'],
    load: async () => (await import('../commands/train.js')).train,
  },
  {
    usage: 'refit <name> <data...>',
    about: "train the production version's settings again, on the newest bars",
    flags: [threadsFlag, registryFlag, ...marketFlags],
    examples: ['refit stocks stocks/'],
    load: async () => (await import('../commands/refit.js')).refitCommand,
  },
  {
    usage: 'search <data...>',
    about: 'search hyperparameters by walk-forward, leaving the holdout unread',
    flags: [
      flag('--out <file>', 'also copy best_hpo_params.json here'),
      reportFlag,
      ...searchFlags,
      ...learningFlags,
      ...marketFlags,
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
      ...gateFlags,
      ...searchFlags,
      ...learningFlags,
      ...marketFlags,
    ],
    examples: ['validate prices.csv --params best_hpo_params.json'],
    load: async () => (await import('../commands/search.js')).validate,
  },
];
