import { counted, fixed, percent } from '../../support/format.js';
import {
  decidesOtherwise,
  FARTHEST_LEAD,
  type Findings,
  failed,
  type Inquiry,
} from '../inquiry.js';
import { halfwayRound, ofSymbol, reordered } from '../markets.js';
import { at, centred, cosine, standardised, tabulate, tStatistic } from '../statistics.js';
import type { Holding, Trading } from '../trading.js';
import { exactTurns, MOST_EXACT_TURNS } from '../turns.js';
import { ownPeriodsIn } from './own-period.js';
import { SLOW_LEAK, type SlowSuspect, slowSuspectsIn } from './slow-leak.js';

/**
 * The correlations with the return over so many bars from which a column is doubted, and from which
 * it is a leak. An honest forecast that lasts builds up its correlation over many bars.
 */
function spanOf(bars: number): { bars: number; doubt: number; leak: number } {
  if (bars === 1) return { bars, doubt: 0.25, leak: 0.4 };
  if (bars <= 10) return { bars, doubt: 0.5, leak: 0.6 };
  return bars <= 30 ? { bars, doubt: 0.6, leak: 0.68 } : { bars, doubt: 0.7, leak: 0.8 };
}

const SPANS = [1, 5, 10, 21, 63, 126];
/** A column that changes on at most this share of the bars is also judged on those bars alone. */
const SELDOM = 1 / 3;
const FEWEST_CHANGES = 12;
const SAME_LABEL = 0.95;
/** High, because every column of every instrument is tried at hundreds of leads. */
const LEAST_T = 6;
/** An indicator inherits what the prices' own past foretells, and must beat that by this much. */
const MARGIN_OVER_PRICES = 0.15;
const TRENDS = [21, 63, 126];
const FARTHEST_FOR_A_PASS = 1000;
/** A column is made by one formula, so this many holdings mostly show its fault. */
const FEW_HOLDINGS = 12;
const SAMPLE = { inAll: 50_000, least: 300, most: 1000 };

/** How well a series foretells the return over `span.bars` bars, from `lead` bars ahead on. */
interface Foresight {
  correlation: number;
  span: ReturnType<typeof spanOf>;
  lead: number;
}

interface Suspect extends Foresight {
  column: string;
  holding: Holding;
}

function severity({ correlation, span }: Foresight): number {
  return correlation / span.leak;
}

/** The lead at which `future` agrees most with `known`, which has a value for each bar of `sample`. */
function bestLead(
  known: Float64Array,
  future: Float64Array,
  sample: Int32Array,
  leads: number,
): number {
  if (leads === 1) return 1;
  const totals = new Float64Array(leads);
  const padded = new Float64Array(future.length + leads + 1);
  padded.set(future);
  const nextOf = (index: number): number => (sample[index] ?? 0) + 1;
  // Nearly all of a scan's time is spent here. Four bars at once spare most of the stores.
  for (let index = 0; index < sample.length; index += 4) {
    const [a, b, c, d] = [
      at(known, index),
      at(known, index + 1),
      at(known, index + 2),
      at(known, index + 3),
    ];
    const [i, j, k, l] = [nextOf(index), nextOf(index + 1), nextOf(index + 2), nextOf(index + 3)];
    for (let ahead = 0; ahead < leads; ahead++) {
      totals[ahead] =
        (totals[ahead] as number) +
        a * (padded[i + ahead] as number) +
        b * (padded[j + ahead] as number) +
        c * (padded[k + ahead] as number) +
        d * (padded[l + ahead] as number);
    }
  }
  const sizes = totals.map(Math.abs);
  return 1 + sizes.indexOf(Math.max(...sizes));
}

function hasColumns({ bars }: Holding): boolean {
  return Object.keys(bars.extra).length > 0;
}

/** At most `size` of the numbers below `length`, evenly spread. */
function spread(length: number, size: number): Int32Array {
  const places = new Int32Array(Math.min(size, length));
  for (let index = 0; index < places.length; index++)
    places[index] = (index * length) / places.length;
  return places;
}

function isBeyondChance(
  known: Float64Array,
  later: Float64Array,
  found: Foresight,
  length: number,
): boolean {
  const { bars } = found.span;
  if (bars === 1) {
    return Math.abs(tStatistic(known.map((value, index) => value * at(later, index)))) >= LEAST_T;
  }
  // Fisher's test, on as many returns as do not overlap.
  const independent = Math.min(known.length, length / bars);
  return Math.atanh(Math.min(found.correlation, 0.999)) * Math.sqrt(independent - 3) >= LEAST_T;
}

