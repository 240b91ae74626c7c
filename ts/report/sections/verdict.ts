import type { Caveat, GateCheck } from '../../runs/gate-record.js';
import type { RunRecord } from '../../runs/record.js';
import { format, formatBeside, type Unit } from '../format.js';
import { type Content, type Html, html } from '../html.js';
import { panel, warningList } from '../widgets.js';

const COMPARISONS = { atLeast: 'at least', above: 'above', atMost: 'at most' };

/** What each check asks, for a reader who knows no statistics. Its explanation names the measure. */
const QUESTIONS: Partial<Record<GateCheck['name'], string>> = {
  deflatedSharpe: 'Is it more than luck?',
  deflatedAlpha: 'Is it more than holding the market?',
  holdoutReturn: 'Did it earn on prices that it had never seen?',
  holdoutDrawdown: 'Did its losses stay within bounds?',
};

function unitOf({ name }: GateCheck): Unit {
  if (name.startsWith('holdout')) return 'percent';
  return name.startsWith('deflated') ? 'probability' : 'ratio';
}

function outcomeOf({ passed, waived }: GateCheck): string {
  if (waived) return '! Waived';
  return passed ? '✓ Met' : '✕ Not met';
}

function checkRow(check: GateCheck): Html {
  const unit = unitOf(check);
  return html`<div class="check ${check.passed && !check.waived ? 'passed' : 'rejected'}">
    <span class="outcome">${outcomeOf(check)}</span>
    <h3>${QUESTIONS[check.name] ?? check.title}</h3>
    <p class="figure">
      <b>${formatBeside(check.figure, check.threshold, unit)}</b>
      <span>needs ${COMPARISONS[check.comparison]} ${format(check.threshold, unit)}</span>
    </p>
    <p class="note">${check.explanation}</p>
  </div>`;
}

function caveatRow({ title, explanation }: Caveat): Html {
  return html`<div class="caveat">
    <h3><span class="outcome">! Caveat</span> ${title.charAt(0).toUpperCase() + title.slice(1)}</h3>
    <p>${explanation}</p>
  </div>`;
}

export function verdict(record: RunRecord): Content {
  // The runs of release 1 have no caveats.
  const { warnings, caveats = [] } = record;
  return html`<div class="verdict ${record.verdict}">
      <span class="seal" role="img" aria-label="${record.verdict}">${record.verdict === 'passed' ? '✓' : '✕'}</span>
      <p>${record.summary}</p>
    </div>
    ${caveats.length > 0 && html`<div class="panel caveats">${caveats.map(caveatRow)}</div>`}
    <div class="panel checks">${record.checks.map(checkRow)}</div>
    ${warnings.length > 0 && panel('Worth knowing', warningList(warnings))}`;
}
