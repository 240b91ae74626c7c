import { cancellable, native, toJson } from '../native/index.js';
import { Bars } from './bars.js';
import { checkPath, type LoadBarsOptions, nativeLoadOptions } from './files.js';
import { type Market, Universe } from './universe.js';

/** Options of `loadUniverse`. Those of `loadBars` apply to every file. */
export interface LoadUniverseOptions extends LoadBarsOptions {
  /** The instruments to keep. Default: all. */
  symbols?: readonly string[];
  /** The path of a table that says when each symbol is a member. */
  members?: string;
  /** The path of a table with each symbol's costs, lot, tick and multiplier. */
  instruments?: string;
}

export interface LoadMarketOptions extends LoadUniverseOptions {
  /** Read a universe even from files that could be one series. */
  universe?: boolean;
}

/** A universe if the files hold several instruments or an option asks for one, or else bars. */
export async function loadMarket(
  paths: string | readonly string[],
  options: LoadMarketOptions = {},
): Promise<Market> {
  const { signal, universe, symbols, members, instruments, ...settings } = { ...options };
  const list = [paths].flat().map(checkPath);
  const selection = toJson({ universe, symbols, members, instruments });
  const loaded = await cancellable(signal, (token) =>
    native.loadMarket(list, nativeLoadOptions(settings), selection, token),
  );
  const [handle, source] = [loaded.market(), JSON.parse(loaded.report())];
  return 'symbols' in handle ? Universe.wrap(handle, source) : Bars.wrap(handle, source);
}

/**
 * Reads two or more instruments: a folder, archive or list with a file for each symbol, a long
 * table with a symbol column, or a wide table with a column for each symbol. A file that cannot be
 * read is an error, and the result's `warnings` sum up what deserves a look.
 */
export async function loadUniverse(
  paths: string | readonly string[],
  options: LoadUniverseOptions = {},
): Promise<Universe> {
  return (await loadMarket(paths, { ...options, universe: true })) as Universe;
}
