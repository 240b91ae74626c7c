import type { GateCheck } from '../../runs/gate-record.js';
import type { RunRecord } from '../../runs/record.js';
import { format, formatBeside } from '../format.js';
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

function checkRow(check: GateCheck): Html {
  const unit = check.name.startsWith('holdout') ? 'percent' : 'probability';
  return html`<div class="check ${check.passed ? 'passed' : 'rejected'}">
    <span class="outcome">${check.passed ? '✓ Met' : '✕ Not met'}</span>
    <h3>${QUESTIONS[check.name] ?? check.title}</h3>
    <p class="figure">
      <b>${formatBeside(check.figure, check.threshold, unit)}</b>
      <span>needs ${COMPARISONS[check.comparison]} ${format(check.threshold, unit)}</span>
    </p>
    <p class="note">${check.explanation}</p>
  </div>`;
}

export function verdict(record: RunRecord): Content {
  const { warnings } = record;
  return html`<div class="verdict ${record.verdict}">
      <span class="seal" role="img" aria-label="${record.verdict}">${record.verdict === 'passed' ? '✓' : '✕'}</span>
      <p>${record.summary}</p>
    </div>
    <div class="panel checks">${record.checks.map(checkRow)}</div>
    ${warnings.length > 0 && panel('Worth knowing', warningList(warnings))}`;
}
