import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { survivorshipCaveat } from '../../ts/gate/caveats/survivorship.js';
import { checkColumnLookAhead } from '../../ts/gate/checks/column-look-ahead.js';
import {
  checkBestBars,
  checkHoldoutPrints,
  checkSuspectPrints,
} from '../../ts/gate/checks/few-bars.js';
import { checkHitRate } from '../../ts/gate/checks/hit-rate.js';
import { checkTradablePrices } from '../../ts/gate/checks/tradable-prices.js';
import type { Inquiry } from '../../ts/gate/inquiry.js';
import { instrumentsOf } from '../../ts/gate/markets.js';
import { tStatistic } from '../../ts/gate/statistics.js';
import { traceTrading } from '../../ts/gate/trading.js';
import { type Bars, backtest, loadBars, loadUniverse, type Market } from '../../ts/index.js';
import { returnsOf } from '../../ts/runs/series.js';
import { marketData } from '../support/index.js';
import { alarms, runModule } from './support.js';

/** What the gate holds against the data itself, for a strategy that reads every column. */
async function faultsIn(market: Market) {
  const returns = new Float64Array(market.length - 1);
  const weights = new Float64Array(returns.length * instrumentsOf(market).length);
  const trading = traceTrading({ market, start: 1, returns, weights, restarts: [0] });
  const inquiry: Inquiry = {
    trading,
    confidence: 0.95,
    deflated: () => 1,
    costOf: () => 0,
    weightsOn: async () => null,
    returnsOn: async () => null,
  };
  const findings = [checkTradablePrices(inquiry), await checkColumnLookAhead(inquiry)];
  const alarms = findings.flatMap(
    ({ failure, caveat, warning }) => failure?.name ?? caveat?.name ?? warning ?? [],
  );
  return survivorshipCaveat(trading, market) ? [...alarms, 'survivorship'] : alarms;
}

test('no clean file of one instrument is held to be at fault', async (context) => {
  for (const folder of [marketData(context, 'bars'), marketData(context, 'formats')]) {
    for (const file of readdirSync(folder)) {
      expect(await faultsIn(await loadBars(join(folder, file))), file).toEqual([]);
    }
  }
});

/** The checks of profit that a rule fails, had it passed by a hair. */
async function failuresOf(
  bars: Bars,
  strategy: 'sma-cross' | 'breakout' | 'rsi-reversion',
  short: boolean,
) {
  const { equity } = await backtest({
    bars,
    strategy,
    params: { short },
    costs: { fee: 0, slippage: 0 },
  });
  const [returns, weights] = [returnsOf(equity.nav), equity.weight.subarray(1)];
  const trading = traceTrading({ market: bars, start: 1, returns, weights, restarts: [0] });
  const confidence = tStatistic(returns) - 0.05;
  const inquiry: Inquiry = {
    trading,
    confidence,
    deflated: tStatistic,
    costOf: () => 0,
    weightsOn: async () => null,
    returnsOn: async () => null,
  };
  const traced = confidence > 1.6 ? [checkSuspectPrints(inquiry), checkBestBars(inquiry)] : [];
  return [checkHitRate(inquiry), checkHoldoutPrints(trading), ...traced].flatMap(
    ({ failure }) => failure?.name ?? [],
  );
}

test("no rule's profit on a clean file is held to be false", async (context) => {
  for (const folder of [marketData(context, 'bars'), marketData(context, 'formats')]) {
    for (const file of readdirSync(folder)) {
      const bars = await loadBars(join(folder, file));
      for (const rule of ['sma-cross', 'breakout', 'rsi-reversion'] as const) {
        for (const short of [false, true])
          expect(await failuresOf(bars, rule, short), `${file} ${rule}`).toEqual([]);
      }
    }
  }
});

test.for([
  ['futures', []],
  ['crypto', []],
  ['etfs', []],
  ['us_stocks', ['survivorship']],
  ['china', ['survivorship']],
  ['stocks_wide.csv.gz', ['survivorship']],
  ['dow_long.csv.gz', ['tradablePrices', 'survivorship']],
] as const)('the universe %s', async ([name, expected], context) => {
  expect(await faultsIn(await loadUniverse(marketData(context, 'universes', name)))).toEqual(
    expected,
  );
});

test("no pass rests on LUNA's symbol going to another coin", async (context) => {
  const bars = await loadBars(marketData(context, 'hard', 'LUNAUSDT_1h.csv.gz'));
  const jump = bars.close.findIndex((close, row) => close > 1000 * bars.close[row - 1]!);
  const costs = { fee: 0, slippage: 0 };
  // The jump falls in the holdout, and then in the folds.
  for (const after of [100, 1500]) {
    const run = await runModule(
      bars.slice(jump - 2000, jump + after),
      'bar.close < 0.001 ? 1 : 0',
      { costs },
    );
    expect(run.verdict).toBe('rejected');
    expect(alarms(run)).not.toEqual([]);
  }
});
