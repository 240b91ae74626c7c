import { join, resolve } from 'node:path';
import { paperTrade } from '../../live/index.js';
import { openRegistry } from '../../registry/index.js';
import { checkModelName, folderOf } from '../../registry/names.js';
import { sha256 } from '../../support/files.js';
import { counted, grouped } from '../../support/format.js';
import type { Context } from '../context.js';
import { dieOnInterruption } from '../exit.js';
import { dataOptions, readBars } from '../inputs.js';
import { notify, printJson, withIsoTimes } from '../output.js';
import { accountOptions } from '../settings.js';

interface Flags {
  source?: string;
  follow?: boolean;
  subscribe?: string;
  warmUp?: string;
  allowScripts?: boolean;
  state?: string | false;
  maxDrawdown?: number;
}

/** An account for each model and source, so that trying a file leaves a live session alone. */
function defaultStateFile(home: string, name: string, source: string): string {
  const place = source === '-' || source.includes('://') ? source : resolve(source);
  return join(home, 'paper', folderOf(checkModelName(name)), `${sha256(place).slice(0, 12)}.jsonl`);
}

export async function paper(context: Context<Flags>, name: string): Promise<void> {
  const { config, flags, home, signal } = context;
  const { source = '-', follow, subscribe, allowScripts, maxDrawdown } = flags;
  // A config file may hold these for whole files. A stream has no use for them, nor flags.
  const { from, to, period, encoding, sheet, ...rows } = dataOptions(context);
  const stateFile = flags.state ?? defaultStateFile(home, name, source);
  const printLine = (line: object): void => printJson(withIsoTimes(line));
  if (allowScripts) dieOnInterruption();
  const result = await paperTrade({
    registry: openRegistry(context.registry),
    ...{ name, source, allowScripts, maxDrawdown, signal, ...accountOptions(config) },
    stream: { ...rows, follow, subscribe },
    warmUp: flags.warmUp ? await readBars(context, [flags.warmUp]) : undefined,
    stateFile: stateFile || undefined,
    onDecision: printLine,
    onFill: printLine,
    onEvent: ({ message }) => notify(message),
  });
  const { bars, fills, nav, position, halted } = result;
  notify(
    `${halted ? 'Halted' : 'Stopped'} after ${counted(bars, 'new bar')} and ${counted(fills, 'fill')}: NAV ${grouped(nav, 2)}, position ${position}.`,
  );
  if (stateFile) notify(`The account is kept in ${stateFile}.`, 'dim');
}
