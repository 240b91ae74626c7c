import { basename } from 'node:path';
import {
  type BacktestOptions,
  type BookLevel,
  backtest,
  loadStrategy,
  RULE_NAMES,
  type RunResult,
} from '../../backtest/index.js';
import { isRuleName } from '../../backtest/rules.js';
import { AxonError } from '../../errors.js';
import { loadModel } from '../../inference/index.js';
import { checkModulePath } from '../../learners/catalogue.js';
import { renderBacktestReport, tradesCsv } from '../../report/index.js';
import { POLICY } from '../../runs/settings.js';
import { writeAtomic } from '../../support/files.js';
import { grouped } from '../../support/format.js';
import type { Context } from '../context.js';
import { sortFiles } from '../event-files.js';
import { dieOnInterruption } from '../exit.js';
import { dataOptions, readBars } from '../inputs.js';
import { print, table, warn, withIsoTimes } from '../output.js';
import { accountOptions } from '../settings.js';
import { printMetrics } from '../summaries.js';

interface Flags {
  model?: string;
  strategy?: string;
  events?: string[];
  level?: BookLevel;
  orderBook?: string;
  full?: boolean;
  trades?: string;
  report?: string;
}

function misuse(message: string): AxonError {
  return new AxonError('INVALID_OPTION', message);
}

async function chooseStrategy({
  config,
  flags,
}: Context<Flags>): Promise<Pick<BacktestOptions, 'strategy' | 'params'>> {
  if (flags.model) {
    if (flags.strategy || flags.param) throw misuse('Give --model or --strategy, not both.');
    return { strategy: await loadModel(flags.model) };
  }
  const { strategy, params } = config;
  if (strategy === undefined || strategy === POLICY) {
    if (flags.events) return {};
    throw misuse('Say what to trade: --model model.zip, or a rule such as --strategy sma-cross.');
  }
  if (isRuleName(strategy)) return { strategy, params };
  dieOnInterruption();
  const loaded = await loadStrategy(checkModulePath(strategy, RULE_NAMES));
  return { strategy: await loaded.create(params), params };
}

function describe(result: RunResult): void {
  const money = (amount: number): string => grouped(amount, 2);
  const { ordersAccepted, ordersRejected, realizedPnl, unrealizedPnl, fees, funding } = result;
  const reasons = [...new Set(result.rejections.map(({ reason }) => reason))].join(', ');
  print(
    table([
      ['Events', grouped(result.eventsProcessed)],
      [
        'Orders',
        `${grouped(ordersAccepted)} accepted, ${grouped(ordersRejected)} rejected${reasons && ` (${reasons})`}`,
      ],
      ['Fills', grouped(result.fills)],
      ['Closed trades', grouped(result.closedTrades)],
      ['Final NAV', `${money(result.finalNav)}, from ${money(result.initialCash)}`],
      [
        'Profit',
        `${money(result.totalPnl)}: realised ${money(realizedPnl)}, unrealised ${money(unrealizedPnl)}, fees ${money(fees)}, funding ${money(funding)}`,
      ],
    ]),
  );
  printMetrics([
    ['Strategy', result.metrics],
    ['Buy-and-hold', result.buyAndHold],
  ]);
}

/** The series grow with the data, so they are printed only on request. */
function printable(result: RunResult, { full, events }: Flags): unknown {
  const { equity, trades, fillLog, ...figures } = result;
  const series = full ? { equity, trades, fillLog } : events ? { fillLog } : {};
  return withIsoTimes({ ...figures, ...series });
}

export async function backtestCommand(context: Context<Flags>, operands: string[]): Promise<void> {
  const { config, flags, signal } = context;
  const { level, orderBook: orderBookFile } = flags;
  const { events, paths } = sortFiles(context, operands);
  if (paths.length === 0 && !events) throw misuse('Give a price file, or --events FILE.');
  const bars = paths.length > 0 ? await readBars(context, paths) : undefined;
  const result = await backtest({
    ...config.backtest,
    ...accountOptions(config),
    ...(await chooseStrategy(context)),
    ...(events && { events, level, orderBookFile, limits: dataOptions(context).limits }),
    bars,
    signal,
  });
  for (const warning of result.warnings) warn(warning);
  if (flags.trades) await writeAtomic(flags.trades, tradesCsv(result));
  if (flags.report) {
    const market = bars?.symbol ?? basename(paths[0] ?? events?.[0] ?? '');
    const traded = flags.model ?? config.strategy ?? POLICY;
    const title = traded === POLICY ? market : `${basename(traded)} on ${market}`;
    await writeAtomic(flags.report, renderBacktestReport(result, { bars, title }));
  }
  context.result(printable(result, flags), () => describe(result));
}
