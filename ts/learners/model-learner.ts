import { existsSync } from 'node:fs';
import { EXPORT_FORMATS } from '../export/encode.js';
import { exportModel } from '../export/index.js';
import { loadModel } from '../inference/index.js';
import { explainModel } from '../learn/index.js';
import type { Model } from '../model/index.js';
import type { RunFolder } from '../runs/run-folder.js';
import type { FitRequest, Learner, SavedStrategy } from './learner.js';

/** A learner whose result is a `Model`, less what all such learners share. */
export interface ModelTraining extends Omit<Learner, 'fit'> {
  train(request: FitRequest): Promise<Model>;
  /** What was trained, in a few words. */
  describe(model: Model): string;
}

export const MODEL_FILE = 'model.zip';

async function saveModel(model: Model, folder: RunFolder): Promise<SavedStrategy> {
  await model.save(folder.path(MODEL_FILE));
  const exports: SavedStrategy['exports'] = [];
  for (const format of EXPORT_FORMATS) {
    const file = `model.${format}`;
    const { sha256 } = await exportModel(model, { format, path: folder.path(file) });
    exports.push({ file, sha256 });
  }
  const exported = exports.map(({ file }) => file);
  return {
    files: [MODEL_FILE, ...exported],
    exports,
    weightsSha256: model.weightsSha256,
    summary: `${exported.join(', ')}; each agrees with the native model`,
    warnings: [],
  };
}

export function modelLearner({ train, describe, ...learner }: ModelTraining): Learner {
  async function trainOnce(request: FitRequest): Promise<Model> {
    const file = request.keep?.modelFile;
    if (file && existsSync(file)) return loadModel(file);
    const model = await train(request);
    if (file) await model.save(file);
    return model;
  }
  return {
    ...learner,
    async fit(request) {
      const model = await trainOnce(request);
      return {
        summary: describe(model),
        model,
        explain:
          model.manifest.portfolio &&
          ((market, { start, end }) => explainModel(model, market, { start, end })),
        tradable: async () => ({ strategy: model }),
        save: (folder) => saveModel(model, folder),
      };
    },
  };
}
