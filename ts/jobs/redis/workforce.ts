import { AxonError } from '../../errors.js';
import { counted } from '../../support/format.js';
import type { Notify, RedisLink } from './link.js';
import { Presence } from './presence.js';
import { refusal } from './protocol.js';

/** Checks in a row that find only another release's workers, before giving up on the right ones. */
const PATIENCE = 10;

/** Keeps the user told of who is there to do the work. */
export class Workforce {
  readonly #presence: Presence;
  readonly #label: string;
  readonly #version: string;
  readonly #notify: Notify;
  readonly #refusedBy = new Set<string>();
  #size: number | undefined;
  #checksWithOnlyOthers = 0;

  constructor(link: RedisLink, version: string, notify: Notify) {
    this.#presence = new Presence(link);
    this.#label = link.label;
    this.#version = version;
    this.#notify = notify;
  }

  /** Throws once it is plain that every worker refuses this release's jobs. */
  async check(): Promise<void> {
    const size = await this.#presence.count('workers', this.#version);
    if (size !== this.#size) {
      this.#notify(
        size > 0
          ? `${counted(size, 'worker')} on ${this.#label}.`
          : `Waiting for workers. Start one with: axon worker --redis ${this.#label}`,
      );
    }
    this.#size = size;

    const others = (await this.#presence.names('workers')).filter((v) => v !== this.#version);
    for (const other of others.filter((version) => !this.#refusedBy.has(version))) {
      this.#refusedBy.add(other);
      this.#notify(refusal(this.#version, other));
      await this.#presence.tellWorkers(other, 'refuse', this.#version);
    }
    this.#checksWithOnlyOthers = size === 0 && others[0] ? this.#checksWithOnlyOthers + 1 : 0;
    if (others[0] && this.#checksWithOnlyOthers >= PATIENCE) {
      throw new AxonError('UNSUPPORTED_VERSION', refusal(this.#version, others[0]));
    }
  }
}
