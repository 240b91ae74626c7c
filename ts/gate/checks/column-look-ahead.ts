import { counted, fixed } from '../../support/format.js';
import { type Findings, failed, type Inquiry } from '../inquiry.js';
import { halfwayRound, ofSymbol, reordered } from '../markets.js';
import { at, cosine, standardised, tabulate, tStatistic } from '../statistics.js';
import type { Holding } from '../trading.js';

/**
 * The correlations with the return over so many bars from which a column is doubted, and from which
 * it is a leak. An honest forecast that lasts builds up its correlation over several bars.
 */
const ONE_BAR = { bars: 1, doubt: 0.25, leak: 0.4 };
const SPANS = [ONE_BAR, { bars: 5, doubt: 0.5, leak: 0.6 }, { bars: 10, doubt: 0.5, leak: 0.6 }];
/** A year of daily bars, which is as far as a label is likely to look. */
const FARTHEST_LEAD = 260;
/** High, because every column of every instrument is tried at hundreds of leads. */
const LEAST_T = 6;
/** An indicator inherits what the prices' own past foretells, and must beat that by this much. */
const MARGIN_OVER_PRICES = 0.15;
const SAMPLE = { inAll: 50_000, least: 300, most: 1000 };

/** How well a series foretells the return over `span.bars` bars, from `lead` bars ahead on. */
interface Foresight {
  correlation: number;
  span: (typeof SPANS)[number];
  lead: number;
}

interface Suspect extends Foresight {
  column: string;
  holding: Holding;
}

function severity({ correlation, span }: Foresight): number {
  return correlation / span.leak;
}

/** The lead at which `signal` and `future` agree most, judged on the bars of `sample`. */
function bestLead(
  signal: Float64Array,
  future: Float64Array,
  sample: Int32Array,
  leads: number,
): number {
  const totals = new Float64Array(leads);
  for (const bar of sample) {
    const value = at(signal, bar);
    const reach = Math.min(leads, future.length - bar - 1);
    for (let ahead = 0; ahead < reach; ahead++) {
      totals[ahead] = (totals[ahead] as number) + value * (future[bar + 1 + ahead] as number);
    }
  }
  const sizes = totals.map(Math.abs);
  return 1 + sizes.indexOf(Math.max(...sizes));
}

/** Gives the strongest foresight that any column of this holding has, where it is beyond chance. */
function scannerOf(holding: Holding, size: number): (column: Float64Array) => Foresight {
  const { firstRow, move, bars } = holding;
  const { length } = move;
  const count = Math.min(size, length);
  const sample = Int32Array.from({ length: count }, (_, index) => (index * length) / count);
  const moves = standardised(move);
  const futures = SPANS.map((span) => {
    const future = tabulate(length, (bar) => {
      let total = 0;
      for (let ahead = 0; ahead < span.bars; ahead++) total += at(moves, bar + ahead);
      return total;
    });
    return { span, future };
  });

  return (column) => {
    const value = (bar: number): number => column[firstRow + bar] ?? Number.NaN;
    const step = (bar: number): number => value(bar) - value(bar - 1);
    const price = (bar: number): number => at(bars.close, firstRow + bar);
    // A forward return hides one far bar in its change, and a centred mean in its change of slope.
    const forms = [
      { form: value, leads: 1 },
      { form: (bar: number) => value(bar) / price(bar), leads: 1 },
      { form: step, leads: FARTHEST_LEAD },
      { form: (bar: number) => step(bar) / price(bar), leads: FARTHEST_LEAD },
      { form: (bar: number) => (step(bar) - step(bar - 1)) / price(bar), leads: FARTHEST_LEAD },
    ];
    let best: Foresight = { correlation: 0, span: ONE_BAR, lead: 1 };
    for (const { form, leads } of forms) {
      const signal = standardised(tabulate(length, form));
      const known = Float64Array.from(sample, (bar) => at(signal, bar));
      for (const { span, future } of futures) {
        const lead = span === ONE_BAR ? bestLead(signal, future, sample, leads) : 1;
        const later = Float64Array.from(sample, (bar) => at(future, bar + lead));
        const found = { correlation: Math.abs(cosine(known, later)), span, lead };
        if (severity(found) <= severity(best)) continue;
        const overlap = Math.max((span.bars * count) / length, 1);
        const t = tStatistic(known.map((value, index) => value * at(later, index)));
        if (Math.abs(t) >= LEAST_T * Math.sqrt(overlap)) best = found;
      }
    }
    return best;
  };
}

