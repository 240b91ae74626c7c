import { type Market, Universe } from '../../data/index.js';
import { predictBars } from '../../env/index.js';
import { AxonError } from '../../errors.js';
import { createInferenceEngine } from '../../export/index.js';
import { type Backend, type InferenceEngine, predictWeights } from '../../inference/index.js';
import { textCell } from '../../report/trades-csv.js';
import { isoTime } from '../../support/format.js';
import type { Context } from '../context.js';
import { readMarket } from '../inputs.js';
import { print, warn } from '../output.js';

function printPolicy(context: Context, engine: InferenceEngine, market: Market): void {
  if (market instanceof Universe) {
    throw new AxonError(
      'INVALID_MODEL',
      "This policy chooses its own weight in one instrument, and the data is a universe. Give one instrument's file, or choose one with --symbol.",
    );
  }
  const decisions = predictBars(engine, market);
  const rows = decisions.map((decision) => ({ ...decision, time: isoTime(decision.time) }));
  context.result(rows, () => {
    const lines = rows.map(({ time, targetWeight, value }) => `${time},${targetWeight},${value}`);
    print(['time,targetWeight,value', ...lines].join('\n'));
  });
}

function printPortfolio(context: Context, engine: InferenceEngine, market: Market): void {
  const { time: times, symbols, weights, warnings } = predictWeights(engine, market);
  for (const warning of warnings) warn(warning);
  const rows = Array.from(times, isoTime).flatMap((time, row) =>
    symbols
      .map((symbol, column) => ({
        time,
        symbol,
        targetWeight: weights[row * symbols.length + column] as number,
      }))
      .filter(({ targetWeight }) => !Number.isNaN(targetWeight)),
  );
  context.result(rows, () => {
    const lines = rows.map((row) => `${row.time},${textCell(row.symbol)},${row.targetWeight}`);
    print(['time,symbol,targetWeight', ...lines].join('\n'));
  });
}

export async function predict(
  context: Context<{ backend?: Backend }>,
  model: string,
  paths: string[],
): Promise<void> {
  const engine = await createInferenceEngine(model, { backend: context.flags.backend });
  const market = await readMarket(context, paths);
  (engine.manifest?.portfolio ? printPortfolio : printPolicy)(context, engine, market);
}
