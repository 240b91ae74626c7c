// The parts that sections are made of.
import { format, type Unit } from './format.js';
import { type Content, type Html, html } from './html.js';

export function panel(title: string, body: Content, note?: Content): Html {
  return html`<figure class="panel">
    <figcaption>${title}</figcaption>
    ${body}
    ${note && html`<p class="note">${note}</p>`}
  </figure>`;
}

/** Side by side where there is room. */
export function columns(...panels: Content[]): Html {
  return html`<div class="columns">${panels}</div>`;
}

/** The first cell of each row is its heading. */
export function table(head: Content[], rows: Content[][]): Html {
  const row = ([first, ...rest]: Content[]): Html =>
    html`<tr><th scope="row">${first}</th>${rest.map((cell) => html`<td>${cell}</td>`)}</tr>`;
  return html`<div class="scroll" tabindex="0"><table>
    <thead><tr>${head.map((cell) => html`<th scope="col">${cell}</th>`)}</tr></thead>
    <tbody>${rows.map(row)}</tbody>
  </table></div>`;
}

export type Fact = [label: string, value: Content];

export function facts(entries: Fact[], look: 'facts' | 'tiles' | 'listing' = 'facts'): Html {
  return html`<dl class="${look}">${entries.map(
    ([label, value]) => html`<div><dt>${label}</dt><dd>${value}</dd></div>`,
  )}</dl>`;
}

/** A figure whose sign matters. The minus says so too, for those who cannot see the colour. */
export function signed(value: number | null | undefined, unit: Unit, extra = 0): Content {
  const text = format(value, unit, extra);
  return text.startsWith('−') ? html`<span class="loss">${text}</span>` : text;
}

/** A share of an element's width, for a style attribute. */
export function share(fraction: number): string {
  return `${(100 * Math.min(Math.max(fraction || 0, 0), 1)).toFixed(2)}%`;
}

export interface Bar {
  label: string;
  value: number | null;
  tone?: 'market' | 'accent' | 'faint';
  /** Draws a whisker this far to either side. */
  margin?: number;
}

/** A feature's name may wrap after an underscore, and so need not within a word. */
function breakable(label: string): Content {
  return label.split(/(?<=_)/).map((part, at) => (at > 0 ? html`<wbr>${part}` : part));
}

/** Horizontal bars from a common zero. */
export function barList(bars: Bar[], unit: Unit): Html {
  const ends = bars.flatMap(({ value, margin = 0 }) =>
    value === null ? [] : [value - margin, value + margin],
  );
  const [low, high] = [Math.min(0, ...ends), Math.max(0, ...ends)];
  const between = (a: number, b: number): string =>
    `left:${share((Math.min(a, b) - low) / (high - low))};width:${share(Math.abs(a - b) / (high - low))}`;
  const marks = ({ value, tone, margin }: Bar): Content =>
    value !== null && [
      html`<i class="bar ${tone}" style="${between(0, value)}"></i>`,
      margin
        ? html`<i class="whisker" style="${between(value - margin, value + margin)}"></i>`
        : '',
    ];
  return html`<dl class="bars">${bars.map(
    (bar) => html`<div>
      <dt>${breakable(bar.label)}</dt>
      <dd class="track"><i class="zero" style="${between(0, 0)}"></i>${marks(bar)}</dd>
      <dd>${format(bar.value, unit)}</dd>
    </div>`,
  )}</dl>`;
}

const MOST_WARNINGS = 100;

export function warningList(warnings: readonly string[]): Html {
  const hidden = warnings.length - MOST_WARNINGS;
  return html`<ul class="warnings">
    ${warnings.slice(0, MOST_WARNINGS).map((warning) => html`<li>${warning}</li>`)}
    ${hidden > 0 && html`<li>And ${format(hidden, 'count')} more.</li>`}
  </ul>`;
}
