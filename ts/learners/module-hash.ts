import { statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { readBytes, sha256 } from '../support/files.js';

const RELATIVE_IMPORT = /\b(?:from|import|require)\s*\(?\s*['"](\.{1,2}\/[^'"\n]*)['"]/g;
const ENDINGS = ['', '.ts', '.js', '.mts', '.mjs', '.json', '/index.ts', '/index.js'];

function fileOf(specifier: string): string | undefined {
  const typed = specifier.replace(/\.([cm]?)js$/, '.$1ts');
  return [...ENDINGS.map((ending) => specifier + ending), typed].find((path) => {
    try {
      return statSync(path).isFile();
    } catch {
      return false;
    }
  });
}

/** Covers a module and the local files it imports, so that editing any of them starts a new run. */
export async function hashModule(path: string): Promise<{ hash: string; importsFiles: boolean }> {
  const files = new Set([resolve(path)]);
  const hashes: string[] = [];
  for (const file of files) {
    const source = await readBytes(file);
    hashes.push(sha256(source));
    for (const [, specifier = ''] of source.toString().matchAll(RELATIVE_IMPORT)) {
      const imported = fileOf(resolve(dirname(file), specifier));
      if (imported) files.add(imported);
    }
  }
  return { hash: sha256(hashes.join()), importsFiles: files.size > 1 };
}
