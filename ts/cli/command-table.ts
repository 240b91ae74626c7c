import type { Option } from 'commander';
import {
  accountFlags,
  dataFlags,
  failOnRejectFlag,
  flag,
  fractionFlag,
  numberFlag,
  pairsFlag,
  redisFlag,
  registryFlag,
  rowFlags,
  runFlags,
  searchFlags,
  strategyFlags,
  threadsFlag,
  trainingFlags,
} from './flags.js';

export interface CommandSpec {
  usage: string;
  about: string;
  flags?: Option[];
  examples: string[];
  ignoresConfig?: boolean;
  /** The handler takes the context, then the arguments of `usage`. */
  load(): Promise<(...args: never[]) => void | Promise<void>>;
}

const learningFlags = [...trainingFlags, ...accountFlags];
const reportFlag = flag('--report <file>', 'also write an HTML report');
const backendFlag = flag('--backend <name>', 'what runs the model (default: native)').choices([
  'native',
  'ort',
  'tch',
  'candle',
]);
const orderBookFlag = flag(
  '--order-book <file>',
  "LOBSTER's book, if it is not beside the messages",
);
const levelFlag = flag('--level <level>', 'how to match orders (default: from the data)').choices([
  'L1',
  'L2',
  'L3',
]);

export const COMMANDS: CommandSpec[] = [
  {
    usage: 'run <data...>',
    about: 'run all seven steps on a price file',
    flags: [...runFlags, ...searchFlags, ...learningFlags, ...dataFlags],
    examples: ['run prices.csv', 'run prices.csv --strategy sma-cross --trials 50 --keep-going'],
    load: async () => (await import('./commands/run.js')).run,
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
    load: async () => (await import('./commands/run.js')).demo,
  },
  {
    usage: 'init [file]',
    about: 'write a commented config file (default: axon.toml)',
    flags: [flag('--force', 'replace the file if it exists')],
    examples: ['init'],
    ignoresConfig: true,
    load: async () => (await import('./commands/init.js')).init,
  },
  {
    usage: 'data <file...>',
    about: 'read and check price files, a folder or standard input (-)',
    flags: [flag('--out <file>', 'convert to .csv, .parquet or .arrow'), ...dataFlags],
    examples: ['data prices.csv', 'data trades.csv.gz --period 1h --out bars.parquet'],
    load: async () => (await import('./commands/data.js')).data,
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
    load: async () => (await import('./commands/train.js')).train,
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
    load: async () => (await import('./commands/search.js')).search,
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
    load: async () => (await import('./commands/search.js')).validate,
  },
  {
    usage: 'backtest [data...]',
    about: 'replay bars or order-book events through the event engine',
    flags: [
      flag('--model <file>', 'a trained model, or one of its exports'),
      ...strategyFlags,
      flag('--events <file>', 'an events file or a market feed, in place of bars'),
      levelFlag,
      orderBookFlag,
      flag('--full', 'with --json, also print the equity curve, every fill and every trade'),
      flag('--trades <file>', 'also write the closed trades as CSV'),
      reportFlag,
      ...accountFlags,
      ...dataFlags,
    ],
    examples: [
      'backtest prices.csv --from 2024-01-01 --model model.zip',
      'backtest prices.csv --strategy sma-cross --param fast=10 --param slow=40',
      'backtest --events orders.jsonl --level L1',
    ],
    load: async () => (await import('./commands/backtest.js')).backtestCommand,
  },
  {
    usage: 'book <file>',
    about: 'replay a market feed and print the final order book',
    flags: [
      numberFlag('--depth <levels>', 'levels to print on each side'),
      flag('--symbol <symbol>', 'which book, in a file with several'),
      orderBookFlag,
    ],
    examples: ['book incremental_book_L2.csv.gz --depth 5'],
    load: async () => (await import('./commands/book.js')).book,
  },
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
    load: async () => (await import('./commands/export.js')).exportCommand,
  },
  {
    usage: 'predict <model> <data...>',
    about: "print a model's target weight for each bar",
    flags: [backendFlag, ...dataFlags],
    examples: ['predict model.onnx prices.csv --backend ort'],
    load: async () => (await import('./commands/predict.js')).predict,
  },
  {
    usage: 'paper <name>',
    about: 'paper-trade the production version of a model on a stream of bars',
    flags: [
      flag('--source <source>', 'a file, a ws:// URL, or - for standard input (default: -)'),
      flag('--follow', 'wait for the file to grow'),
      flag('--subscribe <message>', 'sent each time the WebSocket opens'),
      flag('--warm-up <file>', 'past bars, so that a new session decides on its first bar'),
      flag('--allow-scripts', 'run a version that holds a JavaScript strategy'),
      flag('--state <file>', 'where the account survives a restart (default: under --home)'),
      flag('--no-state', 'start afresh and keep nothing'),
      fractionFlag('--max-drawdown <fraction>', 'flatten and halt at this loss from the peak'),
      registryFlag,
      ...accountFlags,
      ...rowFlags,
    ],
    examples: ['paper btc --source prices.csv --max-drawdown 0.2'],
    load: async () => (await import('./commands/paper.js')).paper,
  },
  {
    usage: 'worker',
    about: 'serve training jobs from Redis',
    flags: [
      redisFlag,
      numberFlag('--concurrency <count>', 'jobs at a time, a thread each (default: all cores)'),
    ],
    examples: ['worker --redis redis://localhost:6379 --concurrency 4'],
    load: async () => (await import('./commands/worker.js')).worker,
  },
  {
    usage: 'runs',
    about: 'list past runs',
    examples: ['runs'],
    load: async () => (await import('./commands/runs.js')).runs,
  },
  {
    usage: 'report [run]',
    about: "open a run's report, given its id or folder (default: the latest)",
    flags: [flag('--no-open', 'only print its path')],
    examples: ['report', 'report 3f9c2a'],
    load: async () => (await import('./commands/runs.js')).report,
  },
  {
    usage: 'doctor',
    about: 'show the vector path, threads and available back ends',
    examples: ['doctor'],
    load: async () => (await import('./commands/doctor.js')).doctor,
  },
];

