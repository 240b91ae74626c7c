import { AxonError } from '../errors.js';
import { isoTime, percent } from '../support/format.js';
import { Account, type Holdings, overlay, type Snapshot } from './account.js';
import { Alarm, describeAlarm } from './alarm.js';
import type { Broker } from './broker.js';
import { type Deployment, loadDeployment, type Tested } from './deployment.js';
import type { Opening, State } from './journal-lines.js';
import type { Past } from './past.js';
import { ProductionWatch } from './production.js';
import { replayScript, restoreAccount } from './replay.js';
import { deliver, Reporter } from './reports.js';
import type { Setting } from './setting.js';
import { type FedSlice, marketOf, type Slice, SOLE } from './slice.js';
import { checkHistory, exchangeWarnings } from './suitability.js';
import type { PaperResult } from './types.js';

/** The deciding side: the production version, on an account that a broker keeps. */
export class Session {
  readonly account: Account;
  readonly report: Setting['report'];
  readonly isUniverse: boolean;
  readonly #setting: Setting;
  readonly #watch: ProductionWatch;
  readonly #reporter: Reporter;
  /** The instruments of a session on an exchange. */
  readonly #listed: string[] | undefined;
  #tested: Tested;
  #running: number | null | undefined;
  #isHalted: boolean;
  #after: number | undefined;
  #alarm: Alarm | undefined;
  /** The account as a new strategy found it, until its first bar is journalled. */
  #start: Snapshot | undefined;
  /** As of the last bar. The account is saved whenever this changes. */
  #summary = '';
  readonly #counts = { bars: 0, fills: 0 };
  readonly #warnings = new Set<string>();

  private constructor(setting: Setting, past: Past, account: Account, version: number) {
    this.account = account;
    this.report = setting.report;
    this.isUniverse = past.opening?.universe ?? false;
    this.#setting = setting;
    this.#watch = new ProductionWatch(setting.options, this);
    this.#reporter = new Reporter(past.unannounced);
    this.#listed = past.opening?.venue && Object.keys(past.opening.venue.symbols);
    this.#tested = { version, symbols: [] };
    this.#isHalted = past.saved?.state.halted ?? false;
    this.#after = past.slices.at(-1)?.time;
  }

  /** A new account, on which the first version has seen the `warmUp` slices. */
  static open(setting: Setting, first: Deployment, opening: Opening, warmUp: Slice[]): Session {
    const { journal, options } = setting;
    const past = journal.read();
    const known = past.slices.at(-1)?.time ?? Number.NEGATIVE_INFINITY;
    const added = warmUp.filter(({ time }) => time > known);
    const account = new Account(opening.terms, { costs: overlay(first.costs, options.costs) });
    past.opening = opening;
    const session = new Session(setting, past, account, first.version);
    session.#attach(first, [...past.slices, ...added]);
    journal.append({ opening });
    for (const slice of added) journal.append({ ...slice, reports: [] });
    session.#after = added.at(-1)?.time ?? session.#after;
    session.#reportStart('Trading');
    return session;
  }

  /** The account as it stood, under the production version or else the one that was running. */
  static async resume(setting: Setting, past: Past, { isHalting = false } = {}): Promise<Session> {
    const { options } = setting;
    const saved = past.saved as NonNullable<Past['saved']>;
    let account: Account;
    try {
      account = restoreAccount(past, saved);
    } catch (error) {
      if (!(error instanceof AxonError)) throw error;
      throw new AxonError(error.code, `${options.stateFile}: ${error.message}`, { cause: error });
    }
    const session = new Session(setting, past, account, saved.state.version);
    if (!session.#isHalted && !isHalting) {
      await session.#watch.resume();
      if (session.#running === undefined) {
        if (saved.state.withdrawn) session.withdraw();
        else session.run(await loadDeployment(options, saved.state.version));
      }
    }
    await deliver(
      setting,
      past.undelivered.map((report) => ({ ...report, redelivered: true })),
    );
    session.#reportStart('Resuming');
    return session;
  }

  get version(): number {
    return this.#tested.version;
  }

  /** The version that decides. Null while none is in production, undefined before any has. */
  get running(): number | null | undefined {
    return this.#running;
  }

  get isHalted(): boolean {
    return this.#isHalted;
  }

  get tested(): Tested {
    return this.#tested;
  }

  /** The time of the last slice. */
  get after(): number | undefined {
    return this.#after;
  }

  /** Read from the journal, so not to be asked for at every bar. */
  get history(): readonly Slice[] {
    return this.#setting.journal.read().slices;
  }

  /** Hands the account to a version, warmed up on the past. If that fails, nothing changes. */
  run(deployment: Deployment): void {
    const past = this.#setting.journal.read();
    const { start, saved } = past;
    const isSame = this.#running === undefined && deployment.version === saved?.state.version;
    if (!isSame || !start) {
      this.#attach(deployment, past.slices);
      if (isSame && deployment.kind === 'script' && !saved.state.withdrawn) this.#warnOfMemory();
      return;
    }
    if (deployment.kind === 'script') {
      const { cash = deployment.terms.cash, instrument = deployment.terms.instrument } =
        this.#setting.options;
      const unrecorded = { terms: { cash, instrument }, costs: saved.state.costs };
      const replayed = replayScript(deployment, past, start, unrecorded);
      if (summarise(replayed) !== summarise(this.account)) this.#warnOfMemory();
    }
    this.#attach(deployment, deployment.kind === 'script' ? [] : past.slices);
    this.#start = undefined;
    for (const { time, nav } of past.slices.slice(start.slices)) {
      if (nav !== undefined) this.#alarm?.update(time, nav);
    }
  }

