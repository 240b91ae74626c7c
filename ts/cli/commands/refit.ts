import { refit } from '../../pipeline/index.js';
import type { Context } from '../context.js';
import { readMarket } from '../inputs.js';
import { print, warn } from '../output.js';

export async function refitCommand(context: Context, name: string, paths: string[]): Promise<void> {
  const { config, home, registry, signal } = context;
  const data = await readMarket(context, paths);
  const result = await refit({ name, data, home, registry, threads: config.threads, signal });
  for (const warning of result.warnings) warn(warning);
  context.result(result, () => {
    const { version, stage, verdict, description } = result;
    print(`${name} version ${version}, in ${stage}: ${description}`);
    print(verdict ? `It inherits the verdict "${verdict}".` : 'It has no verdict.');
    if (stage === 'staging' && verdict !== 'rejected')
      print(`To trade it: axon registry promote ${name} ${version}`);
  });
}
