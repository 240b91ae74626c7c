/** A built-in strategy, which runs natively. */
export type RuleName = 'buy-and-hold' | 'sma-cross' | 'rsi-reversion' | 'breakout';

/** The whole-number ranges over which a rule's parameters are searched, as `createStudy` takes them. */
export type RuleSpace = Readonly<
  Record<string, { type: 'int'; low: number; high: number; step: number }>
>;

const range = (low: number, high: number, step = 1): RuleSpace[string] => ({
  type: 'int',
  low,
  high,
  step,
});

/** Each rule's search space. Every combination in it is valid. */
export const RULE_SPACES: Readonly<Record<RuleName, RuleSpace>> = {
  'buy-and-hold': {},
  'sma-cross': { fast: range(2, 25), slow: range(30, 200, 5) },
  'rsi-reversion': { period: range(2, 30), oversold: range(10, 40), exit: range(45, 75) },
  breakout: { entry: range(5, 120), exit: range(2, 60) },
};

/** The names of the built-in strategies. */
export const RULE_NAMES: readonly RuleName[] = Object.keys(RULE_SPACES) as RuleName[];

export function isRuleName(name: string): name is RuleName {
  return Object.hasOwn(RULE_SPACES, name);
}
