// Bundles ts/ into dist/. `import`, `require` and the command line all enter through one bundle,
// so that a process holds one `AxonError` class and one `Bars` class however it was started.
import { readFileSync, writeFileSync } from 'node:fs';
import { build } from 'esbuild';
import './bundle-report.js';

const forNode = {
  bundle: true,
  platform: 'node',
  target: 'node20',
  packages: 'external',
  external: ['#*'],
  logLevel: 'warning',
};

/** Installed whole, these would be a quarter of the package. Each is still loaded on first use. */
const VENDORED = ['zod', 'protobufjs'];

for (const name of VENDORED) {
  // protobufjs brings `long`, whose notice is one of the legal comments that esbuild keeps.
  const licence = readFileSync(`node_modules/${name}/LICENSE`, 'utf8');
  await build({
    ...forNode,
    packages: 'bundle',
    format: 'cjs',
    entryPoints: [name],
    outfile: `dist/vendor/${name}.cjs`,
    banner: { js: `/*! ${name}\n${licence}*/` },
  });
}

const fromVendor = {
  name: 'vendor',
  setup({ onResolve }) {
    const filter = new RegExp(`^(${VENDORED.join('|')})$`);
    onResolve({ filter }, ({ path }) => ({ path: `./vendor/${path}.cjs`, external: true }));
  },
};

async function exportedNames() {
  const { metafile } = await build({
    ...forNode,
    format: 'esm',
    entryPoints: ['ts/index.ts'],
    outfile: 'index.js',
    metafile: true,
    write: false,
  });
  return metafile.outputs['index.js'].exports;
}

await build({
  ...forNode,
  format: 'cjs',
  stdin: {
    // A module runs when it is first required, so `axon --help` leaves the library unloaded.
    contents: `exports.library = () => require('./ts/index.ts');
               exports.commandLine = () => require('./ts/cli/main.ts');`,
    resolveDir: '.',
  },
  outfile: 'dist/axon.cjs',
  plugins: [fromVendor],
  define: { 'import.meta.url': 'importMetaUrl' },
  banner: {
    js: `'use strict';\nconst importMetaUrl = require('node:url').pathToFileURL(__filename).href;`,
  },
});

const names = (await exportedNames()).join(', ');

writeFileSync('dist/index.cjs', `module.exports = require('./axon.cjs').library();\n`);
writeFileSync(
  'dist/index.js',
  `import axon from './index.cjs';\n\nexport const { ${names} } = axon;\n`,
);
writeFileSync('dist/cli.cjs', `#!/usr/bin/env node\nrequire('./axon.cjs').commandLine();\n`, {
  mode: 0o755,
});
