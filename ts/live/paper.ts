import { z } from 'zod';
import { Cadence } from '../data/cadence.js';
import { Bars, Universe } from '../data/index.js';
import { gapEvent } from '../data/stream/timeliness.js';
import { AxonError } from '../errors.js';
import { parseOptions } from '../support/options.js';
import { type Deployment, loadDeployment } from './deployment.js';
import { PaperBroker } from './paper-broker.js';
import { Session } from './session.js';
import { type Setting, sessionSchema, withSetting } from './setting.js';
import { type Slice, SOLE, slicesOf } from './slice.js';
import { paperSlices } from './source.js';
import { breadthWarning, checkHistory, membersWarning, symbolWarning } from './suitability.js';
import type { PaperOptions, PaperResult } from './types.js';

const isSource = (value: unknown): boolean =>
  value instanceof Universe ||
  Symbol.iterator in Object(value) ||
  Symbol.asyncIterator in Object(value);

const optionsSchema = sessionSchema.extend({
  source: z.custom(isSource, 'expected a path, a URL, `-`, a universe or an iterable of bars'),
  stream: z.looseObject({}).optional(),
  warmUp: z
    .custom(
      (bars) => bars instanceof Bars || bars instanceof Universe,
      'expected Bars or a Universe',
    )
    .optional(),
  universe: z.boolean().optional(),
  cash: z.number().optional(),
  instrument: z.looseObject({}).optional(),
});

/**
 * Trades the production version of a model on a stream of bars, in the backtester's own engine,
 * until the bars end, the signal aborts or the drawdown limit is reached. A promotion or a rollback
 * takes effect between two bars, warmed up, and keeps the position.
 */
export async function paperTrade(options: PaperOptions): Promise<PaperResult> {
  parseOptions(optionsSchema, options, 'paperTrade');
  return withSetting(options, async (setting) => {
    const { session, missed } = await start(options, setting);
    // The source may be in mid-read when the session ends, and would then keep the process alive.
    const reading = new AbortController();
    const stop = (): void => reading.abort();
    if (options.signal?.aborted) stop();
    options.signal?.addEventListener('abort', stop);
    try {
      const slices = paperSlices({ ...options, signal: reading.signal }, session, missed);
      await session.trade(new PaperBroker(session.account), slices);
    } finally {
      options.signal?.removeEventListener('abort', stop);
      stop();
    }
    return session.result();
  });
}

async function start(
  options: PaperOptions,
  setting: Setting,
): Promise<{ session: Session; missed: Slice[] }> {
  const past = setting.journal.read();
  if (past.opening?.venue) {
    throw new AxonError(
      'INVALID_STATE',
      `${options.stateFile} is the state of a session on ${past.opening.venue.broker}. Give another state file.`,
    );
  }
  if (past.saved) {
    const session = await Session.resume(setting, past);
    const after = session.after ?? Number.NEGATIVE_INFINITY;
    const warmUp = warmUpSlices(options, session.isUniverse);
    checkHistory(session.tested, options.warmUp?.time ?? []);
    reportOnMembers(options, session);
    return { session, missed: warmUp.filter(({ time }) => time > after) };
  }
  const first = await loadDeployment(options, 'production');
  const universe = past.opening?.universe ?? isUniverse(options, first);
  const warmUp = warmUpSlices(options, universe);
  const { cash = first.terms.cash, instrument = first.terms.instrument } = options;
  const given = [options.source, options.warmUp].find((market) => market instanceof Universe);
  const instruments = first.terms.instruments ?? given?.instrumentTable;
  const terms = { ...first.terms, cash, instrument, instruments };
  const session = Session.open(setting, first, { terms, universe }, warmUp);
  reportOnWarmUp(options, session);
  reportOnMembers(options, session);
  return { session, missed: [] };
}

function isUniverse(
  { universe, source, warmUp, stream }: PaperOptions,
  first: Deployment,
): boolean {
  if (universe !== undefined) return universe;
  if (source instanceof Universe || warmUp instanceof Universe) return true;
  if (source instanceof Bars || stream?.symbol !== undefined) return false;
  const isForMany = first.kind === 'portfolio' || 'onBars' in Object(first.strategy);
  return first.symbols.length > 1 || (isForMany && first.symbols.length === 0);
}

function warmUpSlices({ warmUp, source }: PaperOptions, isUniverse: boolean): Slice[] {
  if (!isUniverse && (warmUp instanceof Universe || source instanceof Universe)) {
    throw new AxonError(
      'INVALID_OPTION',
      'This session trades one instrument, and was given a universe. Give another state file, or one series.',
    );
  }
  if (!warmUp) return [];
  return slicesOf(warmUp, isUniverse && warmUp instanceof Bars ? (warmUp.symbol ?? SOLE) : SOLE);
}

function reportOnMembers({ source, warmUp }: PaperOptions, { tested, report }: Session): void {
  const given = [source, warmUp].find((market) => market instanceof Universe);
  if (given?.hasMembers) return;
  const remedy = 'Give the table with --members, beside the source or the warm-up.';
  const message = membersWarning(tested, given?.symbols ?? tested.symbols, remedy);
  if (message) report({ type: 'warning', message });
}

/** Holidays make many gaps in a long history, so only the latest is named. */
function reportOnWarmUp({ warmUp }: PaperOptions, { tested, report }: Session): void {
  if (!warmUp) return;
  const symbols = warmUp instanceof Bars ? [warmUp.symbol ?? SOLE] : warmUp.symbols;
  for (const message of [symbolWarning(tested, symbols), breadthWarning(tested, symbols)]) {
    if (message) report({ type: 'warning', message: `The warm-up: ${message}` });
  }
  const [cadence, times] = [new Cadence(tested.intervalMs), [...warmUp.time]];
  const gaps = times.flatMap((time, row) => (cadence.advance(time) ? [row] : []));
  const row = gaps.at(-1);
  if (row === undefined) return;
  const name = gaps.length > 1 ? `The warm-up has ${gaps.length} gaps. The latest` : 'The warm-up';
  report(gapEvent(name, times[row - 1] as number, times[row] as number));
}
