import type { Option } from 'commander';

export interface CommandSpec {
  usage: string;
  about: string;
  flags?: Option[];
  examples: string[];
  ignoresConfig?: boolean;
  /** The handler takes the context, then the arguments of `usage`. */
  load(): Promise<(...args: never[]) => void | Promise<void>>;
}
