import { z } from 'zod';
import { messageOf } from '../errors.js';
import { ModelRegistry } from '../registry/index.js';
import type { Terms } from './account.js';
import { FileJournal, type Journal, MemoryJournal } from './journal.js';
import type { PaperEvent, SessionOptions } from './types.js';
import { Webhook, webhookSchema } from './webhook.js';

/** What a session needs from whoever starts it. */
export interface Setting {
  options: SessionOptions & Pick<Terms, 'cash' | 'instrument'>;
  journal: Journal;
  report(event: PaperEvent): void;
}

/** What somebody should hear of who is not watching. */
const URGENT: readonly PaperEvent['type'][] = ['halted', 'refused', 'overdue', 'alarm'];

export const sessionSchema = z.strictObject({
  registry: z.instanceof(ModelRegistry),
  name: z.string(),
  stateFile: z.string().min(1).optional(),
  costs: z.looseObject({}).optional(),
  maxDrawdown: z.number().gt(0).max(1, 'expected a fraction: 0.2 is 20%').optional(),
  pollSeconds: z.number().min(0).optional(),
  waitSeconds: z.number().min(0).optional(),
  allowScripts: z.boolean().optional(),
  webhook: webhookSchema.optional(),
  onDecision: z.function().optional(),
  onFill: z.function().optional(),
  onEvent: z.function().optional(),
  signal: z.instanceof(AbortSignal).optional(),
});

/** Lends `work` a session's journal and its way to report, and closes both after it. */
export async function withSetting<T>(
  options: Setting['options'],
  work: (setting: Setting) => Promise<T>,
): Promise<T> {
  const { stateFile, name, onEvent } = options;
  const warn = (message: string): void => onEvent?.({ type: 'warning', message });
  const webhook = options.webhook === undefined ? null : new Webhook(options.webhook, name, warn);
  const report = (event: PaperEvent): void => {
    if (URGENT.includes(event.type)) webhook?.post(event);
    onEvent?.(event);
  };
  const journal = stateFile === undefined ? new MemoryJournal() : new FileJournal(stateFile, name);
  try {
    return await work({ options, journal, report });
  } catch (error) {
    webhook?.post({ type: 'failed', message: `The session has stopped. ${messageOf(error)}` });
    throw error;
  } finally {
    journal.close();
    await webhook?.flush();
  }
}
