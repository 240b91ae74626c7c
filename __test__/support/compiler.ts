import { join } from 'node:path';
import ts from 'typescript';
import { root } from './index.js';

/** Those of a strict project that has installed the package. */
const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  lib: ['lib.es2023.d.ts'],
  module: ts.ModuleKind.Preserve,
  moduleDetection: ts.ModuleDetectionKind.Force,
  types: ['node'],
  typeRoots: [join(root, 'node_modules', '@types')],
  paths: { 'axon-quant': [join(root, 'index.d.ts')] },
  strict: true,
  skipLibCheck: true,
  noEmit: true,
};

/** Parsing the standard library is most of a small program's cost. */
const parsed = new Map<string, ts.SourceFile | undefined>();

/** A program of files that exist only in memory, given by name. */
export function compile(sources: Record<string, string>, options: ts.CompilerOptions = {}) {
  const host = ts.createCompilerHost(OPTIONS, true);
  const fromDisk = host.getSourceFile;
  host.getSourceFile = (name, version) => {
    if (Object.hasOwn(sources, name))
      return ts.createSourceFile(name, sources[name]!, version, true);
    if (!parsed.has(name)) parsed.set(name, fromDisk(name, version));
    return parsed.get(name);
  };
  return ts.createProgram(Object.keys(sources), { ...OPTIONS, ...options }, host);
}
