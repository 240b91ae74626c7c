// Bringing an account, and what its strategy remembers, back from a journal.
import type { Costs } from '../model/index.js';
import { Account, type Terms } from './account.js';
import type { Deployment } from './deployment.js';
import type { Past } from './past.js';
import { marketOf } from './slice.js';

/** The account as it stood after the last slice. No strategy trades it yet. */
export function restoreAccount(past: Past, saved: NonNullable<Past['saved']>): Account {
  const account = new Account(past.opening?.terms ?? {}, saved.state);
  // Nothing was ordered or filled on these, so marking them again needs no strategy.
  for (const slice of past.slices.slice(saved.slices)) account.step(slice, slice.correction);
  return account;
}

/**
 * Takes a script through all that it has been through: the same warm-up, bars, fills and account.
 * No other way restores whatever it may remember. Returns the account that it arrives at.
 */
export function replayScript(
  script: Deployment,
  { opening, slices }: Past,
  start: NonNullable<Past['start']>,
  unrecorded: { terms: Terms; costs: Costs },
): Account {
  const origin = start.snapshot ?? { costs: unrecorded.costs };
  const account = new Account(opening?.terms ?? unrecorded.terms, origin);
  account.attach(script, origin.costs, marketOf(slices.slice(0, start.slices)));
  for (const slice of slices.slice(start.slices)) account.step(slice, slice.correction);
  return account;
}
