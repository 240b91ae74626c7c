import type { Option } from 'commander';
import { flag, numberFlag, pairsFlag, registryFlag } from '../flags.js';
import type { CommandSpec } from './spec.js';

type RegistryHandlers = typeof import('../commands/registry.js');

function registryCommand(
  usage: `${keyof RegistryHandlers} ${string}`,
  about: string,
  example: string,
  flags: Option[] = [],
): CommandSpec {
  const name = usage.split(' ')[0] as keyof RegistryHandlers;
  return {
    usage,
    about,
    flags: [...flags, registryFlag],
    examples: [`registry ${name} ${example}`],
    load: async () => (await import('../commands/registry.js'))[name],
  };
}

const reasonFlag = flag('--reason <text>', 'why, for the history');

export const REGISTRY_COMMANDS: CommandSpec[] = [
  registryCommand('register <name> <file...>', 'add a version, in staging', 'btc model.zip', [
    flag('--description <text>', 'what this version is'),
    pairsFlag('--tag <name=value>', 'a label; repeatable', String),
    pairsFlag('--metric <name=value>', 'a measured figure; repeatable'),
    pairsFlag('--param <name=value>', 'a hyperparameter; repeatable'),
    flag('--data-hash <hash>', 'the data that it was trained on'),
    flag('--git-commit <commit>', 'the code that made it'),
    numberFlag('--max-file-bytes <bytes>', 'the largest file accepted (default: 1 GiB)'),
  ]),
  registryCommand('promote <name> <version>', 'put a version in production', 'btc 2', [
    flag('--force', 'promote a version that the gate rejected'),
    reasonFlag,
  ]),
  registryCommand('archive <name> <version>', 'retire a version', 'btc 1', [reasonFlag]),
  registryCommand('rollback <name>', 'return to the version in production before', 'btc', [
    reasonFlag,
  ]),
  registryCommand('list [name]', "list a model's versions, or all models", 'btc', [
    flag('--stage <stage>', 'only this stage').choices(['staging', 'production', 'archived']),
    pairsFlag('--tag <name=value>', 'only versions with this label; repeatable', String),
  ]),
  registryCommand('history <name>', 'show every stage of every version, with its times', 'btc'),
  registryCommand(
    'download <name> <version> <dest>',
    "save a version's files, checked against their SHA-256",
    'btc 2 model.zip',
    [flag('--file <name>', 'only this one of its files')],
  ),
  registryCommand(
    'show <name> [version]',
    'show a version (default: production, else the latest)',
    'btc 2',
    [flag('--at <time>', 'the version that was in production at this time')],
  ),
  registryCommand('compare <name> <version> <other>', 'set two versions side by side', 'btc 1 2'),
  registryCommand('verify [name]', 'check every log entry and file of the store', 'btc'),
];