type RegistryHandlers = typeof import('./commands/registry.js');

function registryCommand(
  usage: `${keyof RegistryHandlers} ${string}`,
  about: string,
  example: string,
  flags: Option[] = [],
): CommandSpec {
  const name = usage.split(' ')[0] as keyof RegistryHandlers;
  return {
    usage,
    about,
    flags: [...flags, registryFlag],
    examples: [`registry ${name} ${example}`],
    load: async () => (await import('./commands/registry.js'))[name],
  };
}

const reasonFlag = flag('--reason <text>', 'why, for the history');

export const REGISTRY_COMMANDS: CommandSpec[] = [
  registryCommand('register <name> <file...>', 'add a version, in staging', 'btc model.zip', [
    flag('--description <text>', 'what this version is'),
    pairsFlag('--tag <name=value>', 'a label; repeatable', String),
    pairsFlag('--metric <name=value>', 'a measured figure; repeatable'),
    pairsFlag('--param <name=value>', 'a hyperparameter; repeatable'),
    flag('--data-hash <hash>', 'the data that it was trained on'),
    flag('--git-commit <commit>', 'the code that made it'),
    numberFlag('--max-file-bytes <bytes>', 'the largest file accepted (default: 1 GiB)'),
  ]),
  registryCommand('promote <name> <version>', 'put a version in production', 'btc 2', [
    flag('--force', 'promote a version that the gate rejected'),
    reasonFlag,
  ]),
  registryCommand('archive <name> <version>', 'retire a version', 'btc 1', [reasonFlag]),
  registryCommand('rollback <name>', 'return to the version in production before', 'btc', [
    reasonFlag,
  ]),
  registryCommand('list [name]', "list a model's versions, or all models", 'btc', [
    flag('--stage <stage>', 'only this stage').choices(['staging', 'production', 'archived']),
    pairsFlag('--tag <name=value>', 'only versions with this label; repeatable', String),
  ]),
  registryCommand('history <name>', 'show every stage of every version, with its times', 'btc'),
  registryCommand(
    'download <name> <version> <dest>',
    "save a version's files, checked against their SHA-256",
    'btc 2 model.zip',
    [flag('--file <name>', 'only this one of its files')],
  ),
  registryCommand(
    'show <name> [version]',
    'show a version (default: production, else the latest)',
    'btc 2',
    [flag('--at <time>', 'the version that was in production at this time')],
  ),
  registryCommand('compare <name> <version> <other>', 'set two versions side by side', 'btc 1 2'),
  registryCommand('verify [name]', 'check every log entry and file of the store', 'btc'),
];
