import { readdir, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { AxonError } from '../../errors.js';
import { describeAlarm } from '../../live/alarm.js';
import { type Performance, type SessionStatus, sessionStatus } from '../../live/status.js';
import { Webhook, webhookSchema } from '../../live/webhook.js';
import { openRegistry } from '../../registry/index.js';
import { counted, grouped, isoTime, percent } from '../../support/format.js';
import { parseOptions } from '../../support/options.js';
import type { Context } from '../context.js';
import { dieOnInterruption } from '../exit.js';
import { notify, print, table, warn, withIsoTimes } from '../output.js';
import { type SessionFlags, sessionFolder, webhookOf } from '../session.js';

async function latestStateFile(home: string, name: string): Promise<string> {
  const files: { path: string; changed: number }[] = [];
  for (const folder of [sessionFolder(home, 'paper', name), sessionFolder(home, 'trade', name)]) {
    const names = await readdir(folder).catch((): string[] => []);
    for (const path of names
      .filter((file) => file.endsWith('.jsonl'))
      .map((file) => join(folder, file))) {
      files.push({ path, changed: (await stat(path)).mtimeMs });
    }
  }
  const [latest] = files.sort((a, b) => b.changed - a.changed);
  if (!latest) {
    throw new AxonError(
      'NOT_FOUND',
      `${name} has no session under ${home}. Start one with \`axon paper\` or \`axon trade\`, or give --state.`,
    );
  }
  if (files.length > 1) notify(`The latest of ${files.length} sessions: ${latest.path}.`, 'dim');
  return latest.path;
}

function describe(status: SessionStatus): void {
  const { name, version, broker, halted, bars, firstTime, lastTime, live, backtest } = status;
  const money = (amount: number): string => grouped(Math.abs(amount) < 0.005 ? 0 : amount, 2);
  const row = (label: string, cell: (figures: Performance) => string): string[] => {
    return [label, cell(live), cell(backtest)];
  };
  print(`${name} version ${version} on ${broker}${halted ? ', halted' : ''}`, 'bold');
  print(`${counted(bars, 'bar')}, from ${isoTime(firstTime)} to ${isoTime(lastTime)}\n`);
  print(
    table([
      ['', 'Session', 'Backtest'],
      row('NAV', ({ nav }) => money(nav)),
      row('Return', ({ totalReturn }) => percent(totalReturn, 2)),
      row('Deepest drawdown', ({ maxDrawdown }) => percent(maxDrawdown, 2)),
      row('Fills', ({ fills }) => grouped(fills)),
    ]),
  );
  const { total, slippage, fees, funding, missedTrades } = status.difference;
  print(`\nAgainst the backtest: ${money(total)}`);
  print(
    table([
      ['  slippage', money(slippage)],
      ['  fees', money(fees)],
      ['  funding', money(funding)],
      ['  missed trades', money(missedTrades)],
    ]),
  );
  if (status.alarm)
    print(`\n${describeAlarm(status.alarm)}`, status.alarm.raisedTime === null ? undefined : 'red');
}

export async function status(
  context: Context<SessionFlags & { state?: string }>,
  name: string,
): Promise<void> {
  const { flags, home } = context;
  const url = parseOptions(webhookSchema.optional(), webhookOf(flags), 'The webhook');
  if (flags.allowScripts) dieOnInterruption();
  const found = await sessionStatus({
    registry: openRegistry(context.registry),
    name,
    stateFile: flags.state ?? (await latestStateFile(home, name)),
    allowScripts: flags.allowScripts,
  });
  for (const warning of found.warnings) warn(warning);
  context.result(withIsoTimes(found), () => describe(found));
  if (url && found.alarm && found.alarm.raisedTime !== null) {
    const webhook = new Webhook(url, name, warn);
    webhook.post({ type: 'alarm', message: describeAlarm(found.alarm) });
    await webhook.flush();
  }
}
