import { Console } from 'node:console';
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { DEFAULT_HOME } from '../runs/run-folder.js';
import { percent } from '../support/format.js';
import { type Config, configFromFlags, DEFAULT_CONFIG_FILE, readConfig } from './config.js';
import { notify, printJson, warn } from './output.js';

interface CommonFlags {
  config?: string;
  json?: boolean;
  param?: Config['params'];
  columns?: object;
  limits?: object;
}

/** What every command is given. `Flags` are those of its own that no config file holds. */
export interface Context<Flags = unknown> {
  flags: Flags & CommonFlags;
  /** The flags over the config file. */
  config: Config;
  home: string;
  /** A folder or an S3 URL. */
  registry: string;
  redis: string | undefined;
  /** Aborts on Ctrl-C. */
  signal: AbortSignal;
  /** Prints `value` under `--json`, and otherwise lets `describe` print it for people. */
  result(value: unknown, describe: () => void): void;
}

async function fileConfig(named: string | undefined): Promise<Config> {
  if (named !== undefined) return readConfig(named);
  if (!existsSync(DEFAULT_CONFIG_FILE)) return {};
  notify(`Using ${DEFAULT_CONFIG_FILE}.`, 'dim');
  return readConfig(DEFAULT_CONFIG_FILE);
}

/** Brokers quote percentages, and hardly any charges this much of a fill. */
const IMPLAUSIBLE_COST = 0.02;

function warnOfPercentages(config: Config): void {
  for (const name of ['fee', 'slippage'] as const) {
    const cost = config[name] ?? config.costs?.[name];
    if (typeof cost !== 'number' || cost < IMPLAUSIBLE_COST) continue;
    const meant = Number((cost / 100).toPrecision(12));
    warn(`A ${name} of ${cost} is ${percent(cost)} of every fill. For ${cost}%, give ${meant}.`);
  }
}

export async function createContext(
  flags: CommonFlags,
  { signal, ignoresConfig }: { signal: AbortSignal; ignoresConfig?: boolean },
): Promise<Context> {
  const fromFile = ignoresConfig ? {} : await fileConfig(flags.config);
  const config = { ...fromFile, ...configFromFlags(flags) };
  if (flags.param) config.params = { ...config.params, ...flags.param };
  warnOfPercentages(config);
  // What a user's strategy logs must not end up inside the JSON.
  if (flags.json) globalThis.console = new Console(process.stderr);
  const home = config.home ?? DEFAULT_HOME;
  return {
    flags,
    config,
    home,
    registry: config.registry ?? join(home, 'registry'),
    redis: config.redis ?? (process.env.AXON_REDIS_URL || undefined),
    signal,
    result: (value, describe) => (flags.json ? printJson(value) : describe()),
  };
}
