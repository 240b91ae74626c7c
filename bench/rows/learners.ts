// What `linear` and `trees` earn, each in its default search, on one instrument whose drift wanders.
import { syntheticBars } from 'axon-quant';
import { type Finding, overRounds, rounded } from '../harness.js';
import { inHomes, runIn } from '../verdicts.js';

export const onRequest = true;

export async function* run(): AsyncIterable<Finding> {
  for (const strategy of ['linear', 'trees']) {
    const sharpes = await inHomes(11, 5, async (seed, home) => {
      const data = syntheticBars({ bars: 10_000, seed, wanderingDrift: {} });
      return (await runIn(home, { data, strategy })).validation.sharpe ?? 0;
    });
    yield {
      work: `\`${strategy}\` on one instrument whose drift wanders`,
      peer: 'Sharpe ratio',
      ...overRounds(sharpes),
      target: { atLeast: 0.6 },
      detail: `seeds: ${sharpes.map(rounded).join(', ')}`,
    };
  }
}
