import { z } from 'zod';
import { Bars, type Market, Universe } from '../data/index.js';
import { bareSymbol } from '../data/symbols.js';
import { AxonError } from '../errors.js';
import { predictWeights } from '../inference/index.js';
import { type Costs, type InstrumentOptions, Model } from '../model/index.js';
import { ModelRegistry } from '../registry/index.js';
import { grouped, isoTime, listed, percent } from '../support/format.js';
import { parseOptions } from '../support/options.js';
import { sum } from '../support/statistics.js';
import { Account, type Holding, overlay, type Terms } from './account.js';
import { type Deployment, loadDeployment } from './deployment.js';
import { inLots } from './exchange/listings.js';
import { checkFreshness } from './freshness.js';
import { type HeldRow, readHoldings } from './holdings-file.js';
import { type Leg, ordersFor, type PlannedOrder } from './order-list.js';
import { type Slice, SOLE, slicesOf, withMembers } from './slice.js';
import { breadthWarning, checkHistory, membersWarning, symbolWarning } from './suitability.js';

/** The options of `planOrders`. */
export interface PlanOrdersOptions {
  registry: ModelRegistry;
  name: string;
  /** The latest bars, with enough history to fill the version's features. */
  data: Bars | Universe;
  /** Quantities by symbol, or the path of a broker's export. Default: nothing is held. */
  holdings?: Readonly<Record<string, number>> | string;
  /** The cash to trade with. With the holdings in the data's instruments, it makes up NAV. */
  cash: number;
  /** The holding that a single series stands for. Default: its own symbol, or the version's. */
  symbol?: string;
  /** Default: the version's, with a lot of 1 unless it has one. */
  instrument?: InstrumentOptions;
  /** Default: the version's. */
  costs?: Costs;
  /** The oldest that the newest bar may be. By default, at most one later bar may be missing. */
  maxAgeDays?: number;
  /** Runs a version that holds a JavaScript strategy. */
  allowScripts?: boolean;
}

/** What `planOrders` found. */
export interface OrderPlan {
  /** The time of the newest bar, in milliseconds since 1970 in UTC. */
  time: number;
  version: number;
  nav: number;
  /** Reductions first, since they free the cash for the rest. */
  orders: PlannedOrder[];
  warnings: string[];
}

/** A share of NAV. */
const NEARLY_NEUTRAL = 0.05;

const optionsSchema = z.strictObject({
  registry: z.instanceof(ModelRegistry),
  name: z.string(),
  data: z.custom(
    (data) => (data instanceof Bars || data instanceof Universe) && data.length > 1,
    'expected Bars or a Universe, of two bars or more',
  ),
  holdings: z.union([z.string(), z.record(z.string(), z.number())]).optional(),
  cash: z.number('give the cash to trade with (--cash)'),
  symbol: z.string().optional(),
  instrument: z.looseObject({}).optional(),
  costs: z.looseObject({}).optional(),
  maxAgeDays: z.number().positive().optional(),
  allowScripts: z.boolean().optional(),
});

/** The holdings in the data's instruments, under the data's names. The others are only named. */
async function ownHoldings(
  { holdings = {} }: PlanOrdersOptions,
  symbols: readonly string[],
  warnings: string[],
): Promise<Map<string, number>> {
  const rows: HeldRow[] =
    typeof holdings === 'string'
      ? await readHoldings(holdings)
      : Object.entries(holdings).map(([symbol, quantity]) => ({
          symbol,
          quantity: () => quantity,
        }));
  if (symbols.includes(SOLE) && rows.length > 0) {
    throw new AxonError(
      'AMBIGUOUS_DATA',
      'The bars have no symbol, so no holding is known to be theirs. Name it with option symbol (--symbol).',
    );
  }
  const byBare = new Map(symbols.map((symbol) => [bareSymbol(symbol), symbol]));
  const held = new Map<string, number>();
  const others = new Set<string>();
  for (const row of rows) {
    const symbol = symbols.includes(row.symbol) ? row.symbol : byBare.get(bareSymbol(row.symbol));
    if (symbol === undefined) others.add(row.symbol);
    else held.set(symbol, (held.get(symbol) ?? 0) + row.quantity());
  }
  if (others.size > 0) {
    warnings.push(`Not in the data, so left alone and out of NAV: ${listed([...others])}.`);
  }
  return held;
}

