import { AxonError } from '../../errors.js';
import { type Binding, native, toJson } from '../../native/index.js';
import { Bars } from '../bars.js';
import type { ReadOptions } from '../files.js';
import { type Arrival, MessageReader } from './messages.js';
import { CAUGHT_UP, type CaughtUp, type StreamContext } from './options.js';

/** Turns lines and messages into bars. The first line shows whether they are JSON or delimited. */
export class Decoder {
  readonly #context: StreamContext;
  readonly #options: ReadOptions;
  readonly #rows: Binding.NativeLineReader;
  readonly #messages: MessageReader;
  #isJson: boolean | undefined;
  #line = 0;

  constructor(options: ReadOptions, context: StreamContext) {
    this.#context = context;
    this.#options = options;
    this.#rows = new native.NativeLineReader(context.name, toJson(options));
    this.#messages = new MessageReader(options, (text) => this.#rows.parseTime(text));
  }

  /** A server's stray message is reported and passed over: the feed goes on. */
  fromMessage(message: string): Arrival[] {
    return this.#json(message, this.#context.name, true);
  }

  async *fromLines(
    batches: AsyncIterable<string[] | CaughtUp>,
  ): AsyncGenerator<Arrival | CaughtUp> {
    for await (const lines of batches) {
      if (lines === CAUGHT_UP) {
        yield lines;
        continue;
      }
      const first = lines.find((line) => line.trim() !== '');
      if (first !== undefined) this.#isJson ??= /^\s*(\{|\[[^a-z])/i.test(first);
      if (!this.#isJson) yield* this.#delimited(lines);
      for (const line of lines) {
        const place = `${this.#context.name}, line ${++this.#line}`;
        if (this.#isJson && line.trim() !== '') {
          yield* this.#json(line, place, this.#options.dropBadRows ?? false);
        }
      }
    }
  }

  #json(text: string, place: string, goOn: boolean): Arrival[] {
    const skip = (problem: string): Arrival[] => {
      this.#context.report({ type: 'warning', message: `${place}: skipped, as ${problem}.` });
      return [];
    };
    try {
      const shown = (): string => text.slice(0, 120).replace(/\p{Cc}/gu, ' ');
      return this.#messages.read(text) ?? skip(`it is no bar: ${shown()}`);
    } catch (error) {
      if (!(error instanceof AxonError)) throw error;
      if (goOn && error.code === 'INVALID_DATA') return skip(error.message);
      const remedy =
        error.code === 'INVALID_DATA' ? ' Correct it, or set the option dropBadRows.' : '';
      throw new AxonError(error.code, `${place}: ${error.message}.${remedy}`);
    }
  }

  #delimited(lines: string[]): Arrival[] {
    if (lines.length === 0) return [];
    const text = `${lines.join('\n')}\n`;
    const series = this.#context.isUniverse
      ? this.#rows.readSymbols(text)
      : [this.#rows.read(text)];
    for (const message of this.#rows.takeWarnings()) {
      this.#context.report({ type: 'warning', message });
    }
    const arrivals = series.flatMap((handle) => [...arrivalsOf(Bars.wrap(handle))]);
    return series.length > 1 ? arrivals.sort((a, b) => a.bar.time - b.bar.time) : arrivals;
  }
}

export function* arrivalsOf(bars: Bars, symbol = bars.symbol): Generator<Arrival> {
  for (const bar of bars) yield { bar, symbol };
}
