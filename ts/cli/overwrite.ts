import { statSync } from 'node:fs';
import { AxonError } from '../errors.js';

const READ_FLAGS = ['config', 'model', 'events', 'orderBook', 'params'];
const WRITTEN_FLAGS = ['out', 'log', 'trades', 'report'];

/** The same for every spelling of a file's path, and for links to it. */
function identityOf(path: unknown): string | undefined {
  if (typeof path !== 'string') return undefined;
  try {
    const { dev, ino } = statSync(path, { bigint: true });
    return `${dev}:${ino}`;
  } catch {
    return undefined;
  }
}

/** Refuses a command that would write over a file that it reads, such as the user's only prices. */
export function refuseToOverwrite(operands: unknown[], flags: Record<string, unknown>): void {
  const read = [...operands, ...READ_FLAGS.map((name) => flags[name])].flat().map(identityOf);
  for (const name of WRITTEN_FLAGS) {
    const written = identityOf(flags[name]);
    if (written === undefined || !read.includes(written)) continue;
    throw new AxonError(
      'INVALID_OPTION',
      `This would replace ${flags[name]}, which the command reads. Give another --${name}.`,
    );
  }
}
