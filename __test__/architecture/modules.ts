import { readdirSync, readFileSync } from 'node:fs';
import { join, sep } from 'node:path';
import { root } from '../support/index.js';

export interface Module {
  /** Below `ts/`, with forward slashes. */
  path: string;
  source: string;
}

export const modules: Module[] = readdirSync(join(root, 'ts'), {
  recursive: true,
  encoding: 'utf8',
})
  .filter((path) => path.endsWith('.ts'))
  .map((path) => ({
    path: path.replaceAll(sep, '/'),
    source: readFileSync(join(root, 'ts', path), 'utf8'),
  }));
