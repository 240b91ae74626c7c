import { readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import {
  backtest,
  loadUniverse,
  predictWeights,
  ruleModel,
  runPipeline,
  syntheticUniverse,
  type Universe,
} from '../../ts/index.js';
import { axon, scratch } from '../support/index.js';

/** A working folder that holds the closes as one long table, `long.csv`. */
function project(universe: Universe, names = universe.symbols) {
  const cwd = scratch();
  const rows = universe.symbols.flatMap((symbol, index) =>
    Array.from(universe.get(symbol), ({ time, close }) => [time, names[index], close].join()),
  );
  writeFileSync(join(cwd, 'long.csv'), ['time,symbol,close', ...rows, ''].join('\n'));
  return cwd;
}

describe('axon data --out', () => {
  const universe = syntheticUniverse({ instruments: 4, bars: 60 });
  const names = ['BTC/USDT', 'BTC-USDT', '../UP', 'CON'];

  test.for(['csv', 'parquet', 'arrow'])('saves a universe as %s, unchanged', async (format) => {
    const cwd = project(universe, names);
    const { hash } = axon(['data', 'long.csv', '--out', 'new', '--format', format, '--json'], {
      cwd,
    }).json();
    expect(readdirSync(cwd).sort()).toEqual(['long.csv', 'new']);
    expect(readdirSync(join(cwd, 'new'))).toHaveLength(4);
    const saved = await loadUniverse(join(cwd, 'new'));
    expect([saved.symbols, saved.hash]).toEqual([names.toSorted(), hash]);
  });

  test.for([
    ['.', /is not empty/],
    ['all.parquet', /Give --out all --format parquet/],
  ] as const)('refuses %s, and writes nothing', ([out, message]) => {
    const cwd = project(universe);
    const { status, stderr } = axon(['data', 'long.csv', '--out', out], { cwd });
    expect([status, stderr]).toEqual([2, expect.stringMatching(message)]);
    expect(readdirSync(cwd)).toEqual(['long.csv']);
  });
});

describe('a leverage limit that holds volatility far below its target', () => {
  const calm = syntheticUniverse({ instruments: 6, bars: 900, volatility: 0.002 });
  const WARNING = /against a target of 10.0%: the leverage limit of 1 held/;

  test('is a warning of a backtest', () => {
    const cwd = project(calm);
    const warnings = (...flags: string[]) =>
      axon(['backtest', 'long.csv', '--strategy', 'trend', '--json', ...flags], { cwd })
        .json()
        .warnings.join();
    expect(warnings()).toMatch(WARNING);
    expect(warnings('--max-leverage', '20')).not.toContain('leverage limit');
  });

  test('is a warning of a run', async () => {
    const run = await runPipeline({
      data: calm,
      strategy: 'trend',
      trials: 1,
      folds: 2,
      home: scratch(),
    });
    expect(run.warnings.join()).toMatch(WARNING);
  });
});

test('backtest --start warms up on the earlier bars, and too short a history is a warning', async () => {
  const cwd = project(syntheticUniverse({ instruments: 4, bars: 400 }));
  const bars = await loadUniverse(join(cwd, 'long.csv'));
  const { finalNav } = await backtest({ bars, strategy: 'trend', start: 366 });
  const run = (...flags: string[]) =>
    axon(['backtest', 'long.csv', '--strategy', 'trend', '--json', ...flags], { cwd });
  expect(run('--start', '1981').json()).toMatchObject({ finalNav });
  expect(run('--start', '1990-05').stderr).toContain('after the last bar');
  const { warnings } = predictWeights(ruleModel('trend'), bars.slice(366));
  expect(warnings.join()).toContain('look back 252 bars, and the data has 34');
});

test('a backtest of a learner says that it must be trained', () => {
  const cwd = project(syntheticUniverse({ instruments: 2, bars: 60 }));
  axon(['init'], { cwd });
  expect(axon(['backtest', 'long.csv'], { cwd }).stderr).toContain('Say what to trade');
  const { stderr } = axon(['backtest', 'long.csv', '--strategy', 'trees'], { cwd });
  expect(stderr).toContain('trees must be trained first');
});
