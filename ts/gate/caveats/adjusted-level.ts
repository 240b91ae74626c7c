import type { Caveat } from '../../runs/gate-record.js';
import { decidesOtherwise, type Inquiry } from '../inquiry.js';
import { rescaled } from '../markets.js';

const ADJUSTED = /^adj/i;

/** Doubts a strategy that reads how high an adjusted column stands. Its returns are safe to read. */
export async function adjustedLevelCaveat(inquiry: Inquiry): Promise<Caveat | undefined> {
  const { holdings, market } = inquiry.trading;
  const names = new Set(holdings.flatMap(({ bars }) => Object.keys(bars.extra)));
  const columns = [...names].filter((name) => ADJUSTED.test(name));
  if (columns.length === 0 || !(await decidesOtherwise(inquiry, rescaled(market, columns))))
    return undefined;
  return {
    name: 'adjustedLevel',
    title: 'an adjusted column may know the future',
    explanation: `The strategy decides otherwise when ${columns.map((name) => `"${name}"`).join(', ')} is rescaled, so it reads the level. Vendors adjust backwards from today, and a low adjusted price tells of the splits and dividends to come. Leave the column out of the features, or use only its returns.`,
  };
}
