// How much of a planted edge the default learner finds. Each seed trains on its own 15,000 bars,
// and is judged on others. `npm run bench -- learning 1` leaves out the long runs.
import { PPO, syntheticBars, TradingEnv } from '../../ts/index.js';
import { DEFAULT_TIMESTEPS } from '../../ts/rl/options.js';
import { EDGES, play, shareOfTrueSharpe } from '../edges.js';
import { type Finding, overRounds, rounded } from '../harness.js';

export const onRequest = true;

const SEEDS = [1, 2, 3, 4, 5];
const BARS = 15_000;
/** So many that luck moves a share by about 0.02. */
const UNSEEN_BARS = 50_000;

async function train(env: TradingEnv, seed: number, timesteps: number) {
  const ppo = new PPO(env, { seed, threads: 1 });
  await ppo.learn({ timesteps });
  return ppo.model;
}

function summary(figures: number[]): Pick<Finding, 'figure' | 'range' | 'detail'> {
  return { ...overRounds(figures), detail: `seeds: ${figures.map(rounded).join(', ')}` };
}

export async function* run(args: string[]): AsyncIterable<Finding> {
  for (const multiple of args.length > 0 ? args.map(Number) : [1, 10]) {
    const timesteps = multiple * DEFAULT_TIMESTEPS;
    const steps = `${rounded(timesteps)} steps`;
    for (const [name, market] of Object.entries(EDGES)) {
      const shares = SEEDS.map(async (seed) => {
        const env = new TradingEnv({
          bars: market(BARS, seed).bars,
          costs: { fee: 0.0001, slippage: 0 },
        });
        return shareOfTrueSharpe(
          await train(env, seed, timesteps),
          market(UNSEEN_BARS, 100 + seed),
        );
      });
      const target = { atLeast: multiple > 1 ? 0.85 : 0.9 };
      yield {
        work: `Learning: ${name}, ${steps}`,
        peer: "the true rule's Sharpe",
        target,
        ...summary(await Promise.all(shares)),
      };
    }
    const turnovers = SEEDS.map(async (seed) => {
      const env = new TradingEnv({
        bars: syntheticBars({ bars: BARS, seed }),
        costs: { fee: 0.001, slippage: 0 },
      });
      return (
        play(await train(env, seed, timesteps), syntheticBars({ bars: BARS, seed: 100 + seed }))
          .trades / BARS
      );
    });
    yield {
      work: `Trades on a random walk at fee 0.001, ${steps}`,
      peer: 'the bars',
      target: { atMost: 0.01 },
      ...summary(await Promise.all(turnovers)),
    };
  }
}
