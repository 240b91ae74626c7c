// The manual's links lead somewhere, and the commands, flags and imports that it names exist.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { createProgram } from '../../ts/cli/program.js';
import * as library from '../../ts/index.js';
import { shapesOf } from '../compatibility/commands.js';
import { root } from '../support/index.js';

const pages = ['.', 'docs'].flatMap((folder) =>
  readdirSync(join(root, folder))
    .filter((name) => name.endsWith('.md'))
    .map((name) => join(folder, name)),
);
const read = (page: string) => readFileSync(join(root, page), 'utf8');
const found = (text: string, pattern: RegExp) =>
  [...text.matchAll(pattern)].map((match) => match[1]!);

/** As GitHub makes them from the headings. */
const anchorsOf = (page: string) =>
  found(read(page), /^#+ (.*)$/gm).map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link within the project leads to a file, and to a heading of it', () => {
  const broken = pages.flatMap((page) =>
    found(read(page), /\]\((?!https?:)([^)\s]+)\)/g).flatMap((link) => {
      const [file, anchor] = link.split('#');
      const target = file ? join(dirname(page), file) : page;
      const isThere =
        existsSync(join(root, target)) && (!anchor || anchorsOf(target).includes(anchor));
      return isThere ? [] : [`${page}: ${link}`];
    }),
  );
  expect(broken).toEqual([]);
});

test('every command that is shown exists, and takes its flags', () => {
  const commands = shapesOf(createProgram());
  const lines = pages.flatMap((page) => found(read(page), /(?:^|`|npx )(axon [a-z][^`#\n]*)/gm));
  const wrong = lines.filter((line) => {
    const words = line.trim().split(/\s+/);
    const command = commands[words.slice(0, 3).join(' ')] ?? commands[words.slice(0, 2).join(' ')];
    const flags = words.filter((word) => word.startsWith('--') && word !== '--help');
    return !command || flags.some((flag) => !(flag in command.flags));
  });
  expect(lines.length).toBeGreaterThan(50);
  expect(wrong).toEqual([]);
});

test('every value that an example imports is exported', () => {
  const names = pages
    .flatMap((page) => found(read(page), /import \{([^}]*)\} from 'axon-quant'/g))
    .flatMap((list) => list.split(',').map((name) => name.trim()))
    .filter((name) => name && !name.startsWith('type '));
  expect(names.length).toBeGreaterThan(50);
  expect(names.filter((name) => !(name in library))).toEqual([]);
});
