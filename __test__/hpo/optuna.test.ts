import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { test } from 'vitest';
import { createStudy, type StudyDirection } from '../../ts/index.js';
import { fixture, python, scratch } from '../support/index.js';
import { mixed } from './support.js';

const STATES = { complete: 'COMPLETE', pruned: 'PRUNED', failed: 'FAIL', running: '', waiting: '' };

test.for<{ directions: StudyDirection[] }>([
  { directions: ['minimize'] },
  { directions: ['maximize', 'minimize'] },
])(
  'Optuna continues our study, and we continue after it: $directions',
  { timeout: 120_000 },
  async ({ directions }, context) => {
    const { expect } = context;
    const interpreter = python(context);
    const journal = join(scratch(), 'study.log');
    const study = await createStudy({ space: mixed, directions, journal });
    const interrupt = new AbortController();
    const ours = study.optimize(
      ({ number, params, report, setAttribute }) => {
        const values = [params.x, params.rate].slice(0, directions.length);
        setAttribute('note', { text: 'naïve', number });
        report(1, values);
        if (number === 14) interrupt.abort();
        if (number === 2 || number === 14) throw new Error('diverged');
        return number % 5 === 3 ? 'pruned' : values;
      },
      { signal: interrupt.signal },
    );
    await expect(ours).rejects.toMatchObject({ code: 'ABORTED' });
    const interrupted = study.trials[14]!;

    const script = fixture('hpo', 'continue_study.py');
    const theirs = JSON.parse(execFileSync(interpreter, [script, journal], { encoding: 'utf8' }));
    await study.refresh();
    expect(theirs.trials).toHaveLength(16);
    expect(theirs.trials).toMatchObject(
      study.trials.slice(0, 16).map(({ number, state, params, values, attributes }) => ({
        number,
        state: STATES[state],
        params,
        attributes,
        values: state === 'complete' ? values : null,
      })),
    );
    expect(theirs.trials[3].steps).toEqual(directions.length === 1 ? [1] : []);
    expect(theirs.front).toEqual(study.front.map(({ number }) => number));
    expect(study.trials[14]).toMatchObject({ state: 'complete', params: interrupted.params });

    const queued = await study.ask();
    expect(queued).toMatchObject({ number: 16, params: { x: 0.25, kind: null } });
    expect(Object.keys(queued.params)).toEqual(Object.keys(mixed));
  },
);
