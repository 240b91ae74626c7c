// PPO with 32 inputs and 64x64 tanh networks. AXON trains on its whole trading environment; the
// peers get a bare tape of returns. `npm run bench -- ppo rltools` or `sb3` picks one peer.
import { execFileSync } from 'node:child_process';
import { PPO, syntheticBars, TradingEnv } from '../../ts/index.js';
import { compare, type Finding, type Rate, rounded, seconds } from '../harness.js';
import { MissingPeer, pythonPeer } from '../peers.js';

const INPUTS = 32;
const ROUNDS = 3;

const WORKS = [
  {
    settings: { nEnvs: 4, nSteps: 512, batchSize: 64, nEpochs: 10 },
    timesteps: 16_384,
    targets: { sb3: { atLeast: 100 }, rltools: [1.3, 2.3] },
  },
  {
    settings: { nEnvs: 64, nSteps: 128, batchSize: 1024, nEpochs: 4 },
    timesteps: 49_152,
    targets: { sb3: undefined, rltools: [1.3, 2.3] },
  },
];
type Work = (typeof WORKS)[number];

const env = new TradingEnv({ bars: syntheticBars({ bars: 15_000 }), window: INPUTS - 1 });

function describe(
  { settings: { nEnvs, nSteps, batchSize, nEpochs } }: Work,
  threads: number,
): string {
  const on = threads === 1 ? 'one thread' : 'two threads';
  return `PPO, ${nEnvs} envs x ${nSteps}, batch ${batchSize}, ${nEpochs} epochs, ${on}`;
}

async function axon({ settings, timesteps }: Work, threads: number): Promise<Rate> {
  const ppo = new PPO(env, { preset: 'sb3', ...settings, threads });
  await ppo.learn({ timesteps: 1 });
  return async () => (await ppo.learn({ timesteps })).stepsPerSecond;
}

async function* besideSb3(work: Work): AsyncIterable<Finding> {
  const peer = pythonPeer('python', ['torch==2.15.0', 'stable-baselines3==2.9.2']);
  // Importing PyTorch takes longer than a round, so one process runs them all.
  const rates = peer.run<number[]>('sb3_ppo.py', {
    ...work.settings,
    inputs: INPUTS,
    rounds: ROUNDS,
  });
  const about = {
    work: describe(work, 2),
    peer: 'Stable-Baselines3 2.9.2',
    unit: 'steps',
    rounds: ROUNDS,
  };
  const target = work.targets.sb3;
  yield compare(
    { ...about, ...(target && { target }) },
    await axon(work, 2),
    () => rates.shift() ?? Number.NaN,
  );
}

function buildRltools({ settings, timesteps }: Work): string {
  const peer = pythonPeer('rltools', [
    '--no-deps',
    'rltools==2.2.1',
    'scipy-openblas32==0.3.34.481.6',
  ]);
  try {
    return peer.run<string>('rltools_ppo.py', { ...settings, timesteps, inputs: INPUTS });
  } catch (cause) {
    throw new MissingPeer('RLtools could not be compiled; it needs a C++20 compiler', { cause });
  }
}

async function* besideRltools(work: Work): AsyncIterable<Finding> {
  const program = buildRltools(work);
  const options = { env: { OPENBLAS_NUM_THREADS: '1' }, encoding: 'utf8' } as const;
  for (const [index, atLeast] of work.targets.rltools.entries()) {
    const about = {
      work: describe(work, index + 1),
      peer: 'RLtools 2.2.1, one thread',
      unit: 'steps',
    };
    yield compare({ ...about, target: { atLeast } }, await axon(work, index + 1), () =>
      Number(execFileSync(program, options)),
    );
  }
}

async function scaling(): Promise<Finding> {
  const train = (timesteps: number) =>
    seconds(() => new PPO(env, { threads: 1 }).learn({ timesteps }));
  const short = await train(102_400);
  const memory = process.memoryUsage.rss();
  const long = await train(1_024_000);
  const growth = (process.memoryUsage.rss() - memory) / 2 ** 20;
  return {
    work: 'PPO, the trading preset, ten times the steps',
    peer: 'its own time',
    figure: long / short,
    target: { atMost: 11 },
    detail: `${rounded(1_024_000 / long)} steps/s on one thread; memory changed by ${rounded(growth)} MB`,
  };
}

export async function* run([only]: string[]): AsyncIterable<Finding> {
  if (!only) yield scaling();
  for (const [name, beside] of Object.entries({ sb3: besideSb3, rltools: besideRltools })) {
    for (const work of !only || only === name ? WORKS : []) yield* beside(work);
  }
}
