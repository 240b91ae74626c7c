// A wide or smooth look-ahead hides from a test of single returns. But once earlier returns are
// taken out, such a column is made of later ones and little else.
import {
  at,
  dot,
  mean,
  orthonormal,
  standardised,
  tabulate,
  tStatistic,
  variance,
  withoutBasis,
} from '../statistics.js';
import { byPeriod, type Holding, type Trading } from '../trading.js';

/** A column is made by one formula, so a few instruments show it. */
const MOST_HOLDINGS = 12;
const [FEWEST_ROWS, MOST_ROWS] = [200, 20_000];
/** Over longer spans, returns explain any slow series by chance. */
const ROWS_FOR_EACH_SPAN = 6;
/** Later returns must explain this share of the whole column, and not just of a small remainder. */
const LEAST_SHARE = 0.15;
/** Each is a multiple correlation, and the t statistic that the next return must show with it. */
export const SLOW_LEAK = { correlation: 0.9, t: 4 };
const SLOW_DOUBTS = [
  { correlation: 0.9, t: 3 },
  { correlation: 0.55, t: 4.5 },
];

/** A column that later returns explain. */
export interface SlowSuspect {
  column: string;
  /** With later returns, given the earlier ones. */
  correlation: number;
  isLeak: boolean;
}

/** The last rows of a holding's bars, with bases of the returns up to each row and of those after it. */
interface Returns {
  from: number;
  earlier: Float64Array[];
  later: Float64Array[];
}

function returnsOf({ bars }: Holding): Returns {
  const from = Math.max(bars.length - MOST_ROWS, 0);
  const length = bars.length - from;
  const logs = bars.totalReturn().close.map((price) => (price > 0 ? Math.log(price) : 0));
  const over = (span: number): Float64Array =>
    tabulate(length, (index) => {
      const row = from + index;
      return at(logs, Math.max(0, Math.min(row + span, logs.length - 1))) - at(logs, row);
    });
  const spans: number[] = [];
  for (let span = 1; span * ROWS_FOR_EACH_SPAN <= length; span = Math.ceil(1.5 * span))
    spans.push(span);
  const constant = new Float64Array(length).fill(1);
  // In any finite series a high price seems to foretell a fall, so its level is taken out too.
  const close = bars.close.subarray(from);
  const levels = [close, close.map((price) => 1 / price), logs.subarray(from).map(Math.exp)];
  const earlier = orthonormal([
    constant,
    ...spans.map((span) => over(-span)),
    ...levels.map(standardised),
  ]);
  return { from, earlier, later: orthonormal(spans.map(over), earlier) };
}

type Form = (value: number, close: number) => number;
const FORMS: Form[] = [(value) => value, (value, close) => value / close];

function examine(
  { returns }: Trading,
  sample: Map<Holding, Returns>,
  column: string,
  form: Form,
): SlowSuspect | null {
  const [unexplained, foreseen]: [number[], number[]] = [[], []];
  const terms = byPeriod({ holdings: [...sample.keys()], returns }, (holding) => {
    const { bars, firstRow, move } = holding;
    const { from, earlier, later } = sample.get(holding) as Returns;
    const values = bars.extra[column];
    if (!values) return new Float64Array();
    const signal = standardised(
      tabulate(bars.length - from, (row) =>
        form(at(values, from + row), at(bars.close, from + row)),
      ),
    );
    const rest = withoutBasis(signal, earlier);
    if (variance(rest) === 0) return new Float64Array();
    unexplained.push(variance(rest));
    foreseen.push(later.reduce((total, one) => total + dot(rest, one) ** 2, 0) / rest.length);
    const moves = standardised(move);
    return tabulate(moves.length, (bar) => at(rest, firstRow + bar - 1 - from) * at(moves, bar));
  });
  if (mean(foreseen) < LEAST_SHARE) return null;
  const [correlation, t] = [Math.sqrt(mean(foreseen) / mean(unexplained)), tStatistic(terms)];
  const reaches = (level: typeof SLOW_LEAK): boolean =>
    correlation > level.correlation && Math.abs(t) > level.t;
  return SLOW_DOUBTS.some(reaches) ? { column, correlation, isLeak: reaches(SLOW_LEAK) } : null;
}

/** Each such column in its worst form, the worst of them first. */
export function slowSuspectsIn(trading: Trading): SlowSuspect[] {
  const longest = trading.holdings
    .filter(({ bars }) => bars.length >= FEWEST_ROWS && Object.keys(bars.extra).length > 0)
    .sort((a, b) => b.periods.length - a.periods.length)
    .slice(0, MOST_HOLDINGS);
  const sample = new Map(longest.map((holding) => [holding, returnsOf(holding)]));
  const columns = new Set(longest.flatMap(({ bars }) => Object.keys(bars.extra)));
  const worstFirst = (a: SlowSuspect, b: SlowSuspect): number =>
    Number(b.isLeak) - Number(a.isLeak) || b.correlation - a.correlation;
  return [...columns]
    .flatMap((column) =>
      FORMS.flatMap((form) => examine(trading, sample, column, form) ?? [])
        .sort(worstFirst)
        .slice(0, 1),
    )
    .sort(worstFirst);
}
