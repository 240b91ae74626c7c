// A session beside a backtest of the same bars.
import { AxonError } from '../errors.js';
import type { ModelRegistry } from '../registry/index.js';
import { Account, overlay } from './account.js';
import { Alarm, type AlarmState } from './alarm.js';
import { type Deployment, loadDeployment } from './deployment.js';
import { readJournal } from './journal.js';
import type { State } from './journal-lines.js';
import { Past } from './past.js';
import { restoreAccount } from './replay.js';
import { marketOf, type Slice, SOLE } from './slice.js';

export interface StatusOptions {
  registry: ModelRegistry;
  name: string;
  stateFile: string;
  allowScripts?: boolean;
}

export interface Performance {
  nav: number;
  totalReturn: number;
  maxDrawdown: number;
  fills: number;
  fees: number;
  /** Funding and interest paid. */
  funding: number;
  /** What the fills gave up against the open of their bar. */
  slippage: number;
}

export interface SessionStatus {
  name: string;
  version: number;
  /** `paper`, or an exchange's id and mode. */
  broker: string;
  halted: boolean;
  bars: number;
  firstTime: number;
  lastTime: number;
  positions: Record<string, number>;
  live: Performance;
  backtest: Performance;
  /** The session's NAV less the backtest's, in parts that add up to `total`. */
  difference: Record<'total' | 'slippage' | 'fees' | 'funding' | 'missedTrades', number>;
  /** Null for a version that does not record what validation found. */
  alarm: AlarmState | null;
  warnings: string[];
}

interface Trade {
  symbol?: string | null;
  side: 'buy' | 'sell';
  price: number;
  quantity: number;
}

/** One account's fills, measured against the opens. */
class Tally {
  #fills = 0;
  #slippage = 0;
  readonly #past: Past;

  constructor(past: Past) {
    this.#past = past;
  }

  add(trades: readonly Trade[], { bars }: Slice): void {
    const { instrument, instruments } = this.#past.opening?.terms ?? {};
    for (const { symbol, side, price, quantity } of trades) {
      const { open = price } = bars[SOLE] ?? bars[symbol ?? SOLE] ?? {};
      const multiplier = instruments?.[symbol ?? SOLE]?.multiplier ?? instrument?.multiplier ?? 1;
      this.#slippage += (side === 'buy' ? 1 : -1) * quantity * (price - open) * multiplier;
      this.#fills++;
    }
  }

  of({ engine }: Account): Performance {
    const { finalNav: nav, initialCash, maxDrawdown, fees, funding } = engine.statistics();
    const totalReturn = nav / initialCash - 1;
    return {
      nav,
      totalReturn,
      maxDrawdown,
      fills: this.#fills,
      fees,
      funding,
      slippage: this.#slippage,
    };
  }
}

/** Where a version took over, or with null where none was in production. */
type Handovers = Map<number, number | null>;

function readSession({ stateFile, name }: StatusOptions): {
  past: Past;
  handovers: Handovers;
  tally: Tally;
} {
  const past = new Past();
  const [handovers, tally]: [Handovers, Tally] = [new Map(), new Tally(past)];
  const runningIn = (state?: State): number | null | undefined =>
    state?.withdrawn ? null : state?.version;
  readJournal(stateFile, name, (line) => {
    if ('bars' in line) {
      const running = runningIn(line.state);
      if (running !== undefined && (line.start || running !== runningIn(past.saved?.state))) {
        handovers.set(past.slices.length, running);
      }
      const simulated = line.reports.filter((report) => report.type === 'fill');
      tally.add(line.correction?.fills ?? simulated, line);
    }
    past.add(line);
  });
  return { past, handovers, tally };
}

/** The same versions on the same bars, at their own costs, with no limit and no halt. */
async function backtestOf(
  options: StatusOptions,
  { past, handovers }: ReturnType<typeof readSession>,
  cash: number,
): Promise<{ performance: Performance; last: Deployment | undefined }> {
  const tally = new Tally(past);
  let account: Account | undefined;
  let running: Deployment | undefined;
  for (const [index, slice] of past.slices.entries()) {
    const version = handovers.get(index);
    if (version === null) {
      running = undefined;
      account?.engine.setStrategy(null);
    } else if (version !== undefined) {
      running = await loadDeployment(options, version);
      const costs = overlay(running.costs, undefined);
      account ??= new Account({ ...(past.opening?.terms ?? running.terms), cash }, { costs });
      account.attach(running, costs, marketOf(past.slices.slice(0, index)));
      account.cancelOrders();
    }
    if (!account) continue;
    tally.add(account.step(slice), slice);
    if (!running) account.flatten();
  }
  return { performance: tally.of(account as Account), last: running };
}

function alarmOf({ slices, start }: Past, version: Deployment | undefined): AlarmState | null {
  if (!version?.expectation || !start) return null;
  const alarm = new Alarm(version.expectation);
  for (const { time, nav } of slices.slice(start.slices)) {
    if (nav !== undefined) alarm.update(time, nav);
  }
  return alarm.state;
}

/** As of the session's last bar. It reads the journal without a lock, so the session may be running. */
export async function sessionStatus(options: StatusOptions): Promise<SessionStatus> {
  const session = readSession(options);
  const { past, handovers, tally } = session;
  const [first] = handovers.keys();
  if (!past.saved || first === undefined) {
    throw new AxonError(
      'NOT_ENOUGH_DATA',
      `The session in ${options.stateFile} has traded no bar yet.`,
    );
  }
  const account = restoreAccount(past, past.saved);
  const live = tally.of(account);
  const { initialCash } = account.engine.statistics();
  const { performance: backtest, last } = await backtestOf(options, session, initialCash);
  const costs = {
    slippage: backtest.slippage - live.slippage,
    fees: backtest.fees - live.fees,
    funding: backtest.funding - live.funding,
  };
  const total = live.nav - backtest.nav;
  const held = account.holdings().instruments.filter(({ position }) => position !== 0);
  const venue = past.opening?.venue;
  const alarm = alarmOf(past, last);
  const warnings: string[] = [];
  if (last && !last.expectation) {
    warnings.push(
      `Version ${last.version} does not record its validated Sharpe ratio and volatility, so it has no alarm.`,
    );
  }
  if (past.execution.some((line) => 'intent' in line)) {
    warnings.push('Orders were sent after the last bar. They are counted with the next.');
  }
  return {
    name: options.name,
    version: past.saved.state.version,
    broker: venue ? `${venue.broker} (${venue.mode})` : 'paper',
    halted: past.saved.state.halted,
    bars: past.slices.length - first,
    firstTime: (past.slices[first] as Slice).time,
    lastTime: (past.slices.at(-1) as Slice).time,
    positions: Object.fromEntries(held.map(({ symbol, position }) => [symbol, position])),
    live,
    backtest,
    difference: {
      total,
      ...costs,
      missedTrades: total - costs.slippage - costs.fees - costs.funding,
    },
    alarm,
    warnings,
  };
}
