import { extname } from 'node:path';
import { EXPORT_FORMATS } from '../../export/encode.js';
import { type ExportFormat, exportModel } from '../../export/index.js';
import { loadModel } from '../../inference/index.js';
import type { Context } from '../context.js';
import { print } from '../output.js';
import { refuseToOverwrite } from '../overwrite.js';

export async function exportCommand(
  context: Context<{ format?: ExportFormat; out?: string }>,
  source: string,
): Promise<void> {
  const { out } = context.flags;
  const named = EXPORT_FORMATS.find((format) => extname(out ?? '').toLowerCase() === `.${format}`);
  const format = context.flags.format ?? named ?? 'onnx';
  const path = out ?? `${source.slice(0, source.length - extname(source).length)}.${format}`;
  refuseToOverwrite([source], { out: path });
  const written = await exportModel(await loadModel(source), { format, path });
  context.result({ ...written, format }, () => {
    print(`Wrote ${written.path}, which agrees with the native policy.`);
    print(`SHA-256 ${written.sha256}`);
  });
}
