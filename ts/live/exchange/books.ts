import type { Correction } from '../account.js';
import type { Balance, Intent, Outcome, VenueTerms } from '../journal-lines.js';
import type { Past } from '../past.js';

/** What the journal says of an exchange account: the last balance, and all that was done since. */
export class Books {
  cash: number;
  held: Map<string, number>;
  fundedTo = new Map<string, number>();
  /** Not yet booked in the session's account. */
  fills: (Correction['fills'][number] & { feeInBase: number })[] = [];
  /** The quantities at which this bar's trading aims, once they are fixed. */
  plan: Map<string, number> | undefined;
  /** The order whose fate is not known. There is never more than one. */
  openIntent: Intent | undefined;
  /** The targets that this bar's trading has met, once it has ended. */
  reached: Set<string> | undefined;

  constructor({ cash, held }: VenueTerms) {
    this.cash = cash;
    this.held = new Map(Object.entries(held));
  }

  apply(line: Past['execution'][number]): void {
    if ('balance' in line) this.#restart(line.balance);
    else if ('plan' in line) this.plan = new Map(Object.entries(line.plan));
    else if ('intent' in line) this.openIntent = line.intent;
    else if ('outcome' in line) this.#book(line.outcome);
    else if ('reached' in line) this.reached = new Set(line.reached);
    else [this.plan, this.reached] = [undefined, undefined];
  }

  #restart({ cash, held, fundedTo }: Balance): void {
    this.cash = cash;
    this.held = new Map(Object.entries(held));
    this.fundedTo = new Map(Object.entries(fundedTo));
    [this.fills, this.plan, this.reached] = [[], undefined, undefined];
  }

  #book({ filled, price, fee, feeInBase }: Outcome): void {
    const intent = this.openIntent;
    this.openIntent = undefined;
    if (!intent || filled === 0) return;
    const { symbol, side } = intent;
    const bought = (side === 'buy' ? filled : -filled) - feeInBase;
    this.cash -= bought * price + fee;
    this.held.set(symbol, Number(((this.held.get(symbol) ?? 0) + bought).toPrecision(15)));
    this.fills.push({ symbol, side, quantity: filled, price, fee, feeInBase });
  }
}
