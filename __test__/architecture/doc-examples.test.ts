// The examples in doc comments are what an editor shows, so they compile as a user's program would.
import ts from 'typescript';
import { describe, expect, it } from 'vitest';
import { compile } from '../support/compiler.js';
import { type Module, modules } from './modules.js';

const MAIN_CLASSES = [
  'BacktestEngine',
  'Bars',
  'InferenceEngine',
  'Model',
  'ModelRegistry',
  'OrderBook',
  'PPO',
  'TradingEnv',
];

interface Example {
  place: string;
  /** The name of the class whose comment holds it, if any. */
  owner: string | undefined;
  /** Missing unless the example is a fenced block of TypeScript. */
  code: string | undefined;
}

function examplesOf({ path, source }: Module): Example[] {
  return [...source.matchAll(/\/\*\*.*?\*\/(?:\s*export class (\w+))?/gs)].flatMap((comment) => {
    const line = source.slice(0, comment.index).split('\n').length;
    const [, ...examples] = comment[0].replace(/^ *\* ?/gm, '').split(/@example\b/);
    return examples.map((text, index) => ({
      place: `ts/${path}:${line}, example ${index + 1}`,
      owner: comment[1],
      code: /^```(?:ts|typescript)\n(.*?)^```/ms.exec(text)?.[1],
    }));
  });
}

function faultsOf(examples: Example[]) {
  const files = examples.map(({ code }, index) => [`example-${index}.ts`, code ?? ''] as const);
  const program = compile(Object.fromEntries(files));
  return examples.flatMap(({ place, code }, index) => {
    if (!code?.includes("from 'axon-quant'")) {
      return [`${place}: give a fenced ts block that imports from 'axon-quant'`];
    }
    const file = program.getSourceFile(files[index]![0]);
    return [...program.getSyntacticDiagnostics(file), ...program.getSemanticDiagnostics(file)].map(
      ({ messageText }) => `${place}: ${ts.flattenDiagnosticMessageText(messageText, ' ')}`,
    );
  });
}

describe('the examples in doc comments', () => {
  const examples = modules.flatMap(examplesOf);

  it('compile against the published types', () => {
    expect(faultsOf(examples)).toEqual([]);
  });

  it('cover the main classes', () => {
    const owners = examples.map(({ owner }) => owner);
    expect(MAIN_CLASSES.filter((name) => !owners.includes(name))).toEqual([]);
  });

  it.each([
    [/no exported member 'Candles'/, ['```ts', "import { Candles } from 'axon-quant';", '```']],
    [/Expected 1 arg/, ['```ts', "import { Bars } from 'axon-quant';", 'Bars.from();', '```']],
    [/give a fenced ts block/, ['Bars.from([]);']],
  ])('are caught with %s', (fault, lines) => {
    const source = `${['/**', '@example', ...lines].join('\n * ')}\n */\nexport class A {}`;
    expect(faultsOf(examplesOf({ path: 'a.ts', source }))).toEqual([expect.stringMatching(fault)]);
  });
});
