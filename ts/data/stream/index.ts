import type { Bar } from '../bars.js';
import { firstWaitMs, sourceName, streamArrivals } from './arrivals.js';
import { CAUGHT_UP, type StreamBarsOptions } from './options.js';
import { Timeliness } from './timeliness.js';

/**
 * Closed bars as they arrive, oldest first and each once, from standard input (`-`), a growing
 * file, a WebSocket, or any async iterable of text or bytes. Lines are delimited text or JSON;
 * messages are Binance klines or plain JSON bars. Memory stays bounded however slowly they are read.
 */
export async function* streamBars(
  source: string | AsyncIterable<string | Uint8Array>,
  options: StreamBarsOptions = {},
): AsyncGenerator<Bar, void, undefined> {
  const { after = Number.NEGATIVE_INFINITY } = options;
  const timeliness = new Timeliness(sourceName(source), options, {
    firstWaitMs: firstWaitMs(source, options),
  });
  const { cadence } = timeliness;
  for await (const item of timeliness.watch(streamArrivals(source, options))) {
    if (item === CAUGHT_UP) continue;
    const { bar, end } = item;
    const step = end === undefined ? undefined : end - bar.time;
    if (bar.time <= after) cadence.advance(bar.time, step);
    else {
      if (cadence.last === undefined && Number.isFinite(after)) cadence.advance(after);
      timeliness.saw(bar.time, step);
      yield bar;
    }
  }
}
