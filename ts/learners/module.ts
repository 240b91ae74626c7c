import { basename } from 'node:path';
import { loadStrategy } from '../backtest/index.js';
import { searchSpaceSchema } from '../hpo/space.js';
import { parseOptions } from '../support/options.js';
import type { Learner, LearnerSettings } from './learner.js';
import { hashModule } from './module-hash.js';
import { ruleLearner } from './rules.js';

/** A user's strategy module. */
export async function moduleLearner(path: string, { sizing }: LearnerSettings): Promise<Learner> {
  const loaded = await loadStrategy(path);
  const { hash, importsFiles } = await hashModule(path);
  // The prefix keeps a user's file name from being one of the run's own.
  const copy = `strategy.${basename(path)}`;
  const learner = ruleLearner({
    name: `./${copy}`,
    space: {},
    sizing,
    create: loaded.create,
    // The text that was tested, whatever the file holds by then.
    attachments: { [copy]: loaded.source },
    warnings: importsFiles
      ? [
          `${path} imports local files, which a registered version does not hold. To paper-trade it, bundle it into one file and run that.`,
        ]
      : [],
  });
  return {
    ...learner,
    codeHash: hash,
    // Read only on demand, since a space in the settings replaces one that may be malformed.
    get space() {
      return parseOptions(searchSpaceSchema, loaded.space ?? {}, path);
    },
  };
}
