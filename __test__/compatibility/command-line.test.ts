// A script written against release 1 keeps running. Never regenerate `fixtures/release-1`.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Command, Option } from 'commander';
import { describe, expect, it } from 'vitest';
import { readConfig } from '../../ts/cli/config.js';
import { EXIT } from '../../ts/cli/exit.js';
import { flag, numberFlag } from '../../ts/cli/flags.js';
import { createProgram } from '../../ts/cli/program.js';
import { fixture, scratch } from '../support/index.js';
import { breakingChanges, shapesOf } from './commands.js';

const released = (name: string) => JSON.parse(readFileSync(fixture('release-1', name), 'utf8'));

/** The settings that a config file may not hold. A key is a dotted path, with values to try. */
async function refusedSettings(settings: Record<string, unknown[]>) {
  const path = join(scratch(), 'axon.json');
  const refused: string[] = [];
  for (const [key, values] of Object.entries(settings)) {
    for (const value of values) {
      const config = key.split('.').reduceRight((inner, name) => ({ [name]: inner }), value);
      writeFileSync(path, JSON.stringify(config));
      await readConfig(path).catch(() => refused.push(`${key} = ${JSON.stringify(value)}`));
    }
  }
  return refused;
}

describe('the command line of release 1', () => {
  it('keeps every command, argument and flag', () => {
    expect(breakingChanges(released('commands.json'), shapesOf(createProgram()))).toEqual([]);
  });

  it('keeps every config key, over its whole range', async () => {
    expect(await refusedSettings(released('config-keys.json'))).toEqual([]);
  });

  it('keeps its exit codes', () => {
    expect(EXIT).toMatchObject({ done: 0, failed: 1, badInput: 2, rejected: 3 });
  });
});

describe('the guard', () => {
  function shape(usage: string, ...options: Option[]) {
    const program = new Command('axon');
    const command = program.command(usage);
    for (const option of options) command.addOption(option);
    return shapesOf(program);
  }
  const to = flag('--to <time>', '');
  const oneOf = (...choices: string[]) => flag('--to <time>', '').choices(choices);
  const before = shape('run [data...]', to);

  it.each([
    ['axon run is gone', shape('start [data...]', to)],
    ['axon run [data...] is gone', shape('run', to)],
    ['axon run [data...] is now [data]', shape('run [data]', to)],
    ['axon run [data...] is now <data...>', shape('run <data...>', to)],
    ['axon run --to is gone', shape('run [data...]')],
    ['axon run --to has gained or lost its value', shape('run [data...]', flag('--to', ''))],
    ['axon run --to no longer takes text', shape('run [data...]', numberFlag('--to <time>', ''))],
    ['axon run --to no longer takes 7', shape('run [data...]', flag('--to <time...>', ''))],
    [
      'axon run --key is now required',
      shape('run [data...]', to, new Option('--key <key>').makeOptionMandatory()),
    ],
  ])('sees that %s', (expected, after) => {
    expect(breakingChanges(before, after)).toEqual([expect.stringContaining(expected)]);
  });

  it('sees a lost choice, and allows a new one', () => {
    const [few, more] = [shape('run', oneOf('a')), shape('run', oneOf('a', 'b'))];
    expect(breakingChanges(more, few)).toEqual(['axon run --to no longer takes b']);
    expect(breakingChanges(few, more)).toEqual([]);
  });

  it('allows a new flag, and an argument that widens', () => {
    expect(breakingChanges(shape('run <data>'), before)).toEqual([]);
  });

  it('sees a config key that is gone, and a range that has narrowed', async () => {
    expect(await refusedSettings({ 'search.gone': [1], holdout: [0.5, 2] })).toEqual([
      'search.gone = 1',
      'holdout = 2',
    ]);
  });
});
