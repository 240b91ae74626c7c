import { join, resolve } from 'node:path';
import { AxonError } from '../../errors.js';
import { paperTrade } from '../../live/index.js';
import { sha256 } from '../../support/files.js';
import type { Context } from '../context.js';
import { dataOptions, readMarket } from '../inputs.js';
import { printEnd, type SessionFlags, sessionFolder, sessionOptions } from '../session.js';
import { accountOptions } from '../settings.js';

interface Flags extends SessionFlags {
  source?: string;
  follow?: boolean;
  subscribe?: string;
  warmUp?: string;
  state?: string | false;
}

/** An account for each model and source, so that trying a file leaves a live session alone. */
function defaultStateFile(home: string, name: string, source: string): string {
  const place = source === '-' || source.includes('://') ? source : resolve(source);
  return join(sessionFolder(home, 'paper', name), `${sha256(place).slice(0, 12)}.jsonl`);
}

export async function paper(context: Context<Flags>, name: string): Promise<void> {
  const { config, flags, home } = context;
  const { source = '-', follow, subscribe } = flags;
  const { universe, symbols, members, instruments } = config;
  // These are read with a universe's files: the source's if it is whole, and else the warm-up's.
  const hasTables = Boolean(symbols ?? members) || typeof instruments === 'string';
  const isWhole = !follow && source !== '-' && !source.includes('://');
  if (hasTables && !isWhole && (symbols || !flags.warmUp)) {
    throw new AxonError(
      'INVALID_OPTION',
      'A stream takes --members and --instruments only with --warm-up, and trades every symbol that it sends.',
    );
  }
  // A config file may hold these for whole files. A stream has no use for them, nor flags.
  const { from, to, period, encoding, sheet, ...rows } = dataOptions(context);
  const { cash, costs, instrument } = accountOptions(config);
  const stateFile = (flags.state ?? defaultStateFile(home, name, source)) || undefined;
  const result = await paperTrade({
    ...sessionOptions(context, name),
    source: hasTables && isWhole ? await readMarket(context, [source]) : source,
    ...{ universe, stateFile, cash, costs, instrument },
    stream: { ...rows, follow, subscribe },
    warmUp: flags.warmUp ? await readMarket(context, [flags.warmUp]) : undefined,
  });
  printEnd(result, stateFile);
}
