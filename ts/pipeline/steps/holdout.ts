import type { RunResult, StrategyParams } from '../../backtest/index.js';
import { breakEvenFee, stressCosts } from '../../gate/cost-stress.js';
import { judgeHoldout } from '../../gate/judge.js';
import type { Fitted } from '../../learners/learner.js';
import { tradeRange } from '../../learners/trade-range.js';
import { tradesCsv } from '../../report/index.js';
import type { BacktestFigures, HoldoutRecord } from '../../runs/record.js';
import { accountOf } from '../../runs/settings.js';
import { writeAtomic } from '../../support/files.js';
import { counted, percent } from '../../support/format.js';
import { computeMetrics } from '../../walk-forward/index.js';
import { alwaysLongReturns } from '../benchmarks.js';
import type { Run } from '../run.js';
import { fitOnce } from './train.js';

export interface HoldoutOutcome {
  record: HoldoutRecord;
  result: RunResult;
  fitted: Fitted;
  /** The returns of the run's own sizing, always long. */
  benchmark: Float64Array | null;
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

/** Step 5, the only one that reads the holdout. */
export async function backtestHoldout(
  run: Run,
  params: StrategyParams,
  seed: number,
): Promise<HoldoutOutcome> {
  const { market, folder, settings, signal, threads } = run;
  const fitted = await fitOnce(run, { name: 'final', params, seed, threads: threads.count });
  const trade = async (costs = settings.costs): Promise<RunResult> => {
    const account = accountOf({ ...settings, costs });
    const range = run.data.holdout;
    return tradeRange(await fitted.tradable(), { market, account, range, signal });
  };

  await run.trialCount.record({ readUntil: run.data.holdout.to });
  const result = await trade();
  const fee = await breakEvenFee(result.costs, trade);
  const benchmark = await alwaysLongReturns(run, market, run.data.holdout);
  const record: HoldoutRecord = {
    ...figuresOf(result),
    costStress: await stressCosts(result.costs, trade),
    breakEvenFee: fee,
    ...(benchmark && {
      portfolio: {
        instruments: result.instruments,
        benchmark: computeMetrics(benchmark, market.periodsPerYear),
      },
    }),
    checks: judgeHoldout(result.metrics, fee, settings.gate),
  };
  await writeAtomic(folder.path('trades.csv'), tradesCsv(result));
  await folder.write('backtest.json', record);
  const summary = `the holdout returned ${percent(result.metrics.totalReturn)} with ${counted(result.fills, 'fill')}`;
  run.emit({ type: 'step', step: 'backtest', summary });
  return { record, result, fitted, benchmark };
}
