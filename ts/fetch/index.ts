export { fetchBars } from './fetch-bars.js';
export type { FetchEvent, FetchedFile, FetchOptions } from './options.js';
