import type { RunResult, StrategyParams } from '../../backtest/index.js';
import { tradesCsv } from '../../report/index.js';
import type { Model } from '../../rl/index.js';
import { writeAtomic } from '../../support/files.js';
import { counted, percent } from '../../support/format.js';
import { breakEvenFee, stressCosts } from '../cost-stress.js';
import { judgeHoldout } from '../gate.js';
import { tradeRange } from '../jobs/run-job.js';
import type { BacktestFigures, HoldoutRecord } from '../record.js';
import type { Run } from '../run.js';
import { accountOf } from '../settings.js';
import { trainOnce } from './train.js';

export interface HoldoutOutcome {
  record: HoldoutRecord;
  result: RunResult;
  /** A rule has none. */
  model: Model | undefined;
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
  const { approach, bars, folder, settings, signal, threads } = run;
  const model = approach.rule
    ? undefined
    : await trainOnce(run, { name: 'final', params, seed, threads: threads.count });
  const trade = async (costs = settings.costs): Promise<RunResult> => {
    const tradable = (await approach.rule?.(params)) ?? { strategy: model };
    const account = accountOf({ ...settings, costs });
    return tradeRange(tradable, { bars, account, range: run.data.holdout, signal });
  };

  await run.ledger.record({ readUntil: run.data.holdout.to });
  const result = await trade();
  const fee = await breakEvenFee(result.costs, trade);
  const record: HoldoutRecord = {
    ...figuresOf(result),
    costStress: await stressCosts(result.costs, trade),
    breakEvenFee: fee,
    checks: judgeHoldout(result.metrics, fee, settings.gate),
  };
  await writeAtomic(folder.path('trades.csv'), tradesCsv(result));
  await folder.write('backtest.json', record);
  const summary = `the holdout returned ${percent(result.metrics.totalReturn)} with ${counted(result.fills, 'fill')}`;
  run.emit({ type: 'step', step: 'backtest', summary });
  return { record, result, model };
}
