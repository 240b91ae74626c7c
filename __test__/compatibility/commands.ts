import type { Command, Option } from 'commander';

/** One of each kind of value that a flag might take. */
const SAMPLES = ['7', '-1', '0.5', '1_000', 'text', '1,2', 'name=1', 'a=1,b=2'];

export interface CommandShape {
  /** As in a usage line: `<name>`, `[name]` or `<name...>`. */
  arguments: string[];
  /** Each flag with the values that it takes, or `null` if it takes none. */
  flags: Record<string, string[] | null>;
  requiredFlags: string[];
}

function takes(option: Option, value: string) {
  try {
    option.parseArg?.(value, undefined);
    return true;
  } catch {
    return false;
  }
}

function valuesOf(option: Option) {
  if (!option.required && !option.optional) return null;
  // A flag that takes a list would swallow the arguments that scripts put after its value.
  if (option.variadic) return ['...'];
  return option.argChoices ?? SAMPLES.filter((value) => takes(option, value));
}

/** Every command under `command`, by its full name. */
export function shapesOf(command: Command, parent = ''): Record<string, CommandShape> {
  const name = `${parent} ${command.name()}`.trim();
  const shape: CommandShape = {
    arguments: command.registeredArguments.map((argument) => {
      const text = argument.name() + (argument.variadic ? '...' : '');
      return argument.required ? `<${text}>` : `[${text}]`;
    }),
    flags: Object.fromEntries(
      command.options.flatMap((option) =>
        [option.short, option.long].filter(Boolean).map((flag) => [flag, valuesOf(option)]),
      ),
    ),
    requiredFlags: command.options.filter(({ mandatory }) => mandatory).map(({ long }) => long!),
  };
  return Object.assign({ [name]: shape }, ...command.commands.map((sub) => shapesOf(sub, name)));
}

const isRequired = (argument: string) => argument.startsWith('<');
const isList = (argument: string) => argument.includes('...');

function argumentBreaks(before: string[], after: string[]) {
  const kept = before.flatMap((old, index) => {
    const now = after[index];
    if (!now) return [`${old} is gone`];
    const narrowed = (isRequired(now) && !isRequired(old)) || (isList(old) && !isList(now));
    return narrowed ? [`${old} is now ${now}`] : [];
  });
  const added = after.slice(before.length).filter(isRequired);
  return [...kept, ...added.map((argument) => `${argument} is new and required`)];
}

function flagBreaks(before: CommandShape, after: CommandShape) {
  const kept = Object.entries(before.flags).flatMap(([flag, values]) => {
    const now = after.flags[flag];
    if (now === undefined) return [`${flag} is gone`];
    if (!values || !now) return values === now ? [] : [`${flag} has gained or lost its value`];
    const refused = values.filter((value) => !now.includes(value));
    return refused.length > 0 ? [`${flag} no longer takes ${refused.join(' ')}`] : [];
  });
  const added = after.requiredFlags.filter((flag) => !before.requiredFlags.includes(flag));
  return [...kept, ...added.map((flag) => `${flag} is now required`)];
}

/** What would break a script, were the commands `before` replaced by `after`. */
export function breakingChanges(
  before: Record<string, CommandShape>,
  after: Record<string, CommandShape>,
): string[] {
  return Object.entries(before).flatMap(([name, old]) => {
    const now = after[name];
    if (!now) return [`${name} is gone`];
    const breaks = [...argumentBreaks(old.arguments, now.arguments), ...flagBreaks(old, now)];
    return breaks.map((text) => `${name} ${text}`);
  });
}
