// A program written against release 1 keeps compiling. Never regenerate `fixtures/release-1`.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import * as library from '../../ts/index.js';
import { fixture, root } from '../support/index.js';
import { breakingChanges } from './declarations.js';

const released = readFileSync(fixture('release-1', 'index.d.ts'), 'utf8');

describe('the library of release 1', () => {
  it('keeps every name, member and type', () => {
    expect(breakingChanges(released, readFileSync(join(root, 'index.d.ts'), 'utf8'))).toEqual([]);
  });

  it('keeps every export at run time', () => {
    const kinds = Object.entries(library).map(([name, value]) => [name, typeof value]);
    const exported = JSON.parse(readFileSync(fixture('release-1', 'exports.json'), 'utf8'));
    expect(Object.fromEntries(kinds)).toMatchObject(exported);
  });
});

/** The breaks that one edit of release 1's declarations would cause. */
function breaksOf(text: string | RegExp, replacement: string) {
  const edited = released.replace(text, replacement);
  expect(edited).not.toBe(released);
  // No edit touches Node's types, which would take most of the time.
  return breakingChanges(released, edited, { types: [] });
}

describe('the guard', () => {
  it.each<[string, string | RegExp, string]>([
    ['simdPath is gone', 'function simdPath', 'function vectorPath'],
    ['Quote is gone', 'export interface Quote', 'interface Quote'],
    ['OrderBook.startAuction is gone', 'startAuction(): void;', ''],
    ['OrderBook.restore is gone', 'static restore', 'restore'],
    ['LocalStorage can no longer be called', 'constructor(folder', 'private constructor(folder'],
    ['loadBars(options).sheet is gone', 'sheet?: string;', ''],
    ['backtest(options).costs.flatFee is gone', 'flatFee?: number;', ''],
    ['backtest().fillLog.liquidity is gone', "liquidity: 'maker' | 'taker';", ''],
    ['OrderBook.depth(levels) is gone', /depth\(levels\?: number\)/g, 'depth()'],
    [
      'loadBars(paths) has lost readonly string[]',
      'paths: string | readonly string[]',
      'paths: string',
    ],
    ['loadBars(options).dateOrder has lost "ymd"', " | 'ymd'", ''],
    ['loadBars(options).sheet has lost undefined', 'sheet?: string', 'sheet: string'],
    ['loadBars(options).tab is new and required', 'sheet?: string;', '$& tab: string;'],
    [
      'openRegistry(key) is new and required',
      'location: string)',
      'location: string, key: string)',
    ],
    ['openRegistry(location) was string, and is "a"', 'location: string)', "location: 'a')"],
    ['exportModel(source) has lost Model', 'source: Model | string, o', 'source: string, o'],
    ['OrderBook.cancel() may now be null', 'cancel(id: number): boolean', '$& | null'],
    ['simdPath() has lost "neon"', " | 'neon'", ''],
    [
      'ModelRegistry(storage).drop is new and required',
      'interface RegistryStorage {',
      '$& drop(): void;',
    ],
    ['paperTrade(options).onDecision(decision).changed is gone', 'changed: boolean;', ''],
    ['paperTrade(options).onEvent(event).attempt is gone', 'attempt: number;', ''],
    ['computeIndicator().histogram is gone', 'histogram: Value;', ''],
    ['createStudy<Space>[key].log is gone', 'readonly log?: boolean;', ''],
  ])('sees that %s', (expected, text, replacement) => {
    expect(breaksOf(text, replacement)).toContain(expected);
  });

  it.each<[string, string, string]>([
    ['a new option', 'sheet?: string;', '$& tab?: string;'],
    ['a wider input', 'data: Bars | string;', 'data: Bars | string | URL;'],
    ['a wider container', 'extra?: string[];', 'extra?: Iterable<string>;'],
    ['a new optional parameter', 'location: string)', 'location: string, key?: string)'],
    ['a new overload', 'cancel(id: number): boolean;', 'cancel(ids: number[]): number; $&'],
    ['a new method', 'startAuction(): void;', '$& halt(): void;'],
    ['a new hook', 'interface Strategy {', '$& onOpen?(): void;'],
    ['a new member of a result', 'interface RunStatistics {', '$& dividends: number;'],
    ['a new string in a result', " | 'liquidated'", "$& | 'halted'"],
    ['a new kind of event', 'type PaperEvent = ', "$&{ type: 'late'; message: string } | "],
    ['a result that is no longer null', 'buyAndHold: Metrics | null', 'buyAndHold: Metrics'],
  ])('allows %s', (_, text, replacement) => {
    expect(breaksOf(text, replacement)).toEqual([]);
  });
});
