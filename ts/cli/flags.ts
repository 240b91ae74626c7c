import { InvalidArgumentError, Option } from 'commander';

function toNumber(text: string, remedy = 'Give a number, such as 20 or 0.5.'): number {
  const value = text.trim() === '' ? Number.NaN : Number(text.replace(/(?<=\d)_(?=\d)/g, ''));
  if (!Number.isFinite(value)) throw new InvalidArgumentError(remedy);
  return value;
}

function toPair(text: string): [string, string] {
  const [, key, value] = /^([^=]+)=(.*)$/s.exec(text) ?? [];
  if (key === undefined || value === undefined) throw new InvalidArgumentError('Give NAME=VALUE.');
  return [key, value];
}

function toScalar(text: string): number | boolean | string {
  if (text === 'true' || text === 'false') return text === 'true';
  return text.trim() !== '' && Number.isFinite(Number(text)) ? Number(text) : text;
}

export function flag(flags: string, help: string): Option {
  return new Option(flags, help);
}

export function numberFlag(flags: string, help: string): Option {
  return flag(flags, help).argParser((text) => toNumber(text));
}

export function fractionFlag(flags: string, help: string): Option {
  return flag(flags, help).argParser((text) => toNumber(text, 'Give a fraction: 0.001 is 0.1%.'));
}

/** A repeatable NAME=VALUE flag, gathered into an object. */
export function pairsFlag(
  flags: string,
  help: string,
  convert: (value: string) => unknown = toScalar,
): Option {
  return flag(flags, help).argParser((text, earlier: object | undefined) => {
    const [key, value] = toPair(text);
    return { ...earlier, [key]: convert(value) };
  });
}

/** As `pairsFlag`, with several pairs to a flag. A comma not followed by NAME= is part of a value. */
export function listedPairsFlag(flags: string, help: string): Option {
  return flag(flags, help).argParser((text, earlier: object | undefined) => {
    const pairs = text.split(/,(?=\w+=)/).map(toPair);
    return {
      ...earlier,
      ...Object.fromEntries(pairs.map(([key, value]) => [key, toScalar(value)])),
    };
  });
}

export function group(heading: string, options: Option[]): Option[] {
  return options.map((option) => option.helpGroup(heading));
}

export const commonFlags = group('Common:', [
  flag('--config <file>', 'TOML or JSON settings (default: axon.toml, if there is one)'),
  flag('--home <folder>', 'where runs, the registry and the count of trials live (default: .axon)'),
  flag('--json', 'print one JSON value and nothing else'),
  flag('--debug', 'show the stack trace of an error'),
]);

/** Every command takes these, so that a script can pass them throughout. Most have no use for them. */
export const harmlessFlags = [
  numberFlag('--seed <number>', '').hideHelp(),
  numberFlag('--threads <count>', '').hideHelp(),
];

export const accountFlags = group('The account:', [
  numberFlag('--cash <amount>', 'starting cash (default: 100000)'),
  fractionFlag('--fee <fraction>', 'fee on the value of each fill (default: 0.001)'),
  fractionFlag('--slippage <fraction>', 'price given up on each fill (default: 0.0005)'),
  numberFlag('--lot <quantity>', 'step between quantities, such as 1 (default: fractions)'),
  numberFlag('--tick <price>', 'step between prices (default: from the data)'),
]);

export const executionFlags = group('The account:', [
  numberFlag('--multiplier <number>', "a contract's value over its price (default: 1)"),
  fractionFlag('--volume-cap <fraction>', "the share of a bar's volume that orders may take"),
  fractionFlag('--rebalance-band <weight>', 'trade back to a target after drifting this far'),
  fractionFlag('--delisting-loss <fraction>', 'lost when a holding is delisted (default: 0)'),
]);

function listFlag(flags: string, help: string): Option {
  return flag(flags, help).argParser((text, earlier: string[] = []) => [
    ...earlier,
    ...text.split(',').map((item) => item.trim()),
  ]);
}

export const universeFlags = group('A universe:', [
  flag('--universe', 'read the data as many instruments, even if it could be one'),
  listFlag('--symbols <list>', 'the only instruments to read, such as AAPL,MSFT'),
  flag('--members <file>', 'a table of when each symbol belongs to the universe'),
  flag('--instruments <file>', "a table of each symbol's costs, lot, tick and multiplier"),
]);

export const sizingFlags = group('Sizing by volatility:', [
  fractionFlag('--target-volatility <fraction>', "the portfolio's, a year (default: 0.1)"),
  numberFlag('--max-leverage <number>', 'the most gross exposure over NAV (default: 1)'),
  fractionFlag('--max-weight <fraction>', 'the most of NAV in one instrument'),
  flag('--long-only', 'never go short'),
  flag('--neutral', 'hold as much short as long'),
]);

export const gateFlags = group('The gate:', [
  listFlag('--waive <check>', 'go on though this check fails, and record that; repeatable'),
  fractionFlag('--volume-share <fraction>', 'of a bar, for the capacity figure (default: 0.01)'),
]);

export const threadsFlag = numberFlag('--threads <count>', 'threads to use (default: all cores)');

export const trainingFlags = group('Training:', [
  numberFlag('--seed <number>', 'the same seed gives the same result (default: 0)'),
  numberFlag(
    '--timesteps <count>',
    'steps for each training of PPO, more on a large universe (default: 200000)',
  ),
  flag('--positions <list>', 'target weights to choose from (default: -1,0,1)').argParser((text) =>
    text.split(',').map((weight) => toNumber(weight)),
  ),
  flag('--reward <name>', 'logReturn (the default), pnl, sharpe or sortino'),
  numberFlag('--n-envs <count>', 'environments stepped together'),
  numberFlag('--n-steps <count>', 'steps of each environment in a rollout'),
  numberFlag('--batch-size <count>', 'samples in each gradient step'),
  numberFlag('--n-epochs <count>', 'passes over each rollout'),
  numberFlag('--learning-rate <rate>', "Adam's step size"),
  numberFlag('--gamma <discount>', 'weight of later rewards'),
]);

export const strategyFlags = [
  flag(
    '--strategy <name>',
    "auto, ppo, linear, trees, a rule such as trend or sma-cross, or a module's path",
  ),
  pairsFlag('--param <name=value>', 'a parameter of the strategy; repeatable'),
];

export const redisFlag = flag('--redis <url>', 'the Redis of the workers (or set AXON_REDIS_URL)');

export const registryFlag = flag(
  '--registry <place>',
  'a folder or s3://bucket/prefix (default: registry, under --home)',
);

export const searchFlags = [
  numberFlag('--trials <count>', 'trials in the search, of which auto takes 30 (default: 20)'),
  numberFlag('--folds <count>', 'walk-forward folds (default: 5)'),
  fractionFlag('--holdout <fraction>', 'the last bars, kept for one final test (default: 0.2)'),
  numberFlag('--search-lookback <count>', 'trials that may run at once (default: 4)'),
  ...strategyFlags,
  threadsFlag,
  redisFlag,
];

export const reportFlag = flag('--report <file>', 'also write an HTML report');

export const orderBookFlag = flag(
  '--order-book <file>',
  "LOBSTER's book, if it is not beside the messages",
);

export const failOnRejectFlag = flag('--fail-on-reject', 'exit with 3 when the gate rejects');

export const runFlags = [
  flag('--keep-going', 'backtest, export and register even a rejected strategy'),
  flag('--promote', 'put the new version in production if it passes'),
  failOnRejectFlag,
  flag('--name <name>', "the model's name in the registry (default: the file's)"),
  registryFlag,
];