/** Each doubtful column where it is at its worst, the worst of them first. */
function suspectsAmong(holdings: readonly Holding[]): Suspect[] {
  const size = Math.max(Math.min(SAMPLE.inAll / holdings.length, SAMPLE.most), SAMPLE.least) | 0;
  const suspects: Suspect[] = [];
  for (const holding of holdings) {
    const columns = Object.entries(holding.bars.extra);
    if (columns.length === 0) continue;
    const scan = scannerOf(holding, size);
    for (const [column, values] of columns) {
      const found = scan(values);
      if (found.correlation < found.span.doubt) continue;
      if (found.correlation < scan(holding.bars.close).correlation + MARGIN_OVER_PRICES) continue;
      suspects.push({ ...found, column, holding });
    }
  }
  suspects.sort((a, b) => severity(b) - severity(a));
  const seen = new Set<string>();
  return suspects.filter(({ column }) => !seen.has(column) && seen.add(column));
}

function describe([worst, ...others]: [Suspect, ...Suspect[]], among: readonly Holding[]): string {
  const { column, holding, correlation, span, lead } = worst;
  const next = span === ONE_BAR ? 'the next return' : `the return of the next ${span.bars} bars`;
  const future = lead > 1 ? `the return ${counted(lead, 'bar')} later` : next;
  const more = others.map((other) => `"${other.column}"`).join(', ');
  return `Column "${column}"${ofSymbol(holding, among)} foretells ${future} with a correlation of ${fixed(correlation)}${more && ` (also suspect: ${more})`}`;
}

/** Whether the strategy decides otherwise once these columns have lost their link to the prices. */
async function readsAny({ trading, weightsOn }: Inquiry, suspects: Suspect[]): Promise<boolean> {
  const columns = suspects.map(({ column }) => column);
  const weights = await weightsOn(reordered(trading.market, halfwayRound, columns));
  return !weights?.every((weight, index) => Object.is(weight, trading.weights[index]));
}

/** Fails a strategy that reads an extra column which knows later returns. */
export async function checkColumnLookAhead(inquiry: Inquiry): Promise<Findings> {
  const { holdings } = inquiry.trading;
  const suspects = suspectsAmong(holdings);
  const [leak, ...leaks] = suspects.filter((suspect) => severity(suspect) > 1);
  const [doubt, ...doubts] = suspects.filter((suspect) => severity(suspect) <= 1);
  const remedy =
    'Compute it from earlier bars only, or move it to the bar at whose close it was known.';
  const findings: Findings = {};
  if (leak) {
    const evidence = `${describe([leak, ...leaks], holdings)}, so it knows the future.`;
    if (await readsAny(inquiry, [leak, ...leaks])) {
      return failed({
        name: 'columnLookAhead',
        title: 'No look-ahead in the columns',
        figure: leak.correlation,
        comparison: 'atMost',
        threshold: leak.span.leak,
        explanation: `${evidence} ${remedy}`,
      });
    }
    findings.warning = `${evidence} This strategy does not read it.`;
  }
  if (doubt && (await readsAny(inquiry, [doubt, ...doubts]))) {
    findings.caveat = {
      name: 'strongColumn',
      title: 'a column may know the future',
      explanation: `${describe([doubt, ...doubts], holdings)}, which is more than honest forecasts reach. Make sure that each value was known at its bar's close, and was not revised later.`,
    };
  }
  return findings;
}
