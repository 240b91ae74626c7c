export { type ExecutorOptions, RedisExecutor } from './executor.js';
export { type ServeOptions, serveJobs } from './worker.js';
