import type { Binding } from '../native/index.js';
import { type AccountContext, isRecord } from './context.js';

/** Hands what `onBars` returns to the sizing that portfolio models use. */
export class ForecastSizer {
  readonly #driver: Binding.NativeDriver;
  readonly #account: AccountContext;
  /** Forecasts have come, or the option `sizing` says that they will. */
  #isExpected: boolean;
  #hasStopped = false;

  constructor(driver: Binding.NativeDriver, account: AccountContext, isExpected: boolean) {
    this.#driver = driver;
    this.#account = account;
    this.#isExpected = isExpected;
  }

  /** Call it at every time, since sizes follow from each instrument's past. */
  take(returned: unknown): void {
    if (returned === undefined || returned === null) {
      // A strategy that does its own sizing should not pay for this one.
      this.#hasStopped ||= !this.#isExpected && this.#account.hasTraded;
      if (!this.#hasStopped) this.#driver.size(null);
      return;
    }
    const forecasts = this.#read(returned);
    if (this.#hasStopped) {
      throw new Error(
        'it returned forecasts after trading by itself. To do both, give the option sizing.',
      );
    }
    this.#isExpected = true;
    this.#driver.size(forecasts);
  }

  #read(returned: unknown): Float64Array {
    if (!isRecord(returned)) {
      throw new Error(
        'it returned something other than forecasts. Return an object of numbers by symbol, or nothing.',
      );
    }
    const forecasts = new Float64Array(this.#driver.markets());
    for (const symbol in returned) {
      const forecast = returned[symbol];
      if (typeof forecast !== 'number' || !(Math.abs(forecast) <= 1)) {
        throw new Error(
          `its forecast for \`${symbol}\` is ${String(forecast)}. Give a number from -1 to 1, or leave the symbol out.`,
        );
      }
      forecasts[this.#account.marketOf(symbol)] = forecast;
    }
    return forecasts;
  }
}
