import { RULE_SPACES, type StrategyParams } from '../backtest/index.js';
import type { RuleName } from '../backtest/rules.js';
import { Universe } from '../data/index.js';
import { AxonError } from '../errors.js';
import type { SearchSpace } from '../hpo/index.js';
import { readBytes, sha256, writeAtomic } from '../support/files.js';
import type { FitRequest, Fitted, Learner, LearnerSettings, Tradable } from './learner.js';
import { tradeRange } from './trade-range.js';

/** A strategy that its parameters decide wholly, so that fitting has nothing to do. */
export interface Rule {
  /** What `strategy.json` calls it. */
  name: string;
  space: SearchSpace;
  create(params: StrategyParams): Promise<Tradable['strategy']>;
  /** Text files that a version must hold beside `strategy.json`, by name. */
  attachments?: Record<string, string>;
  warnings?: string[];
  /** For a strategy that may return forecasts. */
  sizing?: Tradable['sizing'];
}

export const RULE_FILE = 'strategy.json';

function withParams(rule: Rule, params: StrategyParams): Fitted {
  const { name: strategy, attachments = {}, warnings = [], sizing } = rule;
  return {
    summary: 'a rule has no weights to train',
    tradable: async () => ({ strategy: await rule.create(params), params, sizing }),
    async save(folder, account) {
      for (const [file, text] of Object.entries(attachments)) {
        await writeAtomic(folder.path(file), text);
      }
      await folder.write(RULE_FILE, { strategy, params, ...account, sizing });
      const files = [RULE_FILE, ...Object.keys(attachments)];
      const exports = await Promise.all(
        files.map(async (file) => ({ file, sha256: sha256(await readBytes(folder.path(file))) })),
      );
      return { files, exports, weightsSha256: null, summary: files.join(', '), warnings };
    },
  };
}

export function ruleLearner(rule: Rule): Learner {
  return {
    space: rule.space,
    takesSeed: false,
    async check({ market, account, params }) {
      const tradable = await withParams(rule, params).tradable();
      await tradeRange(tradable, { market, account, range: { start: 0, end: 2 } });
    },
    fit: async ({ params }) => withParams(rule, params),
  };
}

/** A rule that times one instrument. In a universe each instrument has its own, on an equal share. */
export function builtInRule(name: RuleName, { sizing = {}, features }: LearnerSettings): Learner {
  const learner = ruleLearner({ name, space: RULE_SPACES[name], create: async () => name });
  const shared = (request: FitRequest): FitRequest => {
    const { market, params } = request;
    const unusable = [...Object.keys(sizing), ...(features ? ['features'] : [])].find(
      (key) => key !== 'maxLeverage' || !(market instanceof Universe),
    );
    if (unusable !== undefined) {
      throw new AxonError(
        'INVALID_OPTION',
        `Option ${unusable} is for a strategy that makes forecasts, and ${name} holds a fixed weight. Set that with --param weight=..., or use --strategy trend.`,
      );
    }
    if (!(market instanceof Universe)) return request;
    const weight = sizing.maxLeverage ?? 1;
    return { ...request, params: { weight, ...params } };
  };
  return {
    ...learner,
    check: async (request) => learner.check(shared(request)),
    fit: async (request) => learner.fit(shared(request)),
  };
}
