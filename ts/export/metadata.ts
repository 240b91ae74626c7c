import { createHash } from 'node:crypto';
import type { Contents } from './contents.js';

/**
 * The entries that every export carries. The checksum covers the manifest and `content`, which is
 * all that decides how the file acts: ONNX and safetensors would not notice a changed byte.
 * The reader is crates/axon-inference/src/formats.
 */
export function metadata(
  { formatVersion, manifest }: Contents,
  content: readonly Uint8Array[],
): Record<string, string> {
  const checksum = createHash('sha256').update(manifest);
  for (const part of content) checksum.update(part);
  return {
    'axon.formatVersion': String(formatVersion),
    'axon.manifest': manifest,
    'axon.checksum': checksum.digest('hex'),
  };
}
