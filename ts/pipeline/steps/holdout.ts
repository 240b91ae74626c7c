import type { RunResult, StrategyParams } from '../../backtest/index.js';
import { checkHoldoutPrints } from '../../gate/checks/few-bars.js';
import { breakEvenFee, type CostChange, stressCosts } from '../../gate/cost-stress.js';
import { judgeHoldout } from '../../gate/judge.js';
import { type Trading, traceTrading } from '../../gate/trading.js';
import { withWaivers } from '../../gate/waivers.js';
import type { Fitted } from '../../learners/learner.js';
import { tradeRange } from '../../learners/trade-range.js';
import { tradesCsv } from '../../report/index.js';
import type { BacktestFigures, HoldoutRecord } from '../../runs/record.js';
import { padded, returnsOf } from '../../runs/series.js';
import { type Account, accountOf } from '../../runs/settings.js';
import { writeAtomic } from '../../support/files.js';
import { counted, percent } from '../../support/format.js';
import { computeMetrics } from '../../walk-forward/index.js';
import { alwaysLongReturns } from '../benchmarks.js';
import { withCosts } from '../contracts.js';
import type { Run } from '../run.js';
import { fitOnce } from './train.js';

export interface HoldoutOutcome {
  record: HoldoutRecord;
  result: RunResult;
  fitted: Fitted;
  /** The returns of the run's own sizing, always long. */
  benchmark: Float64Array | null;
  warnings: string[];
}

function figuresOf(result: RunResult): BacktestFigures {
  const { eventsProcessed, ordersAccepted, ordersRejected, fills, closedTrades } = result;
  const { totalPnl, maxDrawdown, finalNav, durationMs, sharpe, fees, metrics, buyAndHold } = result;
  const counts = { eventsProcessed, ordersAccepted, ordersRejected, fills, closedTrades };
  return {
    ...counts,
    totalPnl,
    maxDrawdown,
    finalNav,
    durationMs,
    sharpe,
    fees,
    metrics,
    buyAndHold,
  };
}

function tradingOf({ market, data }: Run, { equity, weights, instruments }: RunResult): Trading {
  const { start, end } = data.holdout;
  // The first point is the close before the holdout.
  const held = (weights ?? equity.weight).subarray(instruments.length);
  return traceTrading({
    market,
    start,
    returns: padded(returnsOf(equity.nav), end - start),
    weights: padded(held, (end - start) * instruments.length),
    restarts: [0],
  });
}

/** Step 5, the only one that reads the holdout. */
export async function backtestHoldout(
  run: Run,
  params: StrategyParams,
  seed: number,
): Promise<HoldoutOutcome> {
  const { market, folder, settings, signal, threads } = run;
  const fitted = await fitOnce(run, { name: 'final', params, seed, threads: threads.count });
  const trade = async (account: Account, recordWeights = false): Promise<RunResult> => {
    const range = run.data.holdout;
    return tradeRange(await fitted.tradable(), { market, account, range, signal, recordWeights });
  };

  await run.trialCount.record({ readUntil: run.data.holdout.to });
  const result = await trade(accountOf(settings), true);
  const account = accountOf({ ...settings, costs: result.costs });
  const tradeAt = (change: CostChange): Promise<RunResult> =>
    threads.run(() => trade(withCosts(account, market, change)), { signal });
  const [fee, costStress, benchmark] = await Promise.all([
    breakEvenFee(tradeAt),
    stressCosts(tradeAt),
    threads.run(() => alwaysLongReturns(run, market, run.data.holdout), { signal }),
  ]);
  const { failure, warning } = checkHoldoutPrints(tradingOf(run, result));
  const checks = [
    ...judgeHoldout(result.metrics, fee, settings.gate),
    ...(failure ? [failure] : []),
  ];
  const record: HoldoutRecord = {
    ...figuresOf(result),
    costStress,
    breakEvenFee: fee,
    ...(benchmark && {
      portfolio: {
        instruments: result.instruments,
        benchmark: computeMetrics(benchmark, market.periodsPerYear),
      },
    }),
    checks: withWaivers(checks, settings.gate.waive),
  };
  await writeAtomic(folder.path('trades.csv'), tradesCsv(result));
  await folder.write('backtest.json', record);
  const summary = `the holdout returned ${percent(result.metrics.totalReturn)} with ${counted(result.fills, 'fill')}`;
  run.emit({ type: 'step', step: 'backtest', summary });
  const warnings = [
    ...result.warnings.map((text) => `On the holdout: ${text}`),
    ...(warning ? [warning] : []),
  ];
  return { record, result, fitted, benchmark, warnings };
}
