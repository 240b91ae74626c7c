import { Command, type Option } from 'commander';
import { version } from '../version.js';
import { COMMANDS, type CommandSpec, REGISTRY_COMMANDS } from './command-table.js';
import { interruption } from './exit.js';
import { commonFlags, harmlessFlags } from './flags.js';
import { withoutPasswords } from './output.js';
import { refuseToOverwrite } from './overwrite.js';

function addCommand(parent: Command, spec: CommandSpec): void {
  const command = parent.command(spec.usage).description(spec.about);
  const flags: Option[] = [...(spec.flags ?? []), ...commonFlags];
  for (const option of flags) command.addOption(option);
  for (const option of harmlessFlags) {
    if (!flags.some(({ long }) => long === option.long)) command.addOption(option);
  }
  const examples = spec.examples.map((example) => `  axon ${example}`).join('\n');
  command.addHelpText('after', `\nExample:\n${examples}`);
  command.action(async () => {
    refuseToOverwrite(command.processedArgs, command.opts());
    // Loaded only now, so that help and mistyped commands answer without the core.
    const [{ createContext }, handler] = await Promise.all([import('./context.js'), spec.load()]);
    const context = await createContext(command.optsWithGlobals(), {
      signal: interruption(),
      ignoresConfig: spec.ignoresConfig,
    });
    await (handler as (...args: unknown[]) => unknown)(context, ...command.processedArgs);
  });
}

export function createProgram(): Command {
  const program = new Command('axon')
    .description('From a price file to a validated, deployed trading model.')
    .version(version, '-V, --version')
    .option('--debug', 'show the stack trace of an error')
    .enablePositionalOptions()
    .configureHelp({ subcommandTerm: (command) => command.name() })
    .showHelpAfterError('Add --help for usage and examples.')
    .configureOutput({ outputError: (text, write) => write(withoutPasswords(text)) })
    .exitOverride()
    .addHelpText('after', '\nExample:\n  axon demo\n  axon run prices.csv');
  for (const spec of COMMANDS) addCommand(program, spec);

  const registry = program
    .command('registry')
    .description('keep, compare, promote and roll back model versions')
    .addHelpText('after', '\nExample:\n  axon registry list btc\n  axon registry promote btc 2');
  for (const spec of REGISTRY_COMMANDS) addCommand(registry, spec);
  return program;
}
