import { existsSync, readFileSync, truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { unzipSync, zipSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { encode } from '../../ts/export/encode.js';
import { networkOf } from '../../ts/export/network.js';
import { encodeOnnx } from '../../ts/export/onnx.js';
import * as pickle from '../../ts/export/pickle.js';
import { createInferenceEngine, loadModel, predictBars } from '../../ts/index.js';
import { fixture, scratch } from '../support/index.js';
import { BACKENDS, bars, FORMATS, failure, MODELS, needBackend } from './support.js';

async function bytesOf(format: 'zip' | (typeof FORMATS)[number]) {
  const model = await MODELS.discrete();
  return Buffer.from(format === 'zip' ? model.toBytes() : await encode(model, format));
}

function rezipped(zip: Uint8Array, name: string, change: (entry: Buffer) => Uint8Array) {
  const entries = unzipSync(zip);
  return zipSync({ ...entries, [name]: change(Buffer.from(entries[name]!)) });
}

describe.for(['zip', ...FORMATS] as const)('a %s file', (format) => {
  it('is recognised by its content, whatever its name', async () => {
    const path = join(scratch(), 'modèle 1.bin');
    writeFileSync(path, await bytesOf(format));
    const [model, copy] = [await MODELS.discrete(), await loadModel(path)];
    expect(copy.weightsSha256).toBe(model.weightsSha256);
    expect(copy.manifest).toEqual(model.manifest);
  });

  it.for(BACKENDS)(
    'is refused by %s when cut short or when a weight changed',
    async (backend, context) => {
      needBackend(context, backend);
      const bytes = await bytesOf(format);
      const weights = networkOf(await MODELS.discrete()).tensors[0]!.bytes;
      const changed = Buffer.from(bytes);
      changed[bytes.indexOf(weights)]! ^= 1;
      const path = join(scratch(), 'damaged');
      for (const damaged of [
        changed,
        bytes.subarray(0, -1),
        bytes.subarray(0, bytes.length >> 1),
      ]) {
        writeFileSync(path, damaged);
        await expect(createInferenceEngine(path, { backend })).rejects.toThrow(
          failure('INVALID_MODEL', /damaged: The model .*damaged/),
        );
      }
    },
  );
});

describe('loadModel', () => {
  it('still opens a trading export of release 0.1, which acts from raw bars', async () => {
    const decisions = predictBars(await loadModel(fixture('export', 'trading.onnx')), bars);
    expect(decisions).toHaveLength(bars.length - 31);
    expect(new Set(decisions.map(({ targetWeight }) => targetWeight)).size).toBeGreaterThan(1);
  });

  it.for([
    ['', /The file is empty/],
    ['time,close\n2020-01-01,1\n', /not a model. Give a model.zip/],
    ['version https://git-lfs.github.com/spec/v1\noid sha256:00\n', /git lfs pull/],
  ] as const)('says what %j is', async ([text, message]) => {
    await expect(loadModel(Buffer.from(text))).rejects.toThrow(failure('INVALID_MODEL', message));
  });

  it('names a missing file, a folder and a zip of something else', async () => {
    const folder = scratch();
    await expect(loadModel(join(folder, 'none.zip'))).rejects.toThrow(
      failure('NOT_FOUND', /none.zip/),
    );
    await expect(loadModel(folder)).rejects.toThrow(failure('INVALID_OPTION', /is a folder/));
    await expect(loadModel(zipSync({ 'prices.csv': Buffer.from('1') }))).rejects.toThrow(
      failure('INVALID_MODEL', /holds no model/),
    );
  });

  it.for(BACKENDS)(
    'refuses a newer manifest and a newer export on %s',
    async (backend, context) => {
      needBackend(context, backend);
      const network = networkOf(await MODELS.linear());
      const manifest = JSON.stringify({ formatVersion: 3 });
      const newerExport = rezipped(await bytesOf('pt'), 'policy/extra/axon.formatVersion', () =>
        Buffer.from('3'),
      );
      for (const bytes of [await encodeOnnx({ ...network, manifest }), newerExport]) {
        await expect(createInferenceEngine(bytes, { backend })).rejects.toThrow(
          failure('UNSUPPORTED_VERSION', /version 3.*Upgrade/),
        );
      }
    },
  );

  it('refuses more than 1 GiB without reading it', async () => {
    const path = join(scratch(), 'sparse.zip');
    writeFileSync(path, '');
    truncateSync(path, 2 ** 30 + 1);
    await expect(loadModel(path)).rejects.toThrow(
      failure('LIMIT_EXCEEDED', /1073741824 bytes.*maxModelBytes/),
    );
  });

  it('applies a limit of its own to the unpacked size', async () => {
    const zip = readFileSync(fixture('reference', 'sb3-discrete.zip'));
    const padded = rezipped(zip, 'data', (data) => Buffer.concat([data, Buffer.alloc(1e6, ' ')]));
    expect(padded.length).toBeLessThan(1e5);
    await expect(loadModel(padded, { maxModelBytes: 1e5 })).rejects.toThrow(
      failure('LIMIT_EXCEEDED', /100000 bytes/),
    );
    expect((await loadModel(padded, { maxModelBytes: 2e6 })).observationSize).toBe(7);
  });

  it('makes no call that a pickle asks for', async () => {
    const marker = join(scratch(), 'marker');
    const createsMarker = pickle.call(
      pickle.global('io', 'open'),
      pickle.text(marker),
      pickle.text('w'),
    );
    const zip = rezipped(
      readFileSync(fixture('reference', 'sb3-discrete.zip')),
      'policy.pth',
      (weights) => rezipped(weights, 'archive/data.pkl', () => pickle.file(createsMarker)),
    );
    await expect(loadModel(zip)).rejects.toThrow(failure('INVALID_MODEL', /not a float32 tensor/));
    expect(existsSync(marker)).toBe(false);
  });
});
