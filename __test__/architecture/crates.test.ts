import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parse } from 'smol-toml';
import { describe, expect, it } from 'vitest';
import { version } from '../../ts/version.js';
import { root } from '../support/index.js';

interface Manifest {
  package: { version: unknown };
  workspace: { package: { version: string } };
  dependencies?: object;
  'build-dependencies'?: object;
  target?: Record<string, Manifest>;
}

const manifestOf = (...folder: string[]) =>
  parse(readFileSync(join(root, ...folder, 'Cargo.toml'), 'utf8')) as unknown as Manifest;

const crates = readdirSync(join(root, 'crates'));

/** What a crate's users must compile, directly or through our other crates. */
function dependenciesOf(crate: string): string[] {
  const manifest = manifestOf('crates', crate);
  return [manifest, ...Object.values(manifest.target ?? {})]
    .flatMap((table) => Object.keys({ ...table.dependencies, ...table['build-dependencies'] }))
    .flatMap((name) => [name, ...(crates.includes(name) ? dependenciesOf(name) : [])]);
}

describe('the crates', () => {
  it('keep napi out of the core', () => {
    const usingNapi = crates.filter((crate) =>
      dependenciesOf(crate).some((name) => name.startsWith('napi')),
    );
    expect(usingNapi).toEqual(['axon-node', 'axon-torch']);
  });

  it('run a model without the code that trains it', () => {
    expect(dependenciesOf('axon-inference')).toContain('axon-model');
    expect(dependenciesOf('axon-inference')).not.toContain('axon-rl');
  });

  it("have the package's version", () => {
    expect(manifestOf().workspace.package.version).toBe(version);
    expect(manifestOf('crates', 'axon-torch').package.version).toBe(version);
  });
});
