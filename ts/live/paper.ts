import { z } from 'zod';
import { Bars } from '../data/index.js';
import { AxonError } from '../errors.js';
import { ModelRegistry } from '../registry/index.js';
import { isoTime, percent } from '../support/format.js';
import { parseOptions } from '../support/options.js';
import { loadDeployment } from './deployment.js';
import { FileJournal, type Journal, MemoryJournal, type Past, type Report } from './journal.js';
import { ProductionWatch } from './production.js';
import { Session } from './session.js';
import { newBars } from './source.js';
import type { PaperOptions, PaperResult } from './types.js';

const isIterable = (value: unknown): boolean =>
  Symbol.iterator in Object(value) || Symbol.asyncIterator in Object(value);

const optionsSchema = z.strictObject({
  registry: z.instanceof(ModelRegistry),
  name: z.string(),
  source: z.custom(isIterable, 'expected a path, a URL, `-` or an iterable of bars'),
  stream: z.looseObject({}).optional(),
  warmUp: z.custom((bars) => bars instanceof Bars, 'expected Bars').optional(),
  stateFile: z.string().min(1).optional(),
  cash: z.number().optional(),
  instrument: z.looseObject({}).optional(),
  costs: z.looseObject({}).optional(),
  maxDrawdown: z.number().gt(0).max(1, 'expected a fraction: 0.2 is 20%').optional(),
  pollSeconds: z.number().min(0).optional(),
  allowScripts: z.boolean().optional(),
  onDecision: z.function().optional(),
  onFill: z.function().optional(),
  onEvent: z.function().optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

/**
 * Trades the production version of a model on a stream of bars, in the backtester's own engine,
 * until the bars end, the signal aborts or the drawdown limit is reached. A promotion or a rollback
 * takes effect between two bars, warmed up, and keeps the position.
 */
export async function paperTrade(options: PaperOptions): Promise<PaperResult> {
  parseOptions(optionsSchema, options, 'paperTrade');
  const { stateFile, name } = options;
  const journal = stateFile === undefined ? new MemoryJournal() : new FileJournal(stateFile, name);
  try {
    return await trade(options, journal, await start(options, journal));
  } finally {
    journal.close();
  }
}

interface Started {
  session: Session;
  watch: ProductionWatch;
  /** The time of the last bar that was seen before. */
  after: number | undefined;
}

async function start(options: PaperOptions, journal: Journal): Promise<Started> {
  const past = journal.read();
  const started = await (past.saved
    ? resume(options, journal, past, past.saved)
    : open(options, journal, past));
  const { session, after } = started;
  const since = after === undefined ? '' : `, after the bar of ${isoTime(after)}`;
  const message = `${past.saved ? 'Resuming' : 'Trading'} ${options.name} version ${session.version}${since}.`;
  options.onEvent?.({ type: 'started', version: session.version, message });
  return started;
}

async function open(options: PaperOptions, journal: Journal, past: Past): Promise<Started> {
  const { registry, name, warmUp = [], allowScripts = false } = options;
  const first = await loadDeployment(
    registry,
    await registry.getVersion(name, 'production'),
    allowScripts,
  );
  const known = past.bars.at(-1)?.time ?? Number.NEGATIVE_INFINITY;
  const added = [...warmUp].filter((bar) => bar.time > known);
  const history = [...past.bars, ...added];
  const session = Session.open(first, options);
  session.run(first, history);
  for (const bar of added) journal.append({ bar, reports: [] });
  return {
    session,
    watch: new ProductionWatch(options, session, journal, first.version),
    after: history.at(-1)?.time,
  };
}

async function resume(
  options: PaperOptions,
  journal: Journal,
  past: Past,
  saved: NonNullable<Past['saved']>,
): Promise<Started> {
  let session: Session;
  try {
    session = Session.resume(saved, past.bars, options);
  } catch (error) {
    if (!(error instanceof AxonError)) throw error;
    throw new AxonError(error.code, `${options.stateFile}: ${error.message}`, { cause: error });
  }
  const watch = new ProductionWatch(options, session, journal, undefined);
  if (!session.isHalted) await watch.resume();
  await deliver(
    options,
    journal,
    past.undelivered.map((report) => ({ ...report, redelivered: true })),
  );
  return { session, watch, after: past.bars.at(-1)?.time };
}

async function deliver(
  { onDecision, onFill }: PaperOptions,
  journal: Journal,
  reports: readonly Report[],
): Promise<void> {
  for (const report of reports) {
    await (report.type === 'fill' ? onFill?.(report) : onDecision?.(report));
    journal.markDelivered();
  }
}

async function trade(
  options: PaperOptions,
  journal: Journal,
  { session, watch, after }: Started,
): Promise<PaperResult> {
  const counts = { bars: 0, fills: 0 };
  const reportHalt = (message: string): void =>
    options.onEvent?.({ type: 'halted', version: session.version, message });
  if (session.isHalted)
    reportHalt(
      'This session has halted. Give another state file (--state) to start a new account.',
    );
  for await (const bar of session.isOver ? [] : newBars(options, after)) {
    const wasHalted = session.isHalted;
    if (!wasHalted) await watch.poll();
    const entry = await session.trade(bar);
    journal.append(entry);
    await deliver(options, journal, entry.reports);
    counts.bars++;
    counts.fills += entry.reports.filter((report) => report.type === 'fill').length;
    if (session.isHalted && !wasHalted) {
      reportHalt(
        `NAV has fallen ${percent(options.maxDrawdown ?? 1)} or more from its peak. Closing the position and halting.`,
      );
    }
    if (session.isOver) break;
  }
  return { ...counts, ...session.result() };
}
