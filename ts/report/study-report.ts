import { z } from 'zod';
import type { Study } from '../hpo/index.js';
import { parseOptions } from '../support/options.js';
import { version } from '../version.js';
import { renderPage } from './page.js';
import { type Objective, type SearchView, searchPanels, tally } from './sections/search.js';

/** How a study's report names things. */
export interface StudyReportOptions {
  /** A name for each objective, in the order of the study's directions. */
  objectives?: readonly string[];
  /** Default: the study's name. */
  title?: string;
}

const optionsSchema = z.strictObject({
  objectives: z.array(z.string()).optional(),
  title: z.string().optional(),
});

/** A study as a page that needs no network: its front, history, importances and trials. */
export function renderStudyReport(study: Study, options: StudyReportOptions = {}): string {
  const { objectives, title } = parseOptions(optionsSchema, options, 'renderStudyReport');
  const objective = (index: number): Objective => ({
    label: objectives?.[index] ?? `Objective ${index + 1}`,
    unit: 'number',
    maximize: study.directions[index] === 'maximize',
  });
  const view: SearchView = {
    objectives: [objective(0), ...study.directions.slice(1).map((_, at) => objective(at + 1))],
    trials: study.trials.map((trial) => ({ ...trial, values: trial.values ?? [] })),
    front: study.front.map(({ number }) => number),
    winner: study.best?.number ?? null,
    importances: study.importances(),
  };
  const aims = view.objectives.map(
    ({ label, maximize }) => `${label} is ${maximize ? 'maximised' : 'minimised'}.`,
  );
  return renderPage({
    title: title ?? study.name,
    subtitle: [`Study of ${tally(view)}`],
    version,
    opening: null,
    sections: [{ title: 'Search', lead: aims.join(' '), body: searchPanels(view) }],
  });
}
