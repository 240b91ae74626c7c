import type { Model } from '../model/index.js';

/** A tensor of little-endian float32. */
export interface Weights {
  name: string;
  shape: number[];
  bytes: Uint8Array;
}

/** What every export holds, and all that AXON reads back from one. */
export interface Contents {
  /** That of the manifest. */
  formatVersion: number;
  /** The core's own JSON: its 64-bit integers would not survive `JSON.parse`. */
  manifest: string;
  tensors: Weights[];
}

export function contentsOf(model: Model): Contents {
  return {
    formatVersion: model.manifest.formatVersion,
    manifest: model.handle.manifest(),
    tensors: model.tensors().map(({ name, shape, data }) => ({
      name,
      shape,
      bytes: new Uint8Array(data.buffer, data.byteOffset, data.byteLength),
    })),
  };
}
