import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { AxonError } from '../../errors.js';
import { findRun, listRuns } from '../../runs/past-runs.js';
import { fixed } from '../../support/format.js';
import type { Context } from '../context.js';
import { isTerminal, print, table, warn } from '../output.js';

export async function runs({ home, result }: Context): Promise<void> {
  const found = await listRuns({ home });
  result(found, () => {
    if (found.length === 0) return print(`No runs in ${home} yet. Try: axon demo`);
    const rows = found.map((run) => [
      run.id,
      `${run.startedAt.slice(0, 19)}Z`,
      run.name,
      run.strategy,
      run.verdict ?? 'unfinished',
      fixed(run.sharpe),
      run.model ? `${run.model.name} v${run.model.version}` : '',
    ]);
    print(table([['Run', 'Started', 'Name', 'Strategy', 'Verdict', 'Sharpe', 'Model'], ...rows]));
  });
}

const OPENERS: Partial<Record<NodeJS.Platform, string>> = { darwin: 'open', win32: 'explorer.exe' };

/** No shell sees the path, and being absolute it cannot pass for a flag. */
function openInBrowser(path: string): void {
  spawn(OPENERS[process.platform] ?? 'xdg-open', [path], { detached: true, stdio: 'ignore' })
    .on('error', () => warn('Found no program to open it with. Open the file in a browser.'))
    .unref();
}

export async function report(context: Context<{ open: boolean }>, run?: string): Promise<void> {
  const folder = await findRun(context.home, run?.replace(/[/\\]report\.html$/, ''));
  if (!folder.has('report.html')) {
    throw new AxonError(
      'NOT_FOUND',
      `${folder.root} has no report.html, as the run did not finish. Repeat \`axon run\` to resume it.`,
    );
  }
  const path = resolve(folder.path('report.html'));
  context.result({ path }, () => print(path));
  if (context.flags.open && !context.flags.json && isTerminal(process.stdout)) openInBrowser(path);
}
