import type { Contents } from './contents.js';
import { metadata } from './metadata.js';

/** The header's length, the header as JSON, then the tensors end to end. */
export function encodeSafetensors(contents: Contents): Uint8Array {
  const { tensors } = contents;
  const content = tensors.map(({ bytes }) => bytes);
  const header: Record<string, unknown> = {
    __metadata__: { format: 'pt', ...metadata(contents, content) },
  };
  let offset = 0;
  for (const { name, shape, bytes } of tensors) {
    header[name] = { dtype: 'F32', shape, data_offsets: [offset, offset + bytes.length] };
    offset += bytes.length;
  }

  // Spaces pad the header so that readers can map the tensors in place.
  const json = JSON.stringify(header);
  const padded = Buffer.alloc(Math.ceil(Buffer.byteLength(json) / 8) * 8, ' ');
  padded.write(json);
  const length = Buffer.alloc(8);
  length.writeBigUInt64LE(BigInt(padded.length));
  return Buffer.concat([length, padded, ...content]);
}