/** A portfolio model passes over an instrument that it has no forecast for, whatever is held of it. */
function portfolioWarnings(model: Model, data: Market): string[] {
  const { symbols, weights, warnings } = predictWeights(model, data);
  const latest = weights.subarray(-symbols.length);
  const isCurrent = (symbol: string): boolean =>
    data instanceof Bars || data.get(symbol).at(-1).time === data.time.at(-1);
  const passed = symbols.filter((symbol, at) => Number.isNaN(latest[at]) && isCurrent(symbol));
  if (passed.length === 0) return warnings;
  return [
    ...warnings,
    `No forecast, so no order: ${listed(passed.map((symbol) => symbol || 'the instrument'))}. The newest bar has no volume and no range, as in a halt, or there are too few bars.`,
  ];
}

function dataWarnings(version: Deployment, data: Market, symbols: readonly string[]): string[] {
  const hasMembers = data instanceof Universe && data.hasMembers;
  return [
    symbolWarning(version, symbols),
    breadthWarning(version, symbols),
    !hasMembers && membersWarning(version, symbols, 'Give the table with --members.'),
    ...(version.kind === 'portfolio' ? portfolioWarnings(version.strategy as Model, data) : []),
  ].filter((warning) => typeof warning === 'string');
}

/** A holding whose bars have ended may be worth nothing, and still sizes every other order. */
function absenceWarnings(
  behind: readonly Pick<Leg, 'symbol' | 'held' | 'unit'>[],
  time: number,
  nav: number,
): string[] {
  const names = (some: typeof behind): string => listed(some.map(({ symbol }) => symbol));
  const owned = behind.filter(({ held }) => held !== 0);
  const worth = sum(owned.map(({ held, unit }) => Math.abs(held * unit)));
  return [
    behind.length > 0 && `No bar of ${isoTime(time)}, so no order: ${names(behind)}.`,
    owned.length > 0 &&
      `You hold ${names(owned)}, valued at an older close as ${percent(worth / nav)} of NAV. Bring the bars up to date, or take what is delisted out of the holdings.`,
  ].filter((warning) => warning !== false);
}

/** The targets of a neutral model cancel, but the holdings that their bands leave alone need not. */
function neutralityWarnings(
  { strategy }: Deployment,
  holdings: readonly Pick<Leg, 'symbol' | 'held' | 'unit'>[],
  orders: readonly PlannedOrder[],
  nav: number,
): string[] {
  if (!(strategy instanceof Model && strategy.manifest.portfolio?.sizing.neutral)) return [];
  const after = new Map(orders.map(({ symbol, targetQuantity }) => [symbol, targetQuantity]));
  const net =
    sum(holdings.map(({ symbol, held, unit }) => (after.get(symbol) ?? held) * unit)) / nav;
  if (Math.abs(net) <= NEARLY_NEUTRAL) return [];
  return [
    `The model is neutral, but after these orders the account is net ${net > 0 ? 'long' : 'short'} by ${percent(Math.abs(net))} of NAV. As in its tests, a holding within its band is not traded. A smaller band keeps it closer to neutral.`,
  ];
}

function termsOf({ terms }: Deployment, { data, instrument: given }: PlanOrdersOptions): Terms {
  const instrument = overlay(overlay({ lot: 1 }, terms.instrument), given);
  const table = { ...terms.instruments, ...(data instanceof Universe ? data.instrumentTable : {}) };
  const instruments = Object.entries(table).map(([symbol, own]) => [
    symbol,
    overlay(instrument, own),
  ]);
  return { risk: terms.risk, instrument, instruments: Object.fromEntries(instruments) };
}

/**
 * Brings the version up to the last slice. A script may set a target only when something happens,
 * so it trades the history, and its targets carry over.
 */
function warmUp(account: Account, version: Deployment, history: Market, terms: Terms): Holding[] {
  if (version.kind !== 'script') {
    account.attach(version, account.costs, history);
    return [];
  }
  const trial = new Account({ ...terms, cash: version.terms.cash }, { costs: account.costs });
  trial.attach(version, account.costs);
  for (const slice of slicesOf(history)) trial.step(slice);
  trial.refuseOwnOrders();
  account.attach(version, account.costs);
  return trial.holdings().instruments;
}

