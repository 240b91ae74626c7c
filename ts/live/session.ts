import { isDeepStrictEqual } from 'node:util';
import { BacktestEngine, type Costs } from '../backtest/index.js';
import { type Bar, Bars } from '../data/index.js';
import { toJson } from '../native/index.js';
import type { Broker, Statement } from './broker.js';
import type { Deployment } from './deployment.js';
import type { Entry, Past, Report, State } from './journal.js';
import { PaperBroker } from './paper-broker.js';
import type { PaperOptions, PaperResult } from './types.js';

type Settings = Pick<PaperOptions, 'cash' | 'costs' | 'instrument' | 'maxDrawdown'>;
type Standing = Omit<State, 'account'>;

const FLAT = { targetWeight: 0, targetQuantity: null };

/** The user's settings over a version's. JSON drops the keys that were left undefined. */
function overlay<T extends object>(defaults: T | undefined, given: T | undefined): T {
  return { ...defaults, ...JSON.parse(toJson(given)) };
}

/** A broker's account, and the version that decides for it. */
export class Session {
  readonly #engine: BacktestEngine;
  readonly #broker: Broker;
  readonly #settings: Settings;
  #version: number;
  #costs: Costs;
  #isHalted: boolean;
  #isWithdrawn = false;
  /** As of the last bar. The account is saved whenever this changes. */
  #standing: Standing | undefined;
  #openOrders = '[]';

  private constructor(
    engine: BacktestEngine,
    settings: Settings,
    start: Pick<State, 'version' | 'costs' | 'halted'>,
  ) {
    this.#engine = engine;
    this.#broker = new PaperBroker(engine);
    this.#settings = settings;
    this.#version = start.version;
    this.#costs = start.costs;
    this.#isHalted = start.halted;
  }

  /** A new account, on the terms of its first version. Call `run` next. */
  static open(first: Deployment, settings: Settings): Session {
    const costs = overlay(first.costs, settings.costs);
    const engine = new BacktestEngine({
      cash: settings.cash ?? first.cash,
      instrument: settings.instrument ?? first.instrument,
      costs,
    });
    return new Session(engine, settings, { version: first.version, costs, halted: false });
  }

  /** The account as it stood after the last bar. No strategy trades it until `run`. */
  static resume(
    { state, bars }: NonNullable<Past['saved']>,
    past: readonly Bar[],
    settings: Settings,
  ): Session {
    const { account, ...standing } = state;
    const engine = new BacktestEngine({ checkpoint: account, costs: state.costs });
    // Nothing was ordered or filled on these, so marking them again needs no strategy.
    for (const bar of past.slice(bars)) engine.stepBar(bar);
    const session = new Session(engine, settings, state);
    session.#standing = standing;
    session.#openOrders = JSON.stringify(engine.openOrders());
    return session;
  }

  get version(): number {
    return this.#version;
  }

  get isHalted(): boolean {
    return this.#isHalted;
  }

  /** Halted, with the position closed. */
  get isOver(): boolean {
    return this.#isHalted && this.result().position === 0;
  }

  result(): Omit<PaperResult, 'bars' | 'fills'> {
    const { finalNav, openPositions } = this.#engine.result();
    return {
      version: this.#version,
      nav: finalNav,
      position: openPositions[0]?.quantity ?? 0,
      halted: this.#isHalted,
    };
  }

  /** Hands the account to a version, warmed up on the past. If that fails, nothing changes. */
  run({ version, strategy, params, costs: own }: Deployment, past: readonly Bar[]): void {
    const costs = overlay(own, this.#settings.costs);
    const warmUp = past.length > 0 ? Bars.from(past) : undefined;
    this.#engine.setStrategy(strategy, { params, warmUp, costs });
    if (version !== this.#version) this.#broker.cancelOrders();
    [this.#version, this.#costs, this.#isWithdrawn] = [version, costs, false];
  }

  /** Decides on no position from the next close on, until `run`. */
  withdraw(): void {
    this.#engine.setStrategy(null);
    this.#isWithdrawn = true;
  }

  async trade(bar: Bar): Promise<Entry> {
    const statement = await this.#broker.settle(bar);
    const { maxDrawdown = Number.POSITIVE_INFINITY } = this.#settings;
    this.#isHalted ||= statement.liquidated || statement.drawdown >= maxDrawdown;
    const { targetWeight, targetQuantity } =
      this.#isHalted || this.#isWithdrawn ? await this.#flatten() : this.#engine.target();
    const standing = {
      version: this.#version,
      costs: this.#costs,
      halted: this.#isHalted,
      targetWeight,
      targetQuantity,
    };
    const reports = this.#reports(bar, statement, standing);
    const openOrders = JSON.stringify(this.#engine.openOrders());
    const isQuiet =
      statement.fills.length === 0 &&
      openOrders === this.#openOrders &&
      isDeepStrictEqual(standing, this.#standing);
    [this.#standing, this.#openOrders] = [standing, openOrders];
    return isQuiet
      ? { bar, reports }
      : { bar, reports, state: { ...standing, account: this.#engine.checkpoint() } };
  }

  #reports(
    { time, close }: Bar,
    { fills, position, nav }: Statement,
    { version, targetWeight, targetQuantity }: Standing,
  ): Report[] {
    const reports: Report[] = fills.map(({ side, price, quantity, fee }) => ({
      type: 'fill',
      time,
      side,
      price,
      quantity,
      fee,
    }));
    if (targetWeight === null && targetQuantity === null) return reports;
    const before = this.#standing;
    const isFirst = (before?.targetWeight ?? before?.targetQuantity ?? null) === null;
    const changed =
      isFirst && position === 0
        ? targetWeight !== 0
        : targetWeight !== before?.targetWeight || targetQuantity !== before.targetQuantity;
    return [
      ...reports,
      {
        type: 'decision',
        time,
        version,
        targetWeight,
        targetQuantity,
        changed,
        close,
        position,
        nav,
      },
    ];
  }

  async #flatten(): Promise<typeof FLAT> {
    this.#engine.setStrategy(null);
    this.#broker.cancelOrders();
    await this.#broker.order(0);
    return FLAT;
  }
}
