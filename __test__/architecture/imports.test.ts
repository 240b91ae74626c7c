import { readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { root } from '../support/index.js';
import { type Module, modules } from './modules.js';

/** From the top down. A module may import from its own layer and from those below. */
const LAYERS = [
  ['cli'],
  ['index'],
  ['pipeline', 'live'],
  ['report', 'jobs'],
  ['gate', 'learners'],
  ['runs'],
  ['hpo', 'export', 'registry'],
  [
    'data',
    'features',
    'model',
    'env',
    'rl',
    'learn',
    'backtest',
    'walk-forward',
    'inference',
    'fetch',
  ],
  ['native'],
  ['support', 'errors', 'version'],
];

const areaOf = (path: string) => path.split(/[/.]/)[0]!;
const layerOf = (path: string) => LAYERS.findIndex((areas) => areas.includes(areaOf(path)));

const specifiersOf = (source: string) =>
  ts.preProcessFile(source, true, true).importedFiles.map(({ fileName }) => fileName);

function wrongImports(path: string, source: string) {
  return specifiersOf(source).filter((specifier) => {
    if (specifier === '#binding') return areaOf(path) !== 'native';
    if (!specifier.startsWith('.') || specifier.endsWith('/package.json')) return false;
    return layerOf(posix.join(posix.dirname(path), specifier)) < layerOf(path);
  });
}

/** The two neighbours, at any depth, between which an import from `path` of `target` runs. */
function crossing(path: string, target: string) {
  const [from, to] = [path.split('/'), target.split('/')];
  const depth = from.findIndex((name, index) => name !== to[index]);
  // A folder's own files may use its subfolders and be used by them.
  if (depth < 0 || (depth > 0 && (from.length === depth + 1 || to.length === depth + 1))) return [];
  const nameOf = (parts: string[]) =>
    parts
      .slice(0, depth + 1)
      .join('/')
      .replace(/\.[jt]s$/, '');
  return [{ from: nameOf(from), to: nameOf(to), path }];
}

/** Each circle among folders, as the imports that close it. Types and lazy imports count. */
function circles(among: Module[]) {
  const edges = among.flatMap(({ path, source }) =>
    specifiersOf(source)
      .filter((specifier) => specifier.startsWith('.'))
      .flatMap((specifier) => crossing(path, posix.join(posix.dirname(path), specifier))),
  );
  const found: string[] = [];
  const visited = new Set<string>();
  function visit(folder: string, trail: typeof edges) {
    const start = trail.findIndex(({ from }) => from === folder);
    if (start >= 0)
      found.push(
        trail
          .slice(start)
          .map(({ path, to }) => `${path} -> ${to}`)
          .join(', '),
      );
    if (visited.has(folder)) return;
    visited.add(folder);
    for (const edge of edges.filter(({ from }) => from === folder))
      visit(edge.to, [...trail, edge]);
  }
  for (const { from } of edges) visit(from, []);
  return found;
}

describe('imports', () => {
  it('know the layer of every module', () => {
    expect(modules.map(({ path }) => path).filter((path) => layerOf(path) < 0)).toEqual([]);
  });

  it('point one way', () => {
    const wrong = modules.flatMap(({ path, source }) =>
      wrongImports(path, source).map((specifier) => `ts/${path} imports ${specifier}`),
    );
    expect(wrong).toEqual([]);
  });

  it.each([
    `import { runPipeline } from '../pipeline/index.js';`,
    `import type { Study } from '../hpo/index.js';`,
    `export { AxonError } from '../index.js';`,
    `const main = await import('../cli/main.js');`,
    `import binding from '#binding';`,
  ])('are caught when a facade holds %s', (source) => {
    expect(wrongImports('data/bars.ts', source)).toHaveLength(1);
  });

  it('form no circle between folders', () => {
    expect(circles(modules)).toEqual([]);
  });

  it.each([
    `import { b } from '../b/index.js';`,
    `import type { B } from '../b/index.js';`,
    `export type { B } from '../b/index.js';`,
    `type B = import('../b/index.js').B;`,
    `const b = await import('../b/deep/index.js');`,
  ])('are caught in a circle that %s closes', (source) => {
    const circle = [
      { path: 'a/x.ts', source },
      { path: 'b/y.ts', source: `import '../c/z.js';` },
      { path: 'c/z.ts', source: `import '../a/x.js';` },
    ];
    expect(circles(circle)).toEqual(['a/x.ts -> b, b/y.ts -> c, c/z.ts -> a']);
    expect(circles(circle.slice(1))).toEqual([]);
    expect(
      circles(circle.map(({ path, source }) => ({ path: `in/${path}`, source }))),
    ).toHaveLength(1);
  });

  it('use every runtime dependency', () => {
    const { dependencies } = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
    const unused = Object.keys(dependencies).filter(
      (name) => !modules.some(({ source }) => new RegExp(`'${name}['/]`).test(source)),
    );
    expect(unused).toEqual([]);
  });
});
