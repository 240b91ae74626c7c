import { AxonError } from '../errors.js';
import { writeAtomic } from '../support/files.js';
import { suggest } from '../support/nearest.js';
import { parseOptions } from '../support/options.js';
import * as schemas from './arguments.js';
import { checkSources, loadArtifact, storeArtifact } from './artifacts.js';
import { compareVersions, type VersionComparison } from './compare.js';
import { fileOf, planDownload } from './download.js';
import type { Change } from './entry.js';
import { listModelFolders, ModelLog } from './log.js';
import { checkModelName, folderOf } from './names.js';
import type { ModelState } from './state.js';
import type { RegistryStorage } from './storage.js';
import type {
  Artifact,
  ArtifactSource,
  ModelStage,
  ModelSummary,
  ModelVersion,
  RegisterOptions,
  StagePeriod,
  VersionFilter,
  VersionSelector,
} from './types.js';
import { type RegistryCheck, verifyModels } from './verify.js';

function select(
  { name, versions, production }: ModelState,
  selector: VersionSelector,
): ModelVersion {
  if (selector === 'production') {
    if (production) return production;
    throw new AxonError('NOT_FOUND', `${name} has no version in production. Promote one first.`);
  }
  if (selector !== 'latest' && !Number.isInteger(selector)) {
    throw new AxonError(
      'INVALID_OPTION',
      `${typeof selector === 'string' ? `"${selector}"` : String(selector)} is not a version. Give a whole number, "latest" or "production".`,
    );
  }
  const found = versions[(selector === 'latest' ? versions.length : selector) - 1];
  if (found) return found;
  const known =
    versions.length === 1 ? 'only version is 1' : `versions are 1 to ${versions.length}`;
  throw new AxonError('NOT_FOUND', `${name} has no version ${selector}. Its ${known}.`);
}

/**
 * Numbered versions of named models, and the stage of each. Any number of processes may use one
 * store at once, and may be killed at any moment: a call that returned has happened, whole.
 *
 * @example
 * ```ts
 * import { openRegistry } from 'axon-quant';
 *
 * const registry = openRegistry('.axon/registry');
 * const { version } = await registry.register('btc', 'model.zip');
 * await registry.transitionStage('btc', version, 'production');
 * console.log(await registry.getProduction('btc'));
 * ```
 */
export class ModelRegistry {
  readonly storage: RegistryStorage;
  readonly #logs = new Map<string, ModelLog>();

  constructor(storage: RegistryStorage) {
    if (typeof storage?.putIfAbsent !== 'function') {
      throw new AxonError(
        'INVALID_OPTION',
        'ModelRegistry: give a LocalStorage or an S3Storage, or use openRegistry(location).',
      );
    }
    this.storage = storage;
  }