/** A label of whether the price rises changes too seldom for a test if it looks far, but it can be matched outright. */
function asLabel(
  values: Float64Array,
  prices: Float64Array,
  changes: Int32Array,
  farthest: number,
): Foresight | null {
  const rises = (bar: number, span: number): number => +(at(prices, bar + span) > at(prices, bar));
  const matches = tabulate(Math.min(farthest, prices.length >> 1), (index) => {
    let count = 0;
    for (const bar of changes) count += rises(bar, index + 1) ^ rises(bar - 1, index + 1);
    return count;
  });
  const span = 1 + matches.indexOf(Math.max(...matches));
  const label = tabulate(prices.length - span, (bar) => rises(bar, span));
  const known = values.subarray(0, label.length);
  const correlation = Math.abs(cosine(standardised(known), standardised(label)));
  return correlation > SAME_LABEL ? { correlation, span: spanOf(span), lead: 1 } : null;
}

/** Gives the strongest foresight that any column of this holding has, where it is beyond chance. */
function scannerOf(
  holding: Holding,
  size: number,
  farthest: number,
): (column: Float64Array) => Foresight {
  const { firstRow, move, bars } = holding;
  const { length } = move;
  const moves = standardised(move);
  const sums = new Float64Array(length + 1);
  for (let bar = 0; bar < length; bar++) sums[bar + 1] = at(sums, bar) + at(moves, bar);
  const returnFrom = (bar: number, span: number): number =>
    at(sums, Math.min(bar + span, length)) - at(sums, Math.min(bar, length));
  const everywhere = { sample: spread(length, size), spans: SPANS };

  return (column) => {
    const value = (bar: number): number => column[firstRow + bar] ?? Number.NaN;
    const step = (bar: number): number => value(bar) - value(bar - 1);
    const price = (bar: number): number => at(bars.close, firstRow + bar);
    // A forward return hides one far bar in its change, and a centred mean in its change of slope.
    const forms = [
      { form: value, leads: 1 },
      { form: (bar: number) => value(bar) / price(bar), leads: 1 },
      { form: step, leads: farthest },
      { form: (bar: number) => step(bar) / price(bar), leads: farthest },
      { form: (bar: number) => (step(bar) - step(bar - 1)) / price(bar), leads: farthest },
    ];
    // A label, or a month's figure stamped on each of its days, gives itself away where it changes.
    const changes: number[] = [];
    for (let bar = 0; bar < length && changes.length <= SELDOM * length; bar++)
      if (Math.abs(step(bar)) > 0) changes.push(bar);
    const looks = [everywhere];
    if (changes.length >= FEWEST_CHANGES && changes.length <= SELDOM * length) {
      const sample = spread(changes.length, size).map((place) => changes[place] as number);
      looks.push({ sample, spans: [1, Math.round(length / changes.length)] });
      const label = asLabel(tabulate(length, value), tabulate(length, price), sample, farthest);
      if (label) return label;
    }

    let best: Foresight = { correlation: 0, span: spanOf(1), lead: 1 };
    for (const { form, leads } of forms) {
      for (const { sample, spans } of looks) {
        const sampled = (read: (bar: number) => number): Float64Array =>
          tabulate(sample.length, (index) => read(sample[index] as number));
        const known = standardised(sampled(form));
        for (const span of spans) {
          const lead = span === 1 ? bestLead(known, moves, sample, leads) : 1;
          const later = sampled((bar) => returnFrom(bar + lead, span));
          const found = { correlation: Math.abs(cosine(known, later)), span: spanOf(span), lead };
          if (severity(found) <= severity(best) || !isBeyondChance(known, later, found, length))
            continue;
          // Where a market trends, so does any average of its past.
          const trends = (span === 1 ? [] : TRENDS).map((back) =>
            Math.abs(cosine(centred(sampled((bar) => returnFrom(bar + 1 - back, back))), later)),
          );
          if (trends.every((trend) => found.correlation > trend + MARGIN_OVER_PRICES)) best = found;
        }
      }
    }
    return best;
  };
}

/** Each doubtful column of each holding, the worst first. */
function suspectsAmong({ holdings, returns }: Trading, passes: boolean): Suspect[] {
  const withColumns = holdings.filter(hasColumns);
  const size = Math.max(Math.min(SAMPLE.inAll / withColumns.length, SAMPLE.most), SAMPLE.least) | 0;
  const far = Math.max(Math.min(returns.length >> 2, FARTHEST_FOR_A_PASS), FARTHEST_LEAD);
  const few = spread(withColumns.length, FEW_HOLDINGS);
  const suspects: Suspect[] = [];
  for (const [place, holding] of withColumns.entries()) {
    if (!passes && !few.includes(place)) continue;
    const farthest = passes && few.includes(place) ? far : FARTHEST_LEAD;
    const columns = Object.entries(holding.bars.extra);
    const scan = scannerOf(holding, size, farthest);
    for (const [column, values] of columns) {
      const found = scan(values);
      if (found.correlation < found.span.doubt) continue;
      if (found.correlation < scan(holding.bars.close).correlation + MARGIN_OVER_PRICES) continue;
      suspects.push({ ...found, column, holding });
    }
  }
  return suspects.sort((a, b) => severity(b) - severity(a));
}

/** A doubtful column, and the evidence against it. */
interface Charge {
  column: string;
  evidence: string;
  figure: number;
  /** The figure from which such evidence proves a leak. */
  threshold: number;
  isLeak: boolean;
}

