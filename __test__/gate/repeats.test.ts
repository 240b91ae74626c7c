import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { openRegistry } from '../../ts/index.js';
import { scratch } from '../support/index.js';
import { runModule, withEdge } from './support.js';

test("a module's work is reused only while it decides as it did", async () => {
  const home = scratch();
  const file = join(home, 'setting.json');
  const preamble = `import { readFileSync } from 'node:fs';
const { sign } = JSON.parse(readFileSync(${JSON.stringify(file)}, 'utf8'));`;
  const runWith = (sign: number) => {
    writeFileSync(file, JSON.stringify({ sign }));
    return runModule(withEdge(), 'sign * move(2)', { home, preamble });
  };
  const first = await runWith(1);
  expect(first.verdict).toBe('passed');
  const changed = await runWith(-1);
  expect(changed).toMatchObject({ verdict: 'rejected', validation: { earlierTrials: 1 } });
  expect(changed.id).not.toBe(first.id);
  expect(await runWith(1)).toMatchObject({ id: first.id, model: { version: 1 } });
});

test('a rollback stays when the run is repeated, or another run finds the same strategy', async () => {
  const home = scratch();
  const registry = openRegistry(join(home, 'registry'));
  const notices: string[] = [];
  const promote = async (weight: number, seed = 0) => {
    await runModule(withEdge(), 'move(2)', {
      ...{ home, weight, seed, name: 'desk', promote: true },
      onEvent: (event) => event.type === 'notice' && notices.push(event.message),
    });
    return (await registry.getProduction('desk'))?.version;
  };
  expect([await promote(0.1), await promote(0.2)]).toEqual([1, 2]);
  await registry.rollback('desk');
  expect([await promote(0.2), await promote(0.2, 1)]).toEqual([1, 1]);
  expect(notices.at(-1)).toMatch(/version 2, the same strategy, was rolled back.*registry promote/);

  // Promoting it by hand lifts the bar, and being replaced sets none.
  await registry.transitionStage('desk', 2, 'production');
  expect(await promote(0.1)).toBe(1);
});
