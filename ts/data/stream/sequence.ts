import { AxonError } from '../../errors.js';
import { bareSymbol } from '../symbols.js';
import type { Arrival } from './messages.js';
import type { StreamBarsOptions, StreamContext } from './options.js';

const iso = (time: number): string => new Date(time).toISOString();

/** Lets through one symbol's bars in rising order of time, and reports what is dropped. */
export class Sequence {
  readonly #context: StreamContext;
  readonly #isChosen: boolean;
  readonly #after: number;
  #symbol: string | undefined;
  #last = Number.NEGATIVE_INFINITY;

  constructor({ symbol, after }: StreamBarsOptions, context: StreamContext) {
    this.#context = context;
    this.#isChosen = symbol !== undefined;
    this.#symbol = symbol;
    this.#after = after ?? Number.NEGATIVE_INFINITY;
  }

  admits({ symbol, bar: { time } }: Arrival): boolean {
    if (symbol && !this.#isOwn(symbol)) return false;
    if (time > this.#last) {
      this.#last = time;
      return true;
    }
    const problem = time === this.#last ? 'came again' : `came after that of ${iso(this.#last)}`;
    const message = `${this.#context.name}: the bar of ${iso(time)} ${problem} and was dropped.`;
    if (time > this.#after) this.#context.report({ type: 'repeat', time, message });
    return false;
  }

  #isOwn(symbol: string): boolean {
    this.#symbol ??= symbol;
    if ([symbol, '*'].includes(this.#symbol)) return true;
    if (bareSymbol(symbol) === bareSymbol(this.#symbol)) return true;
    if (this.#isChosen) return false;
    throw new AxonError(
      'AMBIGUOUS_DATA',
      `${this.#context.name}: there are several symbols: ${this.#symbol} and ${symbol}. ` +
        'Choose one with the option symbol (--symbol).',
    );
  }
}
