import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/index.js';

// Their install scripts use the network, for nothing that is needed here, and fail offline.
// `allowScripts` in package.json stops that on a recent npm; older ones go by this mark alone.
test.each(['ccxt', 'onnxruntime-node'])('the lockfile omits `hasInstallScript` of %s', (name) => {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  expect(packages[`node_modules/${name}`].hasInstallScript).toBeUndefined();
});
