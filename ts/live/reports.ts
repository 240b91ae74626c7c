import type { Fill } from '../backtest/index.js';
import type { Holding, Holdings } from './account.js';
import type { Report } from './journal-lines.js';
import type { Setting } from './setting.js';
import { type FedSlice, SOLE } from './slice.js';

const named = (symbol: string | null): { symbol?: string } => (symbol ? { symbol } : {});
const hasTarget = (holding?: Holding): boolean =>
  (holding?.targetWeight ?? holding?.targetQuantity ?? null) !== null;

/** Whether deciding has left something new to trade. */
function isChanged(before: Holding | undefined, after: Holding): boolean {
  if (!before || !hasTarget(before)) return after.position !== 0 || after.targetWeight !== 0;
  return (
    after.targetWeight !== before.targetWeight ||
    after.targetQuantity !== before.targetQuantity ||
    (after.pending && !before.pending)
  );
}

/** Hands reports that are in the journal to their hooks, and records each that has been taken. */
export async function deliver(
  { options, journal }: Setting,
  reports: readonly Report[],
): Promise<void> {
  for (const report of reports) {
    await (report.type === 'fill' ? options.onFill?.(report) : options.onDecision?.(report));
    journal.append({ told: true });
  }
}

/** Turns what a slice did to an account into what the hooks hear. */
export class Reporter {
  /** The symbols whose latest decision was backlog, and so has reached no broker. */
  readonly #unannounced: Set<string>;

  constructor(unannounced: Iterable<string>) {
    this.#unannounced = new Set(unannounced);
  }

  /** `before` and `after` are the account on either side of the decision. */
  reports(
    { time, bars, backlog }: FedSlice,
    step: { version: number; fills: Fill[]; before: Holdings; after: Holdings },
  ): Report[] {
    const { version, fills, before, after } = step;
    const mark = backlog ? ({ backlog: true } as const) : {};
    const reports: Report[] = fills.map(({ symbol, side, price, quantity, fee }) => {
      const name = SOLE in bars ? {} : named(symbol);
      return { type: 'fill', time, ...name, side, price, quantity, fee, ...mark };
    });
    const earlier = new Map(before.instruments.map((holding) => [holding.symbol, holding]));
    for (const holding of after.instruments.filter(hasTarget)) {
      const { symbol, targetWeight, targetQuantity, position, price } = holding;
      const bar = Object.hasOwn(bars, symbol) ? bars[symbol] : undefined;
      const isAnnounced = !backlog && this.#unannounced.delete(symbol);
      const isNews = isAnnounced || isChanged(earlier.get(symbol), holding);
      if (!bar && !isNews) continue;
      if (backlog) this.#unannounced.add(symbol);
      reports.push({
        type: 'decision',
        time,
        ...named(symbol),
        version,
        targetWeight,
        targetQuantity,
        // A program that knows nothing of backlogs must not send history to its broker either.
        changed: isNews && backlog !== 'history',
        close: bar?.close ?? price,
        position,
        nav: after.nav,
        ...mark,
      });
    }
    return reports;
  }
}
