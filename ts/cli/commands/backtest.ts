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
import { isSizedRule, SIZED_RULES } from '../../backtest/setup.js';
import { parseIsoTime } from '../../data/columns.js';
import { Bars, type Market } from '../../data/index.js';
import { isMarket } from '../../data/market.js';
import { AxonError } from '../../errors.js';
import { loadModel } from '../../inference/index.js';
import { checkModulePath, trainsModel } from '../../learners/catalogue.js';
import { Model, ruleModel, type SizingOptions } from '../../model/index.js';
import { leverageWarnings } from '../../model/leverage.js';
import { renderBacktestReport, tradesCsv } from '../../report/index.js';
import { POLICY } from '../../runs/settings.js';
import { writeAtomic } from '../../support/files.js';
import { grouped, isoTime } from '../../support/format.js';
import type { Config } from '../config.js';
import type { Context } from '../context.js';
import { sortFiles } from '../event-files.js';
import { dieOnInterruption } from '../exit.js';
import { dataOptions, readMarket } from '../inputs.js';
import { print, table, warn, withIsoTimes } from '../output.js';
import { accountOptions, sizingOptions } from '../settings.js';
import { printMetrics } from '../summaries.js';

interface Flags {
  model?: string;
  strategy?: string;
  start?: string;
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
}: Context<Flags>): Promise<Pick<BacktestOptions, 'strategy' | 'params' | 'sizing'>> {
  const sizing = sizingOptions(config);
  if (flags.model) {
    if (flags.strategy || flags.param) throw misuse('Give --model or --strategy, not both.');
    // A config file's sizing is for other commands, but a flag was meant for this one.
    return { strategy: await loadModel(flags.model), sizing: sizingOptions(flags as Config) };
  }
  const { strategy, params } = config;
  if (isSizedRule(strategy)) return { strategy, params, sizing };
  if (strategy === undefined || trainsModel(strategy)) {
    // A config file names its learner for the commands that train.
    if (flags.events && (flags.strategy ?? POLICY) === POLICY) return {};
    if (flags.strategy) {
      throw misuse(
        `${strategy} must be trained first: \`axon train DATA --strategy ${strategy} --out model.zip\`. Then give --model model.zip.`,
      );
    }
    throw misuse('Say what to trade: --model model.zip, or a rule such as --strategy sma-cross.');
  }
  if (isRuleName(strategy)) return { strategy, params, sizing: sizingOptions(flags as Config) };
  dieOnInterruption();
  const loaded = await loadStrategy(checkModulePath(strategy, [...RULE_NAMES, ...SIZED_RULES]));
  return { strategy: await loaded.create(params), params, sizing };
}

function startIndex(text: string, market: Market | undefined): number {
  if (!market) throw misuse('--start needs bars. Events are replayed whole.');
  // A year or a month stands for its first day.
  const from = parseIsoTime(/^\d{4}(-\d\d)?$/.test(text) ? `${text}-01-01`.slice(0, 10) : text);
  if (Number.isNaN(from)) throw misuse(`--start is "${text}". Give a time such as 2024-01-31.`);
  const index = market.time.findIndex((time) => time >= from);
  if (index >= 0) return index;
  throw misuse(`--start is after the last bar, that of ${isoTime(market.time.at(-1) ?? 0)}.`);
}

function describe(result: RunResult): void {
  const money = (amount: number): string => grouped(amount, 2);
  const { ordersAccepted, ordersRejected, realizedPnl, unrealizedPnl, fees, funding } = result;
  const dividends = result.dividends === 0 ? '' : `dividends ${money(result.dividends)}, `;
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
        `${money(result.totalPnl)}: realised ${money(realizedPnl)}, unrealised ${money(unrealizedPnl)}, ${dividends}fees ${money(fees)}, funding ${money(funding)}`,
      ],
    ]),
  );
  printMetrics([
    ['Strategy', result.metrics],
    [result.instruments.length > 1 ? 'Equal weights' : 'Buy-and-hold', result.buyAndHold],
  ]);
}

/** The series grow with the data, so they are printed only on request. */
function printable(result: RunResult, { full, events }: Flags): unknown {
  const { equity, trades, fillLog, weights, ...figures } = result;
  const series = full ? { equity, trades, fillLog, weights } : events ? { fillLog } : {};
  return withIsoTimes({ ...figures, ...series });
}

/** Undefined for a strategy that is not known to be sized by volatility. */
function sizingOf({ strategy, sizing }: BacktestOptions): SizingOptions | undefined {
  if (strategy instanceof Model) return strategy.manifest.portfolio?.sizing;
  return sizing ?? (isSizedRule(strategy) ? {} : undefined);
}

/** The benchmark of a strategy that is sized by volatility: its own sizing, always long, for free. */
async function passiveRun(options: BacktestOptions): Promise<RunResult | undefined> {
  const { bars, cash, start, end, signal } = options;
  const own = sizingOf(options);
  if (!isMarket(bars) || !own) return undefined;
  const long = ruleModel('long', {}, { sizing: { ...own, neutral: false }, market: bars });
  return backtest({
    bars,
    strategy: long,
    cash,
    start,
    end,
    costs: { fee: 0, slippage: 0 },
    signal,
  });
}

export async function backtestCommand(context: Context<Flags>, operands: string[]): Promise<void> {
  const { config, flags, signal } = context;
  const { level, orderBook: orderBookFile } = flags;
  const { events, paths } = sortFiles(context, operands);
  if (paths.length === 0 && !events) throw misuse('Give a price file, or --events FILE.');
  const bars = paths.length > 0 ? await readMarket(context, paths) : undefined;
  const options: BacktestOptions = {
    ...config.backtest,
    ...accountOptions(config),
    ...(await chooseStrategy(context)),
    ...(events && { events, level, orderBookFile, limits: dataOptions(context).limits }),
    ...(flags.start !== undefined && { start: startIndex(flags.start, bars) }),
    bars,
    signal,
  };
  const result = await backtest(options);
  const sizing = sizingOf(options);
  if (sizing) {
    const { equity, metrics } = result;
    result.warnings.push(...leverageWarnings(sizing, equity.gross, metrics.annualVolatility));
  }
  for (const warning of result.warnings) warn(warning);
  if (flags.trades) await writeAtomic(flags.trades, tradesCsv(result));
  if (flags.report) {
    const market =
      (bars instanceof Bars ? bars.symbol : null) ?? basename(paths[0] ?? events?.[0] ?? '');
    const traded = flags.model ?? config.strategy ?? POLICY;
    const title = options.strategy === undefined ? market : `${basename(traded)} on ${market}`;
    const alwaysLong = await passiveRun(options);
    await writeAtomic(flags.report, renderBacktestReport(result, { bars, title, alwaysLong }));
  }
  context.result(printable(result, flags), () => describe(result));
}
