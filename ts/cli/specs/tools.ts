import { flag, numberFlag, redisFlag } from '../flags.js';
import type { CommandSpec } from './spec.js';

export const TOOL_COMMANDS: CommandSpec[] = [
  {
    usage: 'worker',
    about: 'serve training jobs from Redis',
    flags: [
      redisFlag,
      numberFlag('--concurrency <count>', 'jobs at a time, a thread each (default: all cores)'),
    ],
    examples: ['worker --redis redis://localhost:6379 --concurrency 4'],
    load: async () => (await import('../commands/worker.js')).worker,
  },
  {
    usage: 'runs',
    about: 'list past runs',
    examples: ['runs'],
    load: async () => (await import('../commands/runs.js')).runs,
  },
  {
    usage: 'report [run]',
    about: "open a run's report, given its id or folder (default: the latest)",
    flags: [flag('--no-open', 'only print its path')],
    examples: ['report', 'report 3f9c2a'],
    load: async () => (await import('../commands/runs.js')).report,
  },
  {
    usage: 'doctor',
    about: 'show the vector path, threads and available back ends',
    examples: ['doctor'],
    load: async () => (await import('../commands/doctor.js')).doctor,
  },
];
