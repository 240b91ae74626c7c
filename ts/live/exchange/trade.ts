import { z } from 'zod';
import { intervalName } from '../../data/cadence.js';
import { AxonError } from '../../errors.js';
import { grouped, listed } from '../../support/format.js';
import { parseOptions } from '../../support/options.js';
import type { VenueTerms } from '../journal-lines.js';
import type { Past } from '../past.js';
import { Session } from '../session.js';
import { sessionSchema, withSetting } from '../setting.js';
import type { PaperResult } from '../types.js';
import { type Access, ExchangeBroker } from './broker.js';
import { Connection } from './connection.js';
import { timeframeOf } from './listings.js';
import { accessTo, openSession } from './opening.js';
import type { LiveOptions, LiveSetting } from './types.js';

const amount = z.number().positive().optional();

const optionsSchema = sessionSchema
  .extend({
    broker: z.custom(
      (broker) => typeof broker === 'string' || 'createOrder' in Object(broker),
      "expected an exchange's id, such as binance, or a ccxt instance",
    ),
    brokerConfig: z.looseObject({}).optional(),
    sandbox: z.boolean().optional(),
    live: z.boolean().optional(),
    capital: amount,
    symbols: z.array(z.string().min(1)).min(1).optional(),
    interval: z.string().optional(),
    warmUpBars: z.int().min(1).optional(),
    maxOrder: amount,
    maxExposure: amount,
    flatten: z.boolean().optional(),
    once: z.boolean().optional(),
    onOrder: z.function().optional(),
  })
  .refine(({ sandbox, live }) => !(sandbox && live), 'give sandbox or live, and not both')
  .refine(
    ({ live, capital, flatten }) => !live || flatten || capital !== undefined,
    'real orders need a stated capital (--capital), the part of the account to trade with',
  )
  .refine(
    ({ sandbox, live, stateFile }) => !(sandbox || live) || stateFile !== undefined,
    'sending orders needs a stateFile, so that none is sent twice after a restart',
  );

export function modeOf({
  live,
  sandbox,
}: Pick<LiveOptions, 'live' | 'sandbox'>): VenueTerms['mode'] {
  if (live) return 'live';
  return sandbox ? 'sandbox' : 'dryRun';
}

/**
 * Trades the production version of a model on an exchange, through ccxt, until the signal aborts
 * or the session halts. Without `sandbox` or `live` it only reports its orders. An abort leaves the
 * positions open.
 */
export async function liveTrade(options: LiveOptions): Promise<PaperResult> {
  parseOptions(optionsSchema, options, 'liveTrade');
  return withSetting(options, async (base) => {
    const setting = { ...base, options };
    const isResumed = setting.journal.read().saved !== undefined;
    if (options.flatten && !isResumed) {
      throw new AxonError(
        'NOT_FOUND',
        `There is no session to flatten in ${options.stateFile ?? 'memory'}. Give the broker, the mode and the state file with which it ran.`,
      );
    }
    const { session, access } = await (isResumed ? resumeSession : openSession)(
      setting,
      modeOf(options),
    );
    if (options.flatten && !session.isHalted) session.halt();
    const broker = new ExchangeBroker(setting, session.account, access, setting.journal.read());
    access.connection.isPatient = !options.once;
    try {
      await broker.recover();
      // A restart within the bar finishes the trading that the last process began.
      if (isResumed && !session.isHalted) await broker.execute({ halted: false });
      await session.trade(broker, access.candles.slices(session.history, options));
    } catch (error) {
      if (!(error instanceof AxonError && error.code === 'ABORTED')) throw error;
    }
    const summary = broker.summary();
    const [position = 0] = access.listings.length === 1 ? Object.values(summary.positions) : [];
    return { ...session.result(), ...summary, position };
  });
}

async function resumeSession(
  setting: LiveSetting,
  mode: VenueTerms['mode'],
): Promise<{ session: Session; access: Access }> {
  const { options, journal, report } = setting;
  const past = journal.read();
  const venue = checkSameAccount(options, past, mode);
  const symbols = Object.values(venue.symbols);
  const connection = await Connection.open(options, { mode, symbols }, report);
  const { interval = venue.intervalMs } = options;
  const { exchange } = connection;
  if (timeframeOf(exchange, interval) !== timeframeOf(exchange, venue.intervalMs)) {
    throw anotherAccount(options, `on bars of ${intervalName(venue.intervalMs)}`);
  }
  const access = accessTo(connection, { ...venue, interval }, setting);
  return { session: await Session.resume(setting, past, { isHalting: options.flatten }), access };
}

function anotherAccount({ stateFile }: LiveOptions, which: string): AxonError {
  return new AxonError(
    'INVALID_STATE',
    `${stateFile} is the state of a session ${which}. Start it as before, or give another state file (--state) for a new account.`,
  );
}

function checkSameAccount(
  options: LiveOptions,
  { opening }: Past,
  mode: VenueTerms['mode'],
): VenueTerms {
  const { broker, capital, symbols } = options;
  if (!opening?.venue) throw anotherAccount(options, 'on paper');
  const { venue, terms } = opening;
  if (venue.broker !== (typeof broker === 'string' ? broker : broker.id) || venue.mode !== mode) {
    const how = { dryRun: 'as a dry run', sandbox: 'in its sandbox', live: 'with real orders' };
    throw anotherAccount(options, `on ${venue.broker}, ${how[venue.mode]}`);
  }
  if (capital !== undefined && capital !== terms.cash) {
    throw anotherAccount(options, `with a capital of ${grouped(terms.cash ?? 0, 2)}`);
  }
  const own = Object.keys(venue.symbols);
  if (symbols && own.toSorted().join() !== symbols.toSorted().join()) {
    throw anotherAccount(options, `in ${listed(own)}`);
  }
  return venue;
}
