import { existsSync } from 'node:fs';
import { extname } from 'node:path';
import { AxonError } from '../../errors.js';
import { AUTO_TRIALS } from '../../learners/catalogue.js';
import { resolveSettings } from '../../runs/settings.js';
import { writeAtomic } from '../../support/files.js';
import { DEFAULT_CONFIG_FILE } from '../config.js';
import type { Context } from '../context.js';
import { print } from '../output.js';

function template(): string {
  const { seed, folds, timesteps, holdout, search, validation, gate } = resolveSettings({});
  return `# AXON's settings. Commands read axon.toml from the folder they run in, or --config FILE.
# Flags beat this file, and a key up here is a flag's name in camel case.
# Remove a "# " to set a value. Those marked "such as" are examples, and the rest are the defaults.

# Lets rules, linear models, trees and PPO compete. Or name one: "trend", "momentum", "linear",
# "trees", "ppo", a rule such as "sma-cross", or a module's path.
strategy = "auto"

# seed = ${seed}
# trials = ${AUTO_TRIALS}
# folds = ${folds}
# timesteps = ${timesteps}  # such as; for each training of PPO
# holdout = ${holdout}  # the share of the bars, at their end, kept for one final test
# home = ".axon"

# Set these to what your broker really charges: they decide most verdicts.
# cash = 100000
# fee = 0.001  # of the value of each fill
# slippage = 0.0005  # of the price

# How forecasts become positions.
# targetVolatility = 0.1  # of the portfolio, a year
# maxLeverage = 1
# longOnly = false

# How the price file is read. \`axon data FILE\` shows what is guessed.
[data]
# timezone = "America/New_York"  # such as
# period = "4h"  # such as

# Further costs.
[costs]
# flatFee = 0
# borrowRate = 0  # a year, on shorts and borrowed cash

# PPO. What is set here is left out of the search.
[ppo]
# netArch = [64, 64]  # such as

[search]
# sampler = "${search.sampler}"  # or "random", "grid", "nsga2"
# pruner = "${search.pruner}"  # or "successiveHalving", "hyperband", "none"
# lookback = ${search.lookback}  # trials that may run at once

[validation]
# mode = "${validation.mode}"  # or "rolling"
# purge = ${validation.purge}
# embargo = ${validation.embargo}
# seeds = ${validation.seeds}

[gate]
# confidence = ${gate.confidence}  # may be raised, and not lowered
# maxDrawdown = ${gate.maxDrawdown}  # on the holdout
`;
}

export async function init(
  context: Context<{ force?: boolean }>,
  file: string | undefined,
): Promise<void> {
  const path = file ?? context.flags.config ?? DEFAULT_CONFIG_FILE;
  if (extname(path).toLowerCase() === '.json') {
    throw new AxonError('INVALID_OPTION', `${path}: JSON holds no comments. Name a .toml file.`);
  }
  if (existsSync(path) && !context.flags.force) {
    throw new AxonError('INVALID_STATE', `${path} exists already. --force replaces it.`);
  }
  await writeAtomic(path, template());
  context.result({ path }, () =>
    print(`Wrote ${path}. Next: axon run DATA, a folder of price files or one file`),
  );
}
