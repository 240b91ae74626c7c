import { BACKTEST_COMMANDS } from './specs/backtest.js';
import { BOOK_COMMANDS } from './specs/book.js';
import { DATA_COMMANDS } from './specs/data.js';
import { FETCH_COMMANDS } from './specs/fetch.js';
import { LIVE_COMMANDS } from './specs/live.js';
import { MODEL_COMMANDS } from './specs/models.js';
import { PIPELINE_COMMANDS } from './specs/pipeline.js';
import type { CommandSpec } from './specs/spec.js';
import { TOOL_COMMANDS } from './specs/tools.js';

export { REGISTRY_COMMANDS } from './specs/registry.js';
export type { CommandSpec };

/** In the order of `axon --help`. */
export const COMMANDS: CommandSpec[] = [
  ...PIPELINE_COMMANDS,
  ...FETCH_COMMANDS,
  ...DATA_COMMANDS,
  ...BACKTEST_COMMANDS,
  ...BOOK_COMMANDS,
  ...MODEL_COMMANDS,
  ...LIVE_COMMANDS,
  ...TOOL_COMMANDS,
];
