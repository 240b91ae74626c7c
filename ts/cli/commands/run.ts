import { join } from 'node:path';
import { shuffleReturns, syntheticBars } from '../../features/index.js';
import { type PipelineOptions, type PipelineResult, runPipeline } from '../../pipeline/index.js';
import type { Context } from '../context.js';
import { readBars } from '../inputs.js';
import { notify, print, table, warn } from '../output.js';
import { pipelineOptions } from '../pipeline-options.js';
import { describeParams, exitOnReject, printMetrics, printVerdict } from '../summaries.js';

/** The market and costs at which the gate's power is measured. */
const DEMO_MARKET = { bars: 10_000, edge: 'momentum', strength: 0.15, seed: 0 } as const;
const DEMO_COSTS = { fee: 0.0001, slippage: 0 };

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
    ['Holdout', backtest?.metrics],
    ['  buy-and-hold', backtest?.buyAndHold],
  ]);
  print(
    table([
      ['Parameters', describeParams(result.bestParams)],
      ['Model', modelLine(result)],
      ['Report', join(result.runDir, 'report.html')],
    ]),
  );
}

async function runAndPrint(context: Context, options: PipelineOptions): Promise<void> {
  const result = await runPipeline(options);
  for (const warning of result.warnings) warn(warning);
  context.result(result, () => describe(result));
  exitOnReject(context, result);
}

export async function run(context: Context, paths: string[]): Promise<void> {
  await runAndPrint(context, pipelineOptions(context, await readBars(context, paths), paths));
}

export async function demo(context: Context<{ shuffle?: boolean }>): Promise<void> {
  const { shuffle } = context.flags;
  const market = syntheticBars(DEMO_MARKET);
  const bars = shuffle ? shuffleReturns(market, { seed: DEMO_MARKET.seed }) : market;
  notify(
    shuffle
      ? 'A synthetic market with its returns shuffled, so that no edge is left.'
      : 'A synthetic market with a planted edge: each return leans towards the one before.',
  );
  const options = pipelineOptions(context, bars, [shuffle ? 'demo-shuffled' : 'demo']);
  const costs = { ...DEMO_COSTS, ...options.costs };
  notify(`Each fill pays a fee of ${costs.fee} and slippage of ${costs.slippage}.`);
  await runAndPrint(context, { ...options, costs, promote: options.promote ?? true });
}
