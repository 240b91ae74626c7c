import { messageOf } from '../errors.js';
import type { ModelVersion } from '../registry/index.js';
import { loadDeployment } from './deployment.js';
import type { Journal } from './journal.js';
import type { Session } from './session.js';
import type { PaperEvent, PaperOptions } from './types.js';

/** How long after a failure the same version is tried again, in case the cause has passed. */
const RETRY_MS = 30_000;

/** Keeps a session on the version that is in production. */
export class ProductionWatch {
  readonly #options: PaperOptions;
  readonly #session: Session;
  readonly #journal: Journal;
  /** Null while nothing is in production; undefined while no version has been started. */
  #running: number | null | undefined;
  #failure: { version: number | undefined; message: string; at: number } | undefined;
  #lookedAt = Number.NEGATIVE_INFINITY;

  constructor(
    options: PaperOptions,
    session: Session,
    journal: Journal,
    running: number | undefined,
  ) {
    this.#options = options;
    this.#session = session;
    this.#journal = journal;
    this.#running = running;
  }

  /** After a restart. If production does not load, the version that was running carries on. */
  async resume(): Promise<void> {
    await this.poll();
    if (this.#running !== undefined) return;
    const { registry, name } = this.#options;
    await this.#run(await registry.getVersion(name, this.#session.version));
  }

  /** Between two bars. Whatever goes wrong, the running version stays. */
  async poll(): Promise<void> {
    const { registry, name, pollSeconds = 0 } = this.#options;
    const now = performance.now();
    if (now - this.#lookedAt < pollSeconds * 1000) return;
    this.#lookedAt = now;
    const before = this.#session.version;
    let production: ModelVersion | null | undefined;
    try {
      production = await registry.getProduction(name);
      if ((production?.version ?? null) === this.#running) return;
      if (
        production &&
        this.#failure?.version === production.version &&
        now - this.#failure.at < RETRY_MS
      )
        return;
      if (production) await this.#run(production);
    } catch (error) {
      const what = production
        ? `Version ${production.version} failed to load`
        : 'The registry could not be read';
      const message = `${what}, so version ${before} goes on. ${messageOf(error)}`;
      if (message !== this.#failure?.message) this.#report('loadFailed', message);
      this.#failure = { version: production?.version, message, at: now };
      return;
    }
    this.#failure = undefined;
    if (!production) {
      this.#session.withdraw();
      this.#running = null;
      this.#report(
        'withdrawn',
        `No version of ${name} is in production. Staying flat until one is promoted.`,
      );
    } else if (production.version !== before) {
      this.#report('swapped', `Version ${production.version} takes over from version ${before}.`);
    }
  }

  async #run(version: ModelVersion): Promise<void> {
    const { registry, allowScripts = false } = this.#options;
    this.#session.run(
      await loadDeployment(registry, version, allowScripts),
      this.#journal.read().bars,
    );
    this.#running = version.version;
  }

  #report(type: Extract<PaperEvent, { version: number }>['type'], message: string): void {
    this.#options.onEvent?.({ type, version: this.#session.version, message });
  }
}
