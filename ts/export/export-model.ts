import { extname } from 'node:path';
import { z } from 'zod';
import { AxonError, messageOf } from '../errors.js';
import { loadModel } from '../inference/load-model.js';
import { Model } from '../model/index.js';
import { sha256, writeAtomic } from '../support/files.js';
import { parseOptions } from '../support/options.js';
import { EXPORT_FORMATS, type ExportFormat, encode } from './encode.js';

/** Options of `exportModel`. */
export interface ExportOptions {
  path: string;
  /** The default is the one that `path` ends with. */
  format?: ExportFormat;
}

/** The file that `exportModel` wrote. */
export interface ExportResult {
  path: string;
  sha256: string;
}

const schema = z.strictObject({
  path: z.string().min(1),
  format: z.enum(EXPORT_FORMATS).optional(),
});

function chooseFormat({ path, format }: ExportOptions): ExportFormat {
  const ending = extname(path).toLowerCase();
  const implied = EXPORT_FORMATS.find((name) => ending === `.${name}`);
  const chosen = format ?? implied;
  if (!chosen) {
    throw new AxonError(
      'INVALID_OPTION',
      `${path} does not tell its format. Give option format: ${EXPORT_FORMATS.join(', ')}.`,
    );
  }
  // Above all, an export must not replace the model.zip that it came from.
  if (ending === '.zip' || (implied && implied !== chosen)) {
    throw new AxonError(
      'INVALID_OPTION',
      `${path} is named as another format than ${chosen}. End its name with .${chosen}.`,
    );
  }
  return chosen;
}

/** The core's reader shares no code with the encoders, so it checks them. */
export async function checkExport(bytes: Uint8Array, model: Model): Promise<void> {
  const fault = (cause: string): AxonError =>
    new AxonError('INTERNAL', `The export failed its check: ${cause} Please report it.`);
  const copy = await loadModel(bytes, { maxModelBytes: bytes.length }).catch((error) => {
    throw fault(messageOf(error));
  });
  if (copy.weightsSha256 !== model.weightsSha256) throw fault('Its weights differ.');
  if (copy.handle.manifest() !== model.handle.manifest()) throw fault('Its manifest differs.');
}

/**
 * Writes a model as ONNX, TorchScript or safetensors, with its manifest inside. The file appears
 * only after it has been read back as exactly the same policy.
 */
export async function exportModel(
  source: Model | string,
  options: ExportOptions,
): Promise<ExportResult> {
  const checked = parseOptions(schema, options, 'exportModel');
  const format = chooseFormat(checked);
  const model = source instanceof Model ? source : await loadModel(source);
  const bytes = await encode(model, format);
  await checkExport(bytes, model);
  await writeAtomic(checked.path, bytes);
  return { path: checked.path, sha256: sha256(bytes) };
}