  /** Decides on no position from the next close on, until `run`. */
  withdraw(): void {
    this.account.engine.setStrategy(null);
    [this.#running, this.#alarm, this.#start] = [null, undefined, undefined];
  }

  /** Closes every position and decides no more, without waiting for a bar. */
  halt(): void {
    this.#isHalted = true;
    this.account.flatten();
    this.#setting.journal.append({ halt: this.#state() });
  }

  /** Until the slices end, or the session has halted and holds nothing. */
  async trade(broker: Broker, slices: AsyncIterable<FedSlice>): Promise<void> {
    if (this.#isHalted) {
      this.#reportAs(
        'halted',
        'This session has halted. Give another state file (--state) to start a new account.',
      );
      await broker.execute({ halted: true });
      if (broker.isFlat) return;
    }
    for await (const slice of slices) {
      await this.#step(broker, slice);
      if (this.#isHalted && broker.isFlat) break;
    }
  }

  result(): PaperResult {
    const { nav, instruments } = this.account.holdings();
    const held = instruments.filter(({ position }) => position !== 0);
    const positions = Object.fromEntries(held.map(({ symbol, position }) => [symbol, position]));
    return {
      ...this.#counts,
      version: this.version,
      nav,
      position: positions[SOLE] ?? 0,
      ...(this.isUniverse && { positions }),
      halted: this.#isHalted,
    };
  }

  /** Settles, decides, journals, reports and only then orders. */
  async #step(broker: Broker, { backlog, ...slice }: FedSlice): Promise<void> {
    const { account } = this;
    const wasHalted = this.#isHalted;
    if (!wasHalted) await this.#watch.poll();
    const { fills, correction } = await broker.settle(slice);
    const before = account.holdings();
    account.decide();
    const { maxDrawdown = Number.POSITIVE_INFINITY } = this.#setting.options;
    this.#isHalted ||= before.liquidated || before.drawdown >= maxDrawdown;
    if (this.#isHalted || this.#running === null) account.flatten();
    const after = account.holdings();

    // A halt is the last word, so it is never history.
    const fed = { ...slice, backlog: this.#isHalted ? undefined : backlog };
    const reports = this.#reporter.reports(fed, { version: this.version, fills, before, after });
    const summary = `${this.#running} ${this.#isHalted} ${summarise(account, after)}`;
    const isQuiet = fills.length === 0 && !this.#start && summary === this.#summary;
    const state = isQuiet && !correction?.fills.length ? undefined : this.#state();
    const { nav } = after;
    this.#setting.journal.append({ ...slice, reports, nav, start: this.#start, correction, state });
    [this.#summary, this.#start, this.#after] = [summary, undefined, slice.time];

    this.#counts.bars++;
    this.#counts.fills += fills.length;
    await deliver(this.#setting, reports);
    this.#reportWarnings();
    if (this.#alarm?.update(slice.time, nav)) {
      this.#reportAs('alarm', describeAlarm(this.#alarm.state));
    }
    if (this.#isHalted && !wasHalted) {
      const fall = before.liquidated ? 1 : maxDrawdown;
      const message = `NAV has fallen ${percent(fall)} or more from its peak. Closing the position and halting.`;
      this.#reportAs('halted', message);
    }
    if (!fed.backlog) await broker.execute({ halted: this.#isHalted });
  }

  #attach(deployment: Deployment, history: readonly Slice[]): void {
    const { version, intervalMs, symbols, nonMembers, expectation } = deployment;
    checkHistory(
      deployment,
      history.map(({ time }) => time),
    );
    const costs = overlay(deployment.costs, this.#setting.options.costs);
    this.account.attach(deployment, costs, marketOf(history));
    if (version !== this.version) this.account.cancelOrders();
    this.#tested = { version, intervalMs, symbols, nonMembers };
    this.#running = version;
    this.#alarm = expectation && new Alarm(expectation);
    this.#start = this.account.snapshot();
    for (const message of this.#listed ? exchangeWarnings(deployment, this.#listed) : []) {
      this.report({ type: 'warning', message });
    }
  }

  #state(): State {
    const withdrawn = this.#running === null || undefined;
    return { version: this.version, halted: this.#isHalted, withdrawn, ...this.account.snapshot() };
  }

  /** The engine's warnings hold counts that grow, so each is passed on once, whatever its numbers. */
  #reportWarnings(): void {
    for (const message of this.account.engine.warnings()) {
      const kind = message.replace(/[\d,.]+/g, '');
      if (!this.#warnings.has(kind)) this.report({ type: 'warning', message });
      this.#warnings.add(kind);
    }
  }

  #warnOfMemory(): void {
    const message = `Replaying its bars did not bring the script of version ${this.version} back to where it was. The account is as it was kept, but the script may remember otherwise.`;
    this.report({ type: 'warning', message });
  }

  #reportStart(verb: string): void {
    const since = this.#after === undefined ? '' : `, after the bar of ${isoTime(this.#after)}`;
    this.#reportAs(
      'started',
      `${verb} ${this.#setting.options.name} version ${this.version}${since}.`,
    );
  }

  #reportAs(type: 'started' | 'halted' | 'alarm', message: string): void {
    this.report({ type, version: this.version, message });
  }
}

/** All of an account that marking it again would not bring back. */
function summarise(account: Account, { instruments }: Holdings = account.holdings()): string {
  const holdings = instruments.map(({ price, ...holding }) => holding);
  return JSON.stringify([holdings, account.engine.openOrders(), account.costs]);
}
