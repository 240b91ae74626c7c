// The tests of stored formats prove nothing once their samples have been written anew.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { fixture } from '../support/index.js';

test.for([1, 2])('the fixtures of release %i are unchanged, byte for byte', (release) => {
  const lines = readFileSync(fixture(`release-${release}`, 'fixtures.sha256'), 'utf8')
    .trim()
    .split('\n');
  const changed = lines.filter((line) => {
    const [sha256, path] = line.split('  ');
    return (
      createHash('sha256')
        .update(readFileSync(fixture(path!)))
        .digest('hex') !== sha256
    );
  });
  expect(lines.length).toBeGreaterThan(0);
  expect(changed).toEqual([]);
});
