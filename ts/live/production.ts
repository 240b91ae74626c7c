import { TIMED_OUT, within } from '../data/stream/wait.js';
import { messageOf } from '../errors.js';
import type { ModelVersion } from '../registry/index.js';
import { type Download, deploy, download } from './deployment.js';
import type { Session } from './session.js';
import type { PaperEvent, SessionOptions } from './types.js';

/** How long after a failure the same version is tried again, in case the cause has passed. */
const RETRY_MS = 30_000;
/** A registry that answers within this is heard before the bar, and a slower one at a later bar. */
const ANSWER_MS = 250;
/** The same for a new version's files, from a registry that has just answered. */
const DOWNLOAD_MS = 1000;

/** What a look found. `production` is undefined if the registry could not be read. */
interface Finding {
  production?: ModelVersion | null;
  files?: Download;
  error?: unknown;
}

interface Look {
  answered: Promise<unknown>;
  finished: Promise<unknown>;
  finding?: Finding;
}

/** Keeps a session on the version that is in production, and never holds it up for long. */
export class ProductionWatch {
  readonly #options: SessionOptions;
  readonly #session: Session;
  #failure: { version: number | undefined; message: string; at: number } | undefined;
  #lookedAt = Number.NEGATIVE_INFINITY;
  #look: Look | undefined;
  /** Whether the registry's last answer was quick. Nothing waits for one that was not. */
  #isPrompt = true;

  constructor(options: SessionOptions, session: Session) {
    this.#options = options;
    this.#session = session;
  }

  /** Between two bars. Whatever goes wrong, the running version stays. */
  async poll(): Promise<void> {
    const { pollSeconds = 0 } = this.#options;
    if (!this.#look && performance.now() - this.#lookedAt >= pollSeconds * 1000) {
      this.#look = this.#begin();
      if (this.#isPrompt && (await within(this.#look.answered, ANSWER_MS)) !== TIMED_OUT) {
        await within(this.#look.finished, DOWNLOAD_MS);
      }
    }
    const finding = this.#look?.finding;
    if (finding) {
      this.#look = undefined;
      await this.#adopt(finding);
    } else if (this.#look && performance.now() - this.#lookedAt > RETRY_MS) {
      this.#fail({ error: 'It has not answered for 30 seconds.' });
    }
  }

  #begin(): Look {
    const { registry, name, allowScripts } = this.#options;
    const began = performance.now();
    this.#lookedAt = began;
    const finding: Finding = {};
    const answered = registry.getProduction(name).then(
      (production) => Object.assign(finding, { production }),
      (error) => Object.assign(finding, { error }),
    );
    const finished = answered.then(async ({ production }) => {
      this.#isPrompt = performance.now() - began < 2 * ANSWER_MS;
      if (production && this.#isWanted(production)) {
        await download(registry, production, allowScripts).then(
          (files) => Object.assign(finding, { files }),
          (error) => Object.assign(finding, { error }),
        );
      }
      look.finding = finding;
    });
    const look: Look = { answered, finished };
    return look;
  }

  #isWanted({ version }: ModelVersion): boolean {
    const failure = this.#failure;
    const hasJustFailed = failure?.version === version && performance.now() - failure.at < RETRY_MS;
    return version !== this.#session.running && !hasJustFailed;
  }

  async #adopt(finding: Finding): Promise<void> {
    const { production, files } = finding;
    const [session, before] = [this.#session, this.#session.version];
    if ('error' in finding) return this.#fail(finding);
    if (production === null && session.running !== null) {
      session.withdraw();
      const { name } = this.#options;
      this.#report(
        'withdrawn',
        `No version of ${name} is in production. Staying flat until one is promoted.`,
      );
    }
    if (this.#failure?.version === undefined) this.#failure = undefined;
    if (!files) return;
    try {
      session.run(await deploy(files));
    } catch (error) {
      return this.#fail({ production, error });
    }
    this.#failure = undefined;
    if (session.version !== before) {
      this.#report('swapped', `Version ${session.version} takes over from version ${before}.`);
    }
  }

  #fail({ production, error }: Finding): void {
    const what = production
      ? `Version ${production.version} failed to load`
      : 'The registry could not be read';
    const message = `${what}, so version ${this.#session.version} goes on. ${messageOf(error)}`;
    if (message !== this.#failure?.message) this.#report('loadFailed', message);
    this.#failure = { version: production?.version, message, at: performance.now() };
  }

  /** At a restart, where nothing can be decided before the registry has answered. */
  async resume(): Promise<void> {
    const look = this.#begin();
    await look.finished;
    await this.#adopt(look.finding ?? {});
  }

  #report(type: Extract<PaperEvent, { version: number }>['type'], message: string): void {
    this.#session.report({ type, version: this.#session.version, message });
  }
}
