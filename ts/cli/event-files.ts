import { holdsEvents } from '../backtest/events.js';
import type { Context } from './context.js';
import { dataOptions } from './inputs.js';

/**
 * Parts a backtest's files into events and prices. In `--events A B`, B is an operand, and only its
 * content can tell which it is. `--period` asks for bars, which a file of trades can give too.
 */
export function sortFiles(
  context: Context<{ events?: string[] }>,
  operands: string[],
): { events: string[] | undefined; paths: string[] } {
  const { events } = context.flags;
  const { limits, period } = dataOptions(context);
  if (!events || period) return { events, paths: operands };
  const further = operands.filter((path) => holdsEvents(path, { limits }));
  return {
    events: [...events, ...further],
    paths: operands.filter((path) => !further.includes(path)),
  };
}
