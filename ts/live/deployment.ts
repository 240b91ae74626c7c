import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { z } from 'zod';
import { loadStrategy, type StrategyParams, type StrategySource } from '../backtest/index.js';
import { isRuleName } from '../backtest/rules.js';
import { AxonError } from '../errors.js';
import { loadModel } from '../inference/index.js';
import type { Costs, SizingOptions } from '../model/index.js';
import type { ModelRegistry, ModelVersion } from '../registry/index.js';
import { parseOptions } from '../support/options.js';
import type { Terms } from './account.js';
import { type Expectation, expectationOf } from './alarm.js';

const FORMAT_VERSION = 1;

/** What a version knows of the bars that it was tested on. Old versions know little. */
export interface Tested {
  version: number;
  intervalMs?: number;
  symbols: string[];
  /** Those that were no members when its data ended. Undefined if it had no table of members. */
  nonMembers?: string[];
  expectation?: Expectation;
}

/** A registered version, ready for the engine. */
export interface Deployment extends Tested {
  strategy: StrategySource;
  /** A script may remember anything. The others' state follows from the bars and the account. */
  kind: 'model' | 'portfolio' | 'rule' | 'script';
  params?: StrategyParams;
  sizing?: SizingOptions;
  costs?: Costs;
  terms: Terms;
}

/** A version's files, once the registry has handed them over. */
export interface Download {
  registered: ModelVersion;
  main: Uint8Array;
  script?: { file: string; code: Uint8Array };
}

const scalars = z.record(z.string(), z.union([z.number(), z.string(), z.boolean(), z.null()]));
const term = <Key extends keyof Terms>() => z.custom<Terms[Key]>().optional();

const executionSchema = z.object({
  instruments: term<'instruments'>(),
  risk: term<'risk'>(),
  volumeCap: term<'volumeCap'>(),
  impact: term<'impact'>(),
  rebalanceBand: term<'rebalanceBand'>(),
  delistingLoss: term<'delistingLoss'>(),
});

/** The engine checks the costs, the sizing and the terms. */
const ruleSchema = executionSchema.extend({
  strategy: z.string(),
  params: scalars.optional(),
  costs: z.custom<Costs>().optional(),
  sizing: z.custom<SizingOptions>().optional(),
  cash: z.number().optional(),
  instrument: term<'instrument'>(),
});

function parseRule({ registered, main }: Download): z.infer<typeof ruleSchema> | undefined {
  const file = registered.files[0]?.name ?? '';
  if (!file.endsWith('.json')) return undefined;
  let json: { formatVersion?: number } | null;
  try {
    json = JSON.parse(new TextDecoder().decode(main));
  } catch (cause) {
    throw new AxonError(
      'INVALID_MODEL',
      `${file} is not JSON. Register the file that a run wrote.`,
      { cause },
    );
  }
  if ((json?.formatVersion ?? 0) > FORMAT_VERSION) {
    throw new AxonError(
      'UNSUPPORTED_VERSION',
      `${file} has format ${json?.formatVersion}, and this AXON reads up to ${FORMAT_VERSION}. Upgrade AXON.`,
    );
  }
  return parseOptions(ruleSchema, json, file);
}

/** Tags are free text, so one that does not parse says nothing. */
function symbolsIn(tag: string | undefined): string[] | undefined {
  try {
    return z.array(z.string()).parse(JSON.parse(tag ?? ''));
  } catch {
    return undefined;
  }
}

export function testedOn({ version, tags, metrics }: ModelVersion): Tested {
  const [symbols = [], nonMembers] = [symbolsIn(tags.symbols), symbolsIn(tags.nonMembers)];
  const intervalMs = Number(tags.intervalMs) > 0 ? Number(tags.intervalMs) : undefined;
  return { version, intervalMs, symbols, nonMembers, expectation: expectationOf(metrics) };
}

export async function download(
  registry: ModelRegistry,
  registered: ModelVersion,
  allowScripts = false,
): Promise<Download> {
  const { name, version, files } = registered;
  const main = await registry.readArtifact(name, version);
  const strategy = parseRule({ registered, main })?.strategy;
  if (strategy === undefined || isRuleName(strategy)) return { registered, main };
  const file = basename(strategy);
  if (!files.some((artifact) => artifact.name === file)) {
    throw new AxonError(
      'INVALID_MODEL',
      `${files[0]?.name} names \`${strategy}\`, which is neither a built-in rule nor a file of this version. Register it too.`,
    );
  }
  if (!allowScripts) {
    throw new AxonError(
      'INVALID_OPTION',
      `This version is a script, ${file}. To run code from the registry, set option allowScripts (--allow-scripts).`,
    );
  }
  const code = await registry.readArtifact(name, version, { file });
  return { registered, main, script: { file, code } };
}

async function runScript(
  { file, code }: NonNullable<Download['script']>,
  params?: StrategyParams,
): Promise<StrategySource> {
  const folder = await mkdtemp(join(tmpdir(), 'axon-strategy-'));
  try {
    await writeFile(join(folder, file), code);
    return await (await loadStrategy(join(folder, file))).create(params);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Loads a version's main file: a model in any format that `loadModel` reads, or `strategy.json`. */
export async function deploy(files: Download): Promise<Deployment> {
  const tested = testedOn(files.registered);
  const rule = parseRule(files);
  if (rule) {
    const { strategy, params, sizing, costs, ...terms } = rule;
    const settings = { ...tested, params, sizing, costs, terms };
    if (isRuleName(strategy)) return { ...settings, kind: 'rule', strategy };
    const script = files.script as NonNullable<Download['script']>;
    return { ...settings, kind: 'script', strategy: await runScript(script, params) };
  }
  const model = await loadModel(files.main);
  const { trading, portfolio } = model.manifest;
  const { cash, costs, instrument } = portfolio ?? trading ?? {};
  // A model's file does not hold the limits that its run was tested under, and its version does.
  const { tags, hyperparameters } = files.registered;
  const execution = tags.run ? executionSchema.parse(hyperparameters) : {};
  const symbols = portfolio?.symbols ?? (trading?.symbol ? [trading.symbol] : []);
  return {
    ...tested,
    intervalMs: tested.intervalMs ?? portfolio?.interval ?? undefined,
    symbols: tested.symbols.length > 0 ? tested.symbols : symbols,
    kind: portfolio ? 'portfolio' : 'model',
    strategy: model,
    costs: costs ?? undefined,
    terms: { ...execution, cash: cash ?? undefined, instrument: instrument ?? undefined },
  };
}

export async function loadDeployment(
  {
    registry,
    name,
    allowScripts,
  }: { registry: ModelRegistry; name: string; allowScripts?: boolean },
  version: number | 'production',
): Promise<Deployment> {
  return deploy(await download(registry, await registry.getVersion(name, version), allowScripts));
}
