import type { Market } from '../data/index.js';
import type { AuditRecord, GateCheck, WaivableCheck } from '../runs/gate-record.js';
import type { GateSettings } from '../runs/settings.js';
import { grouped, percent } from '../support/format.js';
import { capacityOf } from './capacity.js';
import { adjustedLevelCaveat } from './caveats/adjusted-level.js';
import { fadedEdgeCaveat } from './caveats/faded-edge.js';
import { lastBarCaveat } from './caveats/last-bar.js';
import { manyMarketsCaveat } from './caveats/many-markets.js';
import { survivorshipCaveat } from './caveats/survivorship.js';
import { checkColumnLookAhead } from './checks/column-look-ahead.js';
import { checkBestBars, checkSuspectPrints } from './checks/few-bars.js';
import { checkHitRate } from './checks/hit-rate.js';
import { checkModuleLookAhead } from './checks/module-look-ahead.js';
import { checkTradablePrices } from './checks/tradable-prices.js';
import { delaysOf } from './delays.js';
import type { Findings, Inquiry } from './inquiry.js';
import { type Evidence, lowerDeflated } from './judge.js';
import { type AccountHistory, type Holding, traceTrading } from './trading.js';
import type { OtherMarket } from './trial-count.js';

const DEFAULT_VOLUME_SHARE = 0.01;

/** A walk-forward result, and all that it takes to look into it. */
export interface AuditRequest extends Pick<Inquiry, 'costOf' | 'weightsOn' | 'returnsOn'> {
  history: AccountHistory;
  evidence: Evidence;
  gate: GateSettings;
  /** With the holdout, of which only the dates are read. */
  whole: Market;
  cash: number;
  multiplierOf(holding: Holding): number;
  /** Whether the strategy is a user's code, which can read more than its bars. */
  isUserCode: boolean;
  otherMarkets(): Promise<OtherMarket[]>;
}

export interface Audit {
  record: AuditRecord;
  failures: GateCheck[];
  warnings: string[];
}

async function runChecks(
  inquiry: Inquiry,
  { beatsLuck, isUserCode }: { beatsLuck: boolean; isUserCode: boolean },
): Promise<Map<WaivableCheck, Findings>> {
  const findings = new Map<WaivableCheck, Findings>([
    ['tradablePrices', checkTradablePrices(inquiry)],
    ['columnLookAhead', await checkColumnLookAhead(inquiry)],
  ]);
  // Those two find faults in the data. The rest trace a profit, so they need one.
  if (!beatsLuck) return findings;
  if (isUserCode) findings.set('moduleLookAhead', await checkModuleLookAhead(inquiry));
  const explained = [...findings.values()].some(({ failure }) => failure);
  // With its cause named, one waiver should be enough.
  if (inquiry.trading.tradesAtOpens && !explained) findings.set('hitRate', checkHitRate(inquiry));
  const prints = checkSuspectPrints(inquiry);
  findings.set('suspectPrints', prints);
  if (!prints.failure) findings.set('bestBars', checkBestBars(inquiry));
  return findings;
}

/** Looks for profit that nobody could have earned. */
export async function audit(request: AuditRequest): Promise<Audit> {
  const { history, evidence, gate, whole, cash, isUserCode, multiplierOf } = request;
  const trading = traceTrading(history);
  const inquiry: Inquiry = {
    trading,
    confidence: gate.confidence,
    deflated: (returns) => lowerDeflated({ ...evidence, returns }),
    costOf: request.costOf,
    weightsOn: request.weightsOn,
    returnsOn: request.returnsOn,
  };
  const beatsLuck = lowerDeflated(evidence) >= gate.confidence;
  const checks = await runChecks(inquiry, { beatsLuck, isUserCode });
  const findings = [...checks.values()];
  const withMoreTrials = (trials: number): number =>
    lowerDeflated({ ...evidence, earlierTrials: evidence.earlierTrials + trials });
  const caveats = [
    ...findings.map(({ caveat }) => caveat),
    beatsLuck && trading.tradesAtOpens && lastBarCaveat(inquiry),
    beatsLuck && (await adjustedLevelCaveat(inquiry)),
    survivorshipCaveat(trading, whole),
    fadedEdgeCaveat(history),
    beatsLuck && manyMarketsCaveat(await request.otherMarkets(), withMoreTrials),
  ].filter((caveat) => !!caveat);

  const volumeShare = gate.volumeShare ?? DEFAULT_VOLUME_SHARE;
  const capacity = trading.tradesAtOpens ? capacityOf(trading, volumeShare, multiplierOf) : null;
  const warnings = [
    ...findings.map(({ warning }) => warning),
    !trading.tradesAtOpens &&
      'Orders of this strategy fill inside bars, so its delays, capacity and hit rate were not measured, nor its profit from stale or bouncing prices.',
    beatsLuck &&
      capacity &&
      capacity.accountSize < cash &&
      `Trades pass ${percent(volumeShare)} of the bars' volume from an account of ${grouped(capacity.accountSize)}, and this one has ${grouped(cash)}. Its fills would be worse than assumed.`,
  ].filter((warning) => typeof warning === 'string');

  const cleared = [...checks]
    .filter(([, { failure, untested }]) => !failure && !untested)
    .map(([name]) => name);
  return {
    record: { cleared, caveats, delays: delaysOf(trading), capacity },
    failures: findings.flatMap(({ failure }) => failure ?? []),
    warnings,
  };
}
