import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { keptIndices } from '../../ts/report/chart.js';
import { columnFormat, format, formatBeside } from '../../ts/report/format.js';
import { html, jsonScript } from '../../ts/report/html.js';
import { drawdowns, monthlyReturns } from '../../ts/report/track.js';
import { textCell } from '../../ts/report/trades-csv.js';

describe('figures', () => {
  it.each([
    [1234567.4, 'count', '1,234,567'],
    [-1234.567, 'money', '−1,234.57'],
    [0.12345, 'percent', '12.3%'],
    [-0.00001, 'percent', '0.0%'],
    [0.00001234, 'number', '0.00001234'],
    [67123.45, 'number', '67,123.45'],
    [1.23456, 'growth', '1.235×'],
    [3.5e40, 'percent', '3.5E42%'],
    [0.99999, 'probability', '0.999'],
    [1, 'probability', '0.999'],
    [null, 'ratio', 'n/a'],
    [Number.NaN, 'ratio', 'n/a'],
    [Date.UTC(2024, 1, 29), 'time', '2024-02-29'],
    [Date.UTC(2024, 1, 29, 10), 'time', '2024-02-29 10:00'],
    [Date.UTC(2024, 1, 29, 0, 0, 7), 'time', '2024-02-29 00:00:07'],
    [Date.UTC(2024, 1, 29, 0, 0, 0, 5), 'time', '2024-02-29 00:00:00.005'],
  ] as const)('%s as %s reads %s', (value, unit, text) => {
    expect(format(value, unit)).toBe(text);
  });

  it('line up in a column', () => {
    const column = [1200, 0.125, 3.5];
    expect(column.map(columnFormat(column))).toEqual(['1,200.000', '0.125', '3.500']);
  });

  it('never let a near miss read as its threshold', () => {
    expect(formatBeside(0.94996, 0.95, 'probability')).toBe('0.949');
    expect(formatBeside(0.30004, 0.3, 'percent')).toBe('30.004%');
    expect(formatBeside(-0.0002, 0, 'percent')).toBe('−0.02%');
    expect(formatBeside(0.95, 0.95, 'probability')).toBe('0.950');
  });
});

describe('markup', () => {
  it('escapes text in elements and attributes, at any depth', () => {
    const text = `"'><&`;
    expect(html`<a title="${text}">${[html`<b>${text}</b>`, null, false, 0]}</a>`.markup).toBe(
      '<a title="&#34;&#39;&#62;&#60;&#38;"><b>&#34;&#39;&#62;&#60;&#38;</b>0</a>',
    );
  });

  it('embeds data that cannot close its element', () => {
    const [, json] = /^<script[^>]*>([^<]*)<\/script>$/.exec(jsonScript(['</script><!--']).markup)!;
    expect(JSON.parse(json!)).toEqual(['</script><!--']);
  });
});

describe('thinning', () => {
  it('keeps both ends and the extremes of every series, in order and within the limit', () => {
    const point = fc.tuple(fc.integer(), fc.integer());
    const points = fc.array(point, { minLength: 1, maxLength: 400, size: 'max' });
    fc.assert(
      fc.property(points, fc.integer({ min: 6, max: 60 }), (pairs, most) => {
        const series = [pairs.map(([a]) => a), pairs.map(([, b]) => b)];
        const kept = keptIndices(series, pairs.length, most);
        expect(kept.length).toBeLessThanOrEqual(most);
        expect(kept).toEqual([...new Set(kept)].sort((a, b) => a - b));
        expect([kept[0], kept.at(-1)]).toEqual([0, pairs.length - 1]);
        for (const values of series) {
          const shown = kept.map((index) => values[index]);
          expect(shown).toContain(Math.min(...values));
          expect(shown).toContain(Math.max(...values));
        }
      }),
      { seed: 1 },
    );
  });
});

describe('a track', () => {
  it('falls from its highest point so far', () => {
    expect([...drawdowns(Float64Array.of(1, 2, 1, 4, 3))]).toEqual([0, 0, -0.5, 0, -0.25]);
  });

  it('compounds by calendar month, and leaves a month without bars empty', () => {
    const days = ['2023-10-31', '2023-11-01', '2023-11-30', '2023-12-31', '2024-02-01'];
    const time = Float64Array.from(days, (day) => Date.parse(day));
    const growth = Float64Array.of(1, 7, 2, 1.5, 3);
    const none = (count: number) => Array(count).fill(null);
    expect(monthlyReturns({ time, growth })).toEqual([
      { year: 2023, months: [...none(10), 1, -0.25], total: 0.5 },
      { year: 2024, months: [null, 1, ...none(10)], total: 1 },
    ]);
  });
});

describe('a text cell', () => {
  it.each([
    ['BTC-USD', 'BTC-USD'],
    ['=1+1', "'=1+1"],
    ['+1', "'+1"],
    ['-1', "'-1"],
    ['@SUM(A1)', "'@SUM(A1)"],
    [' =1', "' =1"],
    ['＝1', "'＝1"],
    ['\t=1', `"'\t'=1"`],
    ['a;=1', `"a;'=1"`],
    ['=A1,"b"', `"'=A1,""b"""`],
  ])('%j is written %j', (text, cell) => {
    expect(textCell(text)).toBe(cell);
  });
});
