import { type FetchOptions, fetchBars } from '../../fetch/index.js';
import { grouped, isoTime } from '../../support/format.js';
import type { Context } from '../context.js';
import { notify, print, table, warn } from '../output.js';
import { Progress } from '../progress.js';

export async function fetchCommand(
  context: Context<Pick<FetchOptions, 'interval' | 'from' | 'to' | 'out'>>,
  source: string,
  symbols: string[],
): Promise<void> {
  const { interval, from, to, out } = context.flags;
  const progress = new Progress();
  const fetched = await fetchBars({
    source,
    symbols,
    interval,
    from,
    to,
    out,
    signal: context.signal,
    onEvent(event) {
      if (event.type === 'progress' && event.fraction < 1) {
        return progress.update(event.symbol, event.fraction);
      }
      progress.clear();
      notify(event.type === 'notice' ? event.message : `Fetched ${event.symbol}.`, 'dim');
    },
  }).finally(() => progress.clear());

  for (const { symbol, warnings } of fetched) {
    for (const warning of warnings) warn(`${symbol}: ${warning}`);
  }
  const files = fetched.map((file) => ({
    ...file,
    first: isoTime(file.first),
    last: isoTime(file.last),
  }));
  context.result(files, () => {
    const rows = files.map(({ symbol, count, added, first, last, file }) => [
      symbol,
      grouped(count),
      grouped(added),
      first,
      last,
      file,
    ]);
    print(table([['Symbol', 'Bars', 'New', 'First', 'Last', 'File'], ...rows]));
  });
}
