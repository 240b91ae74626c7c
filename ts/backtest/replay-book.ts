import { AxonError } from '../errors.js';
import type { InstrumentOptions } from '../model/index.js';
import { cancellable, native, toJson } from '../native/index.js';
import { checkKeys, checkPath, levelCount } from './checks.js';
import { FEED_KEYS } from './events.js';
import type { FeedOptions } from './options.js';
import type { BookDepth, Outage } from './result.js';
import { readDepth, readReport } from './tables.js';

/** The options of `replayBook`. */
export interface ReplayBookOptions extends FeedOptions {
  /** Needed if the file has several. */
  symbol?: string;
  /** How many prices to give on each side. By default all. */
  levels?: number;
  instrument?: InstrumentOptions;
  signal?: AbortSignal;
}

/** The book at the end of a file, and what was amiss on the way. */
export interface ReplayedBook extends BookDepth {
  symbol: string | null;
  events: number;
  sequenceGaps: number;
  unknownOrderIds: number;
  /** Those of this book. */
  outages: Outage[];
  warnings: string[];
}

/** Rebuilds the book from a file of events. Orders in it are matched without any account's limits. */
export async function replayBook(
  path: string,
  options: ReplayBookOptions = {},
): Promise<ReplayedBook> {
  checkPath('replayBook', path);
  checkKeys('replayBook', options, [...FEED_KEYS, 'symbol', 'levels', 'instrument', 'signal']);
  const { symbol, levels, instrument, signal, ...feed } = options;
  const count = levelCount(levels);
  const engine = new native.NativeEngine(toJson({ level: feed.level, instrument }), null, true);
  engine.addFile(path, toJson(feed));
  await cancellable(signal, (token) => engine.run(token)).finally(() => engine.dropSources());

  const symbols = engine.symbols();
  if (symbol === undefined && symbols.length > 1) {
    const some = symbols.slice(0, 10).join(', ');
    throw new AxonError(
      'AMBIGUOUS_DATA',
      `${path} has ${symbols.length} symbols (${some}). Choose one with the option symbol (--symbol).`,
    );
  }
  const market = symbol === undefined ? 0 : engine.market(symbol);
  const { eventsProcessed, sequenceGaps, unknownOrderIds, outages, warnings } = readReport(
    engine.report(true),
    symbols,
    0,
  );
  return {
    symbol: symbols[market] ?? null,
    events: eventsProcessed,
    ...readDepth(engine.depth(market, count)),
    sequenceGaps,
    unknownOrderIds,
    outages: outages.filter((outage) => outage.symbol === (symbols[market] ?? null)),
    warnings,
  };
}
