import { join } from 'node:path';
import type { Market } from '../../data/index.js';
import { shuffleReturns, syntheticBars, syntheticUniverse } from '../../features/index.js';
import { type PipelineOptions, type PipelineResult, runPipeline } from '../../pipeline/index.js';
import { POLICY } from '../../runs/settings.js';
import type { Context } from '../context.js';
import { readMarket } from '../inputs.js';
import { printLearners } from '../learner-summary.js';
import { notify, print, table, warn } from '../output.js';
import { pipelineOptions } from '../pipeline-options.js';
import { describeParams, exitOnReject, printMetrics, printVerdict } from '../summaries.js';

interface Demo {
  market: Market;
  about: string;
}

const DEMO_COSTS = { fee: 0.0001, slippage: 0 };

function demoBars(shuffle: boolean): Demo {
  const options = {
    bars: 10_000,
    edge: 'momentum',
    lag: 2,
    strength: 0.15,
    lifelike: true,
  } as const;
  const bars = syntheticBars({ ...options, seed: 0 });
  return {
    market: shuffle ? shuffleReturns(bars, { seed: 0 }) : bars,
    about: shuffle
      ? 'A synthetic market with its returns shuffled, so that no edge is left.'
      : 'A synthetic market with a planted edge: each return leans towards the one two bars before.',
  };
}

function demoUniverse(shuffle: boolean): Demo {
  const edge = shuffle ? undefined : ({ kind: 'trend', strength: 0.03 } as const);
  return {
    market: syntheticUniverse({ instruments: 20, bars: 4000, seed: 0, staggered: true, edge }),
    about: `Twenty synthetic instruments that share a common factor, ${shuffle ? 'without any edge' : 'each with a slow trend too weak to prove alone'}.`,
  };
}

function modelLine({ model, backtest, verdict }: PipelineResult): string {
  const mark = verdict === 'rejected' ? ', marked rejected' : '';
  if (model) return `${model.name} version ${model.version}, in ${model.stage}${mark}`;
  const holdout = backtest ? '' : 'the holdout is unspent; ';
  return `none (${holdout}--keep-going registers a rejected strategy)`;
}

function describe(result: PipelineResult): void {
  const { validation, backtest } = result;
  printVerdict(result);
  printMetrics([
    ['Walk-forward', validation.metrics],
    ['  buy-and-hold', validation.buyAndHold],
    ['  same sizing, long', validation.portfolio?.benchmark],
    ['Holdout', backtest?.metrics],
    ['  buy-and-hold', backtest?.buyAndHold],
    ['  same sizing, long', backtest?.portfolio?.benchmark],
  ]);
  printLearners(result.search, validation.insight);
  print(
    table([
      ['Learner', result.learner],
      ['Parameters', describeParams(result.bestParams)],
      ['Model', modelLine(result)],
      ['Report', join(result.runDir, 'report.html')],
    ]),
  );
  if (result.verdict === 'rejected' && result.settings.strategy === POLICY) {
    print(
      '\n--strategy auto also tries trend rules, linear models and trees, which can see slower edges. Its trials add to these.',
    );
  }
}

async function runAndPrint(context: Context, options: PipelineOptions): Promise<void> {
  const result = await runPipeline(options);
  for (const warning of result.warnings) warn(warning);
  context.result(result, () => describe(result));
  exitOnReject(context, result);
}

export async function run(context: Context, paths: string[]): Promise<void> {
  await runAndPrint(context, pipelineOptions(context, await readMarket(context, paths), paths));
}

export async function demo(
  context: Context<{ shuffle?: boolean; universe?: boolean }>,
): Promise<void> {
  const { shuffle = false, universe } = context.flags;
  const { market, about } = (universe ? demoUniverse : demoBars)(shuffle);
  notify(about);
  const name = `demo${universe ? '-universe' : ''}${shuffle ? '-shuffled' : ''}`;
  const options = pipelineOptions(context, market, [name]);
  const costs = { ...DEMO_COSTS, ...options.costs };
  notify(`Each fill pays a fee of ${costs.fee} and slippage of ${costs.slippage}.`);
  await runAndPrint(context, { ...options, costs, promote: options.promote ?? true });
}