/**
 * The orders that take a broker's holdings to the production version's targets at the newest bar,
 * in whole lots and sized as in a backtest. Holdings outside the data are left alone.
 */
export async function planOrders(options: PlanOrdersOptions): Promise<OrderPlan> {
  parseOptions(optionsSchema, options, 'planOrders');
  const { data, cash, maxAgeDays } = options;
  const version = await loadDeployment(options, 'production');
  checkHistory(version, data.time);
  const warnings = checkFreshness(data.time, { now: Date.now(), maxAgeDays });
  const [tested] = version.symbols.length === 1 ? version.symbols : [];
  const sole = data instanceof Bars ? (options.symbol ?? data.symbol ?? tested ?? SOLE) : undefined;
  const symbols = data instanceof Bars ? [sole as string] : data.symbols;
  warnings.push(...dataWarnings(version, data, symbols));
  const held = await ownHoldings(options, symbols, warnings);

  const terms = termsOf(version, options);
  const instruments = symbols.map((symbol) => {
    const key = data instanceof Bars ? SOLE : symbol;
    const bar = (data instanceof Bars ? data : data.get(symbol)).at(-1);
    const { lot = 1, multiplier = 1 } = terms.instruments?.[key] ?? terms.instrument ?? {};
    const quantity = held.get(symbol) ?? 0;
    return { symbol, key, bar, lot, unit: bar.close * multiplier, held: quantity };
  });
  const nav = instruments.reduce((sum, { held, unit }) => sum + held * unit, cash);
  if (!(nav > 0)) {
    throw new AxonError(
      'INVALID_OPTION',
      `The cash and the holdings come to ${grouped(nav, 2)}, so there is nothing to trade with.`,
    );
  }

  const time = data.time[data.length - 1] as number;
  const current = instruments.filter(({ bar }) => bar.time === time);
  const behind = instruments.filter(({ bar }) => bar.time < time);
  warnings.push(...absenceWarnings(behind, time, nav));
  const account = new Account(
    { ...terms, cash: nav },
    { costs: overlay(version.costs, options.costs) },
  );
  const standing = warmUp(account, version, data.slice(0, data.length - 1), terms);
  const last: Slice = { time, bars: Object.fromEntries(current.map(({ key, bar }) => [key, bar])) };
  // The holdings are booked after the bar, since the broker has applied its dividend and split.
  account.match(withMembers(last, data));
  const positions = instruments
    .filter(({ held }) => held !== 0)
    .map(({ key, held, lot, bar }) => ({
      symbol: key,
      quantity: inLots(held, lot),
      price: bar.close,
    }));
  const inWholeLots = instruments.reduce(
    (sum, { held, lot, unit }) => sum + inLots(held, lot) * unit,
    0,
  );
  account.engine.reconcile({ fills: [], positions, cash: nav - inWholeLots });
  for (const target of standing) account.aim(target);
  account.decide();
  account.refuseOwnOrders();

  const targets = new Map(
    account.holdings().instruments.map((holding) => [holding.symbol, holding]),
  );
  const hasTarget = [...targets.values()].some(
    ({ targetWeight, targetQuantity }) => (targetWeight ?? targetQuantity) !== null,
  );
  // A portfolio model sets none while every holding is within its band.
  if (!hasTarget && version.kind !== 'portfolio') {
    warnings.push(
      `Version ${version.version} has set no target. It may need more than these ${grouped(data.length)} bars.`,
    );
  }
  const sized = account.targetQuantities(new Map(current.map(({ key, bar }) => [key, bar.close])));
  const legs = instruments.flatMap(({ symbol, key, bar, ...sizes }): Leg[] => {
    const [target, weight] = [sized.get(key), targets.get(key)?.targetWeight ?? null];
    return target === undefined ? [] : [{ symbol, bar, ...sizes, target, weight }];
  });
  const plan = ordersFor(legs, version, nav);
  return {
    time,
    version: version.version,
    nav,
    orders: plan.orders,
    warnings: [
      ...warnings,
      ...plan.warnings,
      ...neutralityWarnings(version, instruments, plan.orders, nav),
    ],
  };
}
