import { latestWinner, searchAlone, validateAlone } from '../../pipeline/single-steps.js';
import { renderStudyReport } from '../../report/index.js';
import { parseWinner, WINNER_FILE, type Winner } from '../../runs/winner.js';
import { readBytes, writeAtomic } from '../../support/files.js';
import { fixed, percent } from '../../support/format.js';
import { readSettingsFile } from '../config.js';
import type { Context } from '../context.js';
import { readMarket } from '../inputs.js';
import { printLearners } from '../learner-summary.js';
import { notify, print, table, warn } from '../output.js';
import { pipelineOptions, prepareForStrategy } from '../pipeline-options.js';
import { describeParams, exitOnReject, printMetrics, printVerdict } from '../summaries.js';

export async function search(
  context: Context<{ out?: string; report?: string }>,
  paths: string[],
): Promise<void> {
  const { out, report } = context.flags;
  const options = pipelineOptions(context, await readMarket(context, paths), paths);
  const { record, winner, study, folder, warnings } = await searchAlone(options);
  for (const warning of warnings) warn(warning);
  if (out) await writeAtomic(out, await readBytes(folder.path(WINNER_FILE)));
  if (report) {
    const objectives = ['Sharpe', 'Drawdown'];
    await writeAtomic(report, renderStudyReport(study, { objectives, title: options.name }));
  }

  const paramsFile = out ?? folder.path(WINNER_FILE);
  const result = { runDir: folder.root, paramsFile, bestParams: winner.params, ...record };
  context.result(result, () => {
    const front = record.trials
      .filter(({ number }) => record.front.includes(number))
      .map(({ number, sharpe, maxDrawdown, params }) => [
        number === record.winner ? `${number} (winner)` : number,
        fixed(sharpe),
        percent(maxDrawdown),
        describeParams(params),
      ]);
    printLearners(record);
    print(table([['Pareto front', 'Sharpe', 'Drawdown', 'Parameters'], ...front]));
    print(`\nThe winner is in ${paramsFile}. \`axon validate\` tells whether it was luck.`);
  });
}

async function chooseParams(
  { config, flags, home }: Context<{ params?: string }>,
  dataHash: string,
): Promise<Winner | Pick<Winner, 'params'>> {
  if (flags.params) return parseWinner(await readSettingsFile(flags.params), flags.params);
  const winner = await latestWinner(home, { dataHash, strategy: config.strategy });
  notify(
    winner
      ? `Validating the winner of search ${winner.runId}.`
      : 'No search of this data was found, so the settings are validated as given.',
    'dim',
  );
  return winner ?? { params: {} };
}

export async function validate(
  context: Context<{ params?: string }>,
  paths: string[],
): Promise<void> {
  const market = await readMarket(context, paths);
  const choice = await chooseParams(context, market.hash);
  if ('settings' in choice) prepareForStrategy(choice.settings.strategy);
  const outcome = await validateAlone(pipelineOptions(context, market, paths), choice);
  const { validation } = outcome;
  for (const warning of validation.warnings) warn(warning);
  context.result(outcome, () => {
    printVerdict({ ...outcome, checks: validation.checks });
    printMetrics([
      ['Walk-forward', validation.metrics],
      ['  buy-and-hold', validation.buyAndHold],
      ['  same sizing, long', validation.portfolio?.benchmark],
    ]);
    print(`Parameters  ${describeParams(outcome.bestParams)}`);
  });
  exitOnReject(context, outcome);
}
