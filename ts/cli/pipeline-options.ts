import type { Market } from '../data/index.js';
import { LEARNERS } from '../learners/catalogue.js';
import type { PipelineEvent, PipelineOptions, StepName } from '../pipeline/index.js';
import { defaultName } from '../pipeline/run.js';
import type { Context } from './context.js';
import { dieOnInterruption } from './exit.js';
import { notify } from './output.js';
import { Progress } from './progress.js';
import { settingsOptions } from './settings.js';

const STEPS: StepName[] = ['data', 'train', 'search', 'validate', 'backtest', 'export', 'register'];

function labelOf(step: StepName): string {
  return `[${STEPS.indexOf(step) + 1}/${STEPS.length}] ${step.padEnd(8)}`;
}

function eventPrinter(): (event: PipelineEvent) => void {
  const progress = new Progress();
  return (event) => {
    if (event.type === 'progress') progress.update(labelOf(event.step), event.fraction);
    else if (event.type === 'step') notify(`${labelOf(event.step)} ${event.summary}`);
    else notify(event.message, 'dim');
  };
}

function quoted(argument: string): string {
  return /^[\w@%+=:,./-]+$/.test(argument) ? argument : `'${argument.replaceAll("'", "'\\''")}'`;
}

/** The command as a POSIX shell takes it. A Redis URL may hold a password, and changes no result. */
function commandLine(): string {
  const args = process.argv.slice(2);
  const kept = args.filter(
    (arg, index) => !/^--redis(=|$)/.test(arg) && args[index - 1] !== '--redis',
  );
  return ['axon', ...kept].map(quoted).join(' ');
}

/** To be called before the pipeline is given `strategy`. */
export function prepareForStrategy(strategy: string | undefined): void {
  if (strategy !== undefined && !LEARNERS.has(strategy)) dieOnInterruption();
}

export function pipelineOptions(
  context: Context,
  market: Market,
  paths: string[],
): PipelineOptions {
  const { config, home, registry, redis, signal } = context;
  const { threads, keepGoing, promote } = config;
  prepareForStrategy(config.strategy);
  const name =
    config.name ??
    defaultName(market, paths.length === 1 && paths[0] !== '-' ? paths[0] : undefined);
  return {
    ...settingsOptions(config),
    ...{ data: market, name, home, registry, redis, threads, keepGoing, promote, signal },
    command: commandLine(),
    onEvent: eventPrinter(),
  };
}
