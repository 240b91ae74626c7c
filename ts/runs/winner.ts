import { z } from 'zod';
import type { StrategyParams } from '../backtest/index.js';
import { parseOptions } from '../support/options.js';
import { checkFormatVersion } from './run-folder.js';
import { paramsSchema, type SettingsOptions, settingsSchema } from './settings.js';

export const WINNER_FILE = 'best_hpo_params.json';

/** What the search hands to validation: the parameters, and how hard they were looked for. */
export interface Winner {
  params: StrategyParams;
  /** Annualised. */
  sharpe: number | null;
  maxDrawdown: number | null;
  trials: number;
  trialVariance: number | null;
  pbo: number | null;
  runId: string;
  dataHash: string;
  settings: SettingsOptions;
}

const winnerSchema = z.object({
  params: paramsSchema,
  sharpe: z.number().nullable(),
  maxDrawdown: z.number().nullable(),
  trials: z.int().min(1),
  trialVariance: z.number().min(0).nullable(),
  pbo: z.number().nullable(),
  runId: z.string(),
  dataHash: z.string(),
  settings: settingsSchema,
});

/** A search's winner, or parameters that a user wrote down, bare or under `params`. */
export function parseWinner(content: unknown, path: string): Winner | Pick<Winner, 'params'> {
  const fields = parseOptions(z.record(z.string(), z.unknown()), content, path);
  if (!('formatVersion' in fields)) {
    return { params: parseOptions(paramsSchema, fields.params ?? fields, path) };
  }
  checkFormatVersion(path, fields.formatVersion);
  return parseOptions(winnerSchema, fields, path);
}