  /** Adds the next version of `name`, in staging. The first file is its main one. */
  async register(
    name: string,
    files: ArtifactSource | readonly ArtifactSource[],
    options: RegisterOptions = {},
  ): Promise<ModelVersion> {
    const model = checkModelName(name);
    const given = parseOptions(schemas.registerArguments, { files: [files].flat() }, 'register');
    const { maxFileBytes, ...details } = parseOptions(schemas.registerOptions, options, 'register');
    await checkSources(given.files, maxFileBytes);

    // Files go first, so that no entry ever names one that is not there.
    const [main, ...others] = given.files;
    const stored: [Artifact, ...Artifact[]] = [await storeArtifact(this.storage, main)];
    for (const other of others) stored.push(await storeArtifact(this.storage, other));

    let version = 0;
    const state = await this.#log(folderOf(model)).append(model, (before) => {
      const next = before.versions.length + 1;
      const change = { action: 'register', version: next, files: stored, ...details } as const;
      version = before.repeatOf(change)?.version ?? next;
      return version === next ? change : null;
    });
    return select(state, version);
  }

  /**
   * Moves a version to a stage. Promotion archives the incumbent in the same atomic step, and needs
   * `force` for a version that the gate rejected.
   */
  async transitionStage(
    name: string,
    version: VersionSelector,
    stage: ModelStage,
    options: { force?: boolean; reason?: string } = {},
  ): Promise<ModelVersion> {
    parseOptions(schemas.transitionArguments, { stage }, 'transitionStage');
    const { force, reason } = parseOptions(schemas.transitionOptions, options, 'transitionStage');
    // Resolved once: losing a race must not turn the call against a rival's newer version.
    const { name: model, version: number } = await this.getVersion(name, version);
    const state = await this.#log(folderOf(model)).append(model, (before): Change | null => {
      const target = select(before, number);
      if (target.stage === stage) return null;
      if (stage === 'production' && target.verdict === 'rejected' && !force) {
        throw new AxonError(
          'INVALID_STATE',
          `Version ${number} of ${model} was rejected by the gate. To promote it anyway, pass --force (in code, force: true).`,
        );
      }
      return { action: 'transition', version: number, stage, reason };
    });
    return select(state, number);
  }

  /**
   * Returns production to the version that the last promotion displaced, and archives the present
   * one. Repeating it walks further back, never to a version that was rolled back from.
   */
  async rollback(name: string, options: { reason?: string } = {}): Promise<ModelVersion> {
    const { reason } = parseOptions(schemas.rollbackOptions, options, 'rollback');
    const { name: model, production: seen } = await this.#existing(name);
    const state = await this.#log(folderOf(model)).append(model, (before): Change => {
      // Two people who react to one bad version want one step back, not two.
      if (before.production?.version !== seen?.version) {
        throw new AxonError(
          'INVALID_STATE',
          `Someone else changed the production version of ${model} just now, to ${before.production?.version ?? 'none'}. Roll back again if that is still wanted.`,
        );
      }
      if (!before.rollbackTarget) {
        throw new AxonError(
          'INVALID_STATE',
          `${model} has no earlier production version to roll back to. Promote the version you want, or archive the present one.`,
        );
      }
      return { action: 'rollback', version: before.rollbackTarget.version, reason };
    });
    return select(state, 'production');
  }

  /**
   * The version in production now, or `at` a past time (a date, ISO 8601 or epoch milliseconds).
   * Null if there is none, as for a name that was never registered.
   */
  async getProduction(
    name: string,
    options: { at?: Date | string | number } = {},
  ): Promise<ModelVersion | null> {
    const { at } = parseOptions(schemas.productionOptions, options, 'getProduction');
    const state = await this.#log(folderOf(checkModelName(name))).read();
    if (!state || at === undefined) return state?.production ?? null;
    const period = state.history.find(
      ({ stage, from, until }) =>
        stage === 'production' && Date.parse(from) <= at && (!until || at < Date.parse(until)),
    );
    return period ? select(state, period.version) : null;
  }

  /** One version. Rejects with `NOT_FOUND` if there is no such model or version. */
  async getVersion(name: string, version: VersionSelector): Promise<ModelVersion> {
    return select(await this.#existing(name), version);
  }

  /** Every model, by name. */
  async listModels(): Promise<ModelSummary[]> {
    const models: ModelSummary[] = [];
    for (const folder of await listModelFolders(this.storage)) {
      const state = await this.#log(folder).read();
      const lastChange = state?.history.at(-1);
      if (!state || !lastChange) continue;
      models.push({
        name: state.name,
        latest: state.versions.length,
        production: state.production?.version ?? null,
        updatedAt: lastChange.from,
      });
    }
    return models.sort((a, b) => (a.name < b.name ? -1 : 1));
  }

  /** The versions of a model that match `filter`, oldest first. */
  async listVersions(name: string, filter: VersionFilter = {}): Promise<ModelVersion[]> {
    const conditions = parseOptions(schemas.filterOptions, filter, 'listVersions');
    const { versions } = await this.#existing(name);
    return versions.filter((version) => schemas.matches(version, conditions));
  }

  /** Every stage that every version has been in, with its times, oldest first. */
  async history(name: string): Promise<StagePeriod[]> {
    return (await this.#existing(name)).history;
  }

  /** The bytes of a version's main file, or of the named `file`, checked against their SHA-256. */
  async readArtifact(
    name: string,
    version: VersionSelector,
    options: { file?: string } = {},
  ): Promise<Uint8Array> {
    const { file } = parseOptions(schemas.fileOptions, options, 'readArtifact');
    return loadArtifact(this.storage, fileOf(await this.getVersion(name, version), file));
  }

  /**
   * Writes a version's files into a folder, or one of them to a file: `file` if given, else the one
   * with the destination's name or extension, else the main one. All are checked before any is written.
   */
  async downloadArtifact(
    name: string,
    version: VersionSelector,
    destination: string,
    options: { file?: string } = {},
  ): Promise<ModelVersion & { paths: string[] }> {
    parseOptions(schemas.downloadArguments, { destination }, 'downloadArtifact');
    const { file } = parseOptions(schemas.fileOptions, options, 'downloadArtifact');
    const found = await this.getVersion(name, version);
    const checked: { path: string; content: Uint8Array }[] = [];
    for (const { artifact, path } of await planDownload(found, destination, file)) {
      checked.push({ path, content: await loadArtifact(this.storage, artifact) });
    }
    for (const { path, content } of checked) await writeAtomic(path, content);
    return { ...found, paths: checked.map(({ path }) => path) };
  }

  /** How version `b` differs from version `a`. */
  async compare(name: string, a: VersionSelector, b: VersionSelector): Promise<VersionComparison> {
    const state = await this.#existing(name);
    return compareVersions(select(state, a), select(state, b));
  }

  /** Reads every entry and hashes every file of one model, or of all, and reports the damage. */
  async verify(name?: string): Promise<RegistryCheck> {
    if (name === undefined) return verifyModels(this.storage, await listModelFolders(this.storage));
    const check = await verifyModels(this.storage, [folderOf(checkModelName(name))]);
    if (check.models === 0) throw await this.#unknownModel(name);
    return check;
  }

  #log(folder: string): ModelLog {
    const log = this.#logs.get(folder) ?? new ModelLog(this.storage, folder);
    this.#logs.set(folder, log);
    return log;
  }

  async #existing(name: string): Promise<ModelState> {
    const state = await this.#log(folderOf(checkModelName(name))).read();
    if (!state) throw await this.#unknownModel(name);
    return state;
  }

  async #unknownModel(name: string): Promise<AxonError> {
    // Damage to another model must not hide the answer about this one.
    const names = (await this.listModels().catch(() => [])).map((model) => model.name);
    const remedy =
      names.length > 0 ? suggest(name, names) : 'Register it first, or check the location.';
    return new AxonError('NOT_FOUND', `${this.storage.location} has no model ${name}. ${remedy}`);
  }
}
