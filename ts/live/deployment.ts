import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { z } from 'zod';
import {
  type Costs,
  type InstrumentOptions,
  loadStrategy,
  type StrategyParams,
  type StrategySource,
} from '../backtest/index.js';
import { isRuleName } from '../backtest/rules.js';
import { AxonError } from '../errors.js';
import { loadModel } from '../inference/index.js';
import type { ModelRegistry, ModelVersion } from '../registry/index.js';
import { parseOptions } from '../support/options.js';

const FORMAT_VERSION = 1;

/** A registered version, ready for the engine. */
export interface Deployment {
  version: number;
  strategy: StrategySource;
  params?: StrategyParams;
  cash?: number;
  costs?: Costs;
  instrument?: InstrumentOptions;
}

const scalars = z.record(z.string(), z.union([z.number(), z.string(), z.boolean(), z.null()]));

/** The engine checks the costs and the instrument. */
const ruleSchema = z.object({
  strategy: z.string(),
  params: scalars.optional(),
  cash: z.number().optional(),
  costs: z.custom<Costs>().optional(),
  instrument: z.custom<InstrumentOptions>().optional(),
});

function parseRule(bytes: Uint8Array, file: string): z.infer<typeof ruleSchema> {
  let json: { formatVersion?: number } | null;
  try {
    json = JSON.parse(new TextDecoder().decode(bytes));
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

async function runScript(
  file: string,
  code: Uint8Array,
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
export async function loadDeployment(
  registry: ModelRegistry,
  { name, version, files }: ModelVersion,
  allowScripts: boolean,
): Promise<Deployment> {
  const bytes = await registry.readArtifact(name, version);
  const main = files[0]?.name ?? '';
  if (!main.endsWith('.json')) {
    const model = await loadModel(bytes);
    const { cash, costs, instrument } = model.manifest.trading ?? {};
    return { version, strategy: model, cash, costs, instrument };
  }
  const { strategy, ...settings } = parseRule(bytes, main);
  if (isRuleName(strategy)) return { version, strategy, ...settings };
  const file = basename(strategy);
  if (!files.some((artifact) => artifact.name === file)) {
    throw new AxonError(
      'INVALID_MODEL',
      `${main} names \`${strategy}\`, which is neither a built-in rule nor a file of this version. Register it too.`,
    );
  }
  if (!allowScripts) {
    throw new AxonError(
      'INVALID_OPTION',
      `This version is a script, ${file}. To run code from the registry, set option allowScripts (--allow-scripts).`,
    );
  }
  const code = await registry.readArtifact(name, version, { file });
  return { version, strategy: await runScript(file, code, settings.params), ...settings };
}
