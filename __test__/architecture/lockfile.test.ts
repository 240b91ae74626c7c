import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { root } from '../support/index.js';

// Its install script downloads CUDA files, which nothing here uses, and fails offline. `allowScripts`
// in package.json stops that on a recent npm; older ones go by this mark alone.
test('the lockfile leaves out the `hasInstallScript` of onnxruntime-node', () => {
  const { packages } = JSON.parse(readFileSync(join(root, 'package-lock.json'), 'utf8'));
  expect(packages['node_modules/onnxruntime-node'].hasInstallScript).toBeUndefined();
});