function chargeOf(suspect: Suspect, among: readonly Holding[]): Charge {
  const { column, holding, correlation, span, lead } = suspect;
  const next = span.bars === 1 ? 'the next return' : `the return of the next ${span.bars} bars`;
  const future = lead > 1 ? `the return ${counted(lead, 'bar')} later` : next;
  const evidence = `Column "${column}"${ofSymbol(holding, among)} foretells ${future} with a correlation of ${fixed(correlation)}`;
  return {
    column,
    evidence,
    figure: correlation,
    threshold: span.leak,
    isLeak: severity(suspect) > 1,
  };
}

function slowChargeOf(suspect: SlowSuspect): Charge {
  const evidence = `Column "${suspect.column}" foretells later returns with a correlation of ${fixed(suspect.correlation)}, once earlier ones are taken out`;
  return { ...suspect, evidence, figure: suspect.correlation, threshold: SLOW_LEAK.correlation };
}

/** The columns that turn at the very tops and bottoms, as the legs of a zigzag do. */
function zigzagsIn(few: readonly Holding[]): Charge[] {
  const columns = new Set(few.flatMap(({ bars }) => Object.keys(bars.extra)));
  return [...columns].flatMap((column) => {
    const signals = few.map(({ bars }) => ({
      bars,
      firstRow: 0,
      values: bars.extra[column] ?? new Float64Array(),
    }));
    const share = exactTurns(signals) ?? exactTurns(signals, -1);
    if (share === null) return [];
    const evidence = `Column "${column}" makes ${percent(share, 0)} of its turns at the very top or bottom of a move`;
    return { column, evidence, figure: share, threshold: MOST_EXACT_TURNS, isLeak: true };
  });
}

function scaledByOwnPeriod(few: readonly Holding[]): Charge[] {
  const found = ownPeriodsIn(few.map(({ bars }) => bars));
  return found.map(({ column, period, statistic, share, threshold }) => ({
    column,
    evidence: `Column "${column}" follows the price and yet has the same ${statistic} in ${period} after ${period}, as one does that is scaled by the whole of its own ${period}`,
    figure: share,
    threshold,
    isLeak: true,
  }));
}

/** One for each doubtful column, the leaks first. */
function chargesIn({ trading, deflated, confidence }: Inquiry): Charge[] {
  const { holdings, returns } = trading;
  // Looking far ahead and at every holding costs more, and can change no verdict but a pass.
  const passes = deflated(returns) >= confidence;
  const fast = suspectsAmong(trading, passes).map((suspect) => chargeOf(suspect, holdings));
  const few = holdings.filter(hasColumns).slice(0, FEW_HOLDINGS);
  const slow = passes
    ? [...slowSuspectsIn(trading).map(slowChargeOf), ...zigzagsIn(few), ...scaledByOwnPeriod(few)]
    : [];
  const seen = new Set<string>();
  return [...fast, ...slow]
    .sort((a, b) => Number(b.isLeak) - Number(a.isLeak))
    .filter(({ column }) => !seen.has(column) && seen.add(column));
}

function describe(worst: Charge, others: Charge[]): string {
  const more = others.map((other) => `"${other.column}"`).join(', ');
  return `${worst.evidence}${more && ` (also suspect: ${more})`}`;
}

/** Whether the strategy decides otherwise once these columns have lost their link to the prices. */
function readsAny(inquiry: Inquiry, charges: Charge[]): Promise<boolean> {
  const columns = charges.map(({ column }) => column);
  return decidesOtherwise(inquiry, reordered(inquiry.trading.market, halfwayRound, columns));
}

/** Fails a strategy that reads an extra column which knows later returns. */
export async function checkColumnLookAhead(inquiry: Inquiry): Promise<Findings> {
  const charges = chargesIn(inquiry);
  const [leak, ...leaks] = charges.filter(({ isLeak }) => isLeak);
  const [doubt, ...doubts] = charges.filter(({ isLeak }) => !isLeak);
  const remedy =
    'Compute it from earlier bars only, or move it to the bar at whose close it was known.';
  const findings: Findings = {};
  if (leak) {
    const evidence = `${describe(leak, leaks)}, so it knows the future.`;
    if (await readsAny(inquiry, [leak, ...leaks])) {
      return failed({
        name: 'columnLookAhead',
        title: 'No look-ahead in the columns',
        figure: leak.figure,
        comparison: 'atMost',
        threshold: leak.threshold,
        explanation: `${evidence} ${remedy}`,
      });
    }
    findings.warning = `${evidence} This strategy does not read it.`;
  }
  if (doubt && (await readsAny(inquiry, [doubt, ...doubts]))) {
    findings.caveat = {
      name: 'strongColumn',
      title: 'a column may know the future',
      explanation: `${describe(doubt, doubts)}, which is more than honest forecasts reach. Make sure that each value was known at its bar's close, and was not revised later.`,
    };
  }
  return findings;
}
