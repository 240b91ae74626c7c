import { isoTime } from '../../support/format.js';
import { Cadence } from '../cadence.js';
import type { StreamBarsOptions, StreamEvent } from './options.js';
import { TIMED_OUT, withPauses } from './wait.js';

/** A bar that is late by less than this is not worth a report. */
const LEAST_LATENESS_MS = 250;

export function gapEvent(name: string, after: number, before: number): StreamEvent {
  const message = `${name}: no bars came between ${isoTime(after)} and ${isoTime(before)}.`;
  return { type: 'gap', after, before, message };
}

/** Reports the bars that a source leaves out, and those that it keeps one waiting for. */
export class Timeliness {
  readonly cadence: Cadence;
  readonly #name: string;
  readonly #options: Pick<StreamBarsOptions, 'overdueMs' | 'onEvent'>;
  readonly #firstWaitMs: number;

  /** `firstWaitMs` is how long to wait in silence while the bars' length is not known. */
  constructor(
    name: string,
    options: Pick<StreamBarsOptions, 'overdueMs' | 'onEvent'>,
    { intervalMs, firstWaitMs }: { intervalMs?: number; firstWaitMs?: number } = {},
  ) {
    this.cadence = new Cadence(intervalMs);
    this.#name = name;
    this.#options = options;
    this.#firstWaitMs = firstWaitMs ?? Number.POSITIVE_INFINITY;
  }

  /** Takes the time of a new bar. */
  saw(time: number, statedStep?: number): void {
    const { last = time } = this.cadence;
    if (!this.cadence.advance(time, statedStep)) return;
    this.#options.onEvent?.(gapEvent(this.#name, last, time));
  }

  /** The items of `source`, with one report for each wait that lasts too long. */
  async *watch<T>(source: AsyncIterator<T>): AsyncGenerator<T> {
    let isOverdue = false;
    const patience = (): number => (isOverdue ? Number.POSITIVE_INFINITY : this.#patienceMs());
    for await (const item of withPauses(source, patience)) {
      isOverdue = item === TIMED_OUT;
      if (item === TIMED_OUT) this.reportOverdue(this.#patienceMs());
      else yield item;
    }
  }

  reportOverdue(waitedMs: number): void {
    const { last = null } = this.cadence;
    const since = last === null ? '' : ` after that of ${isoTime(last)}`;
    const message = `${this.#name}: a bar is overdue. None has come${since} for ${Math.round(waitedMs / 100) / 10} s.`;
    this.#options.onEvent?.({ type: 'overdue', after: last, message });
  }

  #patienceMs(): number {
    const { step, last } = this.cadence;
    if (this.#options.overdueMs !== undefined) return this.#options.overdueMs;
    if (!Number.isFinite(step)) return this.#firstWaitMs;
    const expected = last === undefined ? step : this.cadence.next(last) - last;
    return expected + Math.max(step / 2, LEAST_LATENESS_MS);
  }
}
