import type { Correction, Snapshot } from './account.js';
import type { Entry, ExecutionLine, Line, Opening, Report, State } from './journal-lines.js';
import { type Slice, SOLE } from './slice.js';

export interface PastSlice extends Slice {
  nav?: number;
  correction?: Correction;
}

/** What a journal's lines add up to. */
export class Past {
  opening: Opening | undefined;
  readonly slices: PastSlice[] = [];
  /** The latest state, and how many of the slices it includes. */
  saved: { state: State; slices: number } | undefined;
  /** Where the running strategy took over. Release 1 did not record the account there. */
  start: { snapshot?: Snapshot; slices: number } | undefined;
  /** The latest reports whose hooks did not return. */
  undelivered: Report[] = [];
  /** The symbols whose latest decision was backlog. */
  readonly unannounced = new Set<string>();
  /** From the last `balance` that an entry has booked. */
  execution: (ExecutionLine | { halt: State })[] = [];
  #unbooked: ExecutionLine | undefined;

  add(line: Line): void {
    if ('told' in line) this.undelivered.shift();
    else if ('opening' in line) this.opening = line.opening;
    else if ('bars' in line) this.#addEntry(line);
    else if ('balance' in line) this.#unbooked = line;
    else {
      this.execution.push(line);
      if ('outcome' in line) this.undelivered = [...line.reports];
      if ('halt' in line) this.saved = { state: line.halt, slices: this.slices.length };
    }
  }

  #addEntry({ reports, start, state, nav, ...slice }: Entry): void {
    const before = this.slices.length;
    const decisions = reports.filter((report) => report.type === 'decision');
    this.slices.push({ ...slice, nav: nav ?? decisions[0]?.nav });
    if (start || (state && !this.saved)) this.start = { snapshot: start, slices: before };
    else if (state && (state.withdrawn || state.version !== this.saved?.state.version)) {
      this.start = undefined;
    }
    if (state) this.saved = { state, slices: before + 1 };
    this.undelivered = [...reports];
    for (const { symbol = SOLE, backlog } of decisions) {
      if (backlog) this.unannounced.add(symbol);
      else this.unannounced.delete(symbol);
    }
    this.execution = this.#unbooked ? [this.#unbooked] : [];
    this.#unbooked = undefined;
  }
}
