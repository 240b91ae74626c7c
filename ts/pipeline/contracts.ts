import type { ContractOptions } from '../backtest/options.js';
import { type Market, Universe } from '../data/index.js';
import type { CostChange } from '../gate/cost-stress.js';
import type { Account } from '../runs/settings.js';

/** The terms of each symbol that has its own: the account's, or else its universe's. */
function contractsOf(account: Account, market: Market): Map<string | null, ContractOptions> {
  const listed = market instanceof Universe ? market.instrumentTable : {};
  return new Map(Object.entries({ ...listed, ...account.instruments }));
}

/** Gives the terms on which a symbol trades. */
export function contractIn(
  account: Account,
  market: Market,
): (symbol: string | null) => ContractOptions {
  const contracts = contractsOf(account, market);
  return (symbol) => contracts.get(symbol) ?? account.instrument ?? {};
}

/** The same account at other costs, those of single instruments included. */
export function withCosts(account: Account, market: Market, change: CostChange): Account {
  const changed = (terms: ContractOptions): ContractOptions =>
    terms.costs ? { ...terms, costs: change(terms.costs) } : terms;
  const contracts = [...contractsOf(account, market)].map(([symbol, own]) => [
    symbol,
    changed(own),
  ]);
  return {
    ...account,
    costs: change(account.costs ?? {}),
    ...(account.instrument && { instrument: changed(account.instrument) }),
    ...(contracts.length > 0 && { instruments: Object.fromEntries(contracts) }),
  };
}
