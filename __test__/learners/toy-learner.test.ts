import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { type Bars, openRegistry, runPipeline } from '../../ts/index.js';
import { LEARNERS } from '../../ts/learners/catalogue.js';
import type { Learner } from '../../ts/learners/learner.js';
import { tinyRun, withEdge } from '../pipeline/support.js';

/** Learns whether a bar tends to go the way of the one before. */
const toy: Learner = {
  space: { size: { type: 'uniform', low: 0.2, high: 0.6 } },
  takesSeed: false,
  check: async () => undefined,
  async fit({ market, train, params }) {
    const { open, close } = market as Bars;
    let agreement = 0;
    for (let row = train.start + 1; row < train.end; row++) {
      agreement += Math.sign((close[row]! - open[row]!) * (close[row - 1]! - open[row - 1]!));
    }
    const lean = Math.sign(agreement) * (Number(params.size) || 0.5);
    return {
      summary: `a lean of ${lean}`,
      tradable: async () => ({
        strategy: {
          onBar: (bar, context) => context.setTarget(lean * Math.sign(bar.close - bar.open)),
        },
      }),
      async save(folder) {
        await folder.write('toy.json', { lean });
        const files = ['toy.json'];
        return { files, exports: [], weightsSha256: null, summary: 'toy.json', warnings: [] };
      },
    };
  },
};

test('a learner that no step has heard of goes through all seven', async () => {
  LEARNERS.set('toy', () => toy);
  onTestFinished(() => void LEARNERS.delete('toy'));
  const steps: Record<string, string> = {};
  const options = tinyRun({
    ...{ data: withEdge, strategy: 'toy', name: 'toy', promote: true },
    onEvent: (event) => {
      if (event.type === 'step') steps[event.step] = event.summary;
    },
  });
  const run = await runPipeline(options);

  expect(Object.keys(steps)).toEqual(run.steps);
  expect(run.steps).toHaveLength(7);
  expect(steps).toMatchObject({ train: 'a lean of 0.5', export: 'toy.json' });
  expect(run).toMatchObject({ verdict: 'passed', model: { version: 1, stage: 'production' } });
  expect(run.search.trials).toHaveLength(3);
  const stored = await openRegistry(join(options.home!, 'registry')).readArtifact('toy', 1);
  expect(JSON.parse(Buffer.from(stored).toString()).lean).toBe(run.bestParams.size);
  expect(readFileSync(join(run.runDir, 'report.html'), 'utf8')).toContain('Passed');
});
