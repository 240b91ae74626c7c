// What the commands that run or read a trading session share.
import { Console } from 'node:console';
import { join } from 'node:path';
import { AxonError, systemCode } from '../errors.js';
import type { PaperResult, SessionOptions } from '../live/types.js';
import { openRegistry } from '../registry/index.js';
import { checkModelName, folderOf } from '../registry/names.js';
import { counted, grouped } from '../support/format.js';
import type { Context } from './context.js';
import { dieOnInterruption } from './exit.js';
import { notify, warn, withIsoTimes } from './output.js';

export interface SessionFlags {
  allowScripts?: boolean;
  maxDrawdown?: number;
  wait?: number;
  webhook?: string;
}

export function sessionFolder(home: string, command: 'paper' | 'trade', name: string): string {
  return join(home, command, folderOf(checkModelName(name)));
}

export function webhookOf({ webhook }: SessionFlags): string | undefined {
  return webhook ?? (process.env.AXON_WEBHOOK_URL || undefined);
}

/** Resolves once the line has left the process, since only then may the journal count it as told. */
export function printLine(line: object): Promise<void> {
  return new Promise((resolve, reject) => {
    process.stdout.write(`${JSON.stringify(withIsoTimes(line))}\n`, (cause) => {
      if (!cause) return resolve();
      const message = `Nothing reads the output any more (${systemCode(cause)}). What it missed is printed again after a restart.`;
      reject(new AxonError('IO', message, { cause }));
    });
  });
}

export function sessionOptions(context: Context<SessionFlags>, name: string): SessionOptions {
  const { flags, signal } = context;
  const { allowScripts, maxDrawdown, wait: waitSeconds } = flags;
  if (allowScripts) dieOnInterruption();
  // To other commands a closed pipe is a reader that has seen enough. Here `printLine` fails on it.
  process.stdout.removeAllListeners('error').on('error', () => undefined);
  // What a script logs must not end up among the JSON lines.
  globalThis.console = new Console(process.stderr);
  return {
    registry: openRegistry(context.registry),
    ...{ name, allowScripts, maxDrawdown, waitSeconds, signal },
    webhook: webhookOf(flags),
    onDecision: printLine,
    onFill: printLine,
    onEvent: ({ type, message }) => (type === 'warning' ? warn(message) : notify(message)),
  };
}

export function printEnd(result: PaperResult, stateFile: string | undefined): void {
  const { bars, fills, nav, position, positions = {}, halted } = result;
  const count = Object.keys(positions).length;
  const held = count > 0 && position === 0 ? counted(count, 'position') : `position ${position}`;
  notify(
    `${halted ? 'Halted' : 'Stopped'} after ${counted(bars, 'new bar')} and ${counted(fills, 'fill')}: NAV ${grouped(nav, 2)}, ${held}.`,
  );
  if (stateFile) notify(`The account is kept in ${stateFile}.`, 'dim');
}
