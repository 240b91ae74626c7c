import type { RunRecord } from '../../runs/record.js';
import { counted } from '../../support/format.js';
import { format } from '../format.js';
import { type Content, type Html, html } from '../html.js';
import type { Section } from '../page.js';
import { type Fact, facts, panel, warningList } from '../widgets.js';
import { period } from './validation.js';

export function dataWarningPanel(warnings: readonly string[]): Html {
  return panel('Data warnings', warningList(warnings), warnings.length === 0 && 'None.');
}

/** One line for each setting, under its dotted key. */
function settingLines(settings: object, prefix = ''): string[] {
  return Object.entries(settings).flatMap(([key, value]: [string, unknown]) => {
    if (value === undefined) return [];
    const isTable = typeof value === 'object' && value !== null && !Array.isArray(value);
    if (isTable) return settingLines(value, `${prefix}${key}.`);
    return [`${prefix}${key} = ${JSON.stringify(value)}`];
  });
}

export function provenanceSection(record: RunRecord): Section {
  const { data, model } = record;
  const code = (label: string, text: string | null | undefined): Fact[] =>
    text ? [[label, html`<code>${text}</code>`]] : [];
  const part = (span: typeof data.holdout): Content =>
    `${counted(span.end - span.start, 'bar')}, ${period(span)}`;
  const registered = model && `${model.name}, version ${model.version}, in ${model.stage}`;
  const run: Fact[] = [
    ...code('Command', record.command),
    ['Finished', format(Date.parse(record.finishedAt.replace(/\.\d+/, '')), 'time')],
    ['Development data', part(data.development)],
    ['Holdout', part(data.holdout)],
    ['Periods per year', format(data.periodsPerYear, 'count')],
    ['Registered', registered ?? 'no'],
    ...code('Run', record.id),
    ...code('Git commit', record.gitCommit),
    ...code('Data SHA-256', data.hash),
    ...code('Weights SHA-256', model?.weightsSha256),
    ...record.exports.flatMap(({ file, sha256 }) => code(file, sha256)),
  ];
  return {
    title: 'Reproduce',
    lead: `The same bars and settings give the same result with AXON ${record.axonVersion}, on any number of threads.`,
    body: [
      dataWarningPanel(data.warnings),
      panel('This run', facts(run, 'listing')),
      panel(
        'Settings',
        html`<pre class="settings">${settingLines({ ...record.settings, ...record.account }).join('\n')}</pre>`,
      ),
    ],
  };
}
