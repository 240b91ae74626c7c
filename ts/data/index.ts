export { type Bar, Bars } from './bars.js';
export type { BarColumns, BarInput, TimeInput } from './columns.js';
export {
  type ColumnChoices,
  type FileLimits,
  type LoadBarsOptions,
  loadBars,
  type ReadOptions,
  saveBars,
} from './files.js';
export type { BarsSource, DataCheck, FileLayout } from './source.js';
export { streamBars } from './stream/index.js';
export type { ReconnectOptions, StreamBarsOptions, StreamEvent } from './stream/options.js';
export {
  type InstrumentSettings,
  type InstrumentSpan,
  type Market,
  type Membership,
  Universe,
  type UniverseSource,
  type UniverseTables,
} from './universe.js';
export { type LoadUniverseOptions, loadUniverse } from './universe-files.js';
