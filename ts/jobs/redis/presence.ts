import type { RedisLink } from './link.js';

type Role = 'workers' | 'coordinator';

/**
 * Who is connected. Each process subscribes to a channel, so Redis forgets it the moment it dies,
 * with no heartbeat and no key. Releases see each other through these names: never change them.
 */
export class Presence {
  readonly #link: RedisLink;

  constructor(link: RedisLink) {
    this.#link = link;
  }

  /** Workers go by their release's version, coordinators by their id. */
  async join(role: Role, name: string, onMessage?: (message: string) => void): Promise<void> {
    if (onMessage) this.#link.subscriber.on('message', (_, message: string) => onMessage(message));
    await this.#link.subscriber.subscribe(this.#channel(role, name));
  }

  async leave(): Promise<void> {
    await this.#link.subscriber.unsubscribe();
  }

  async count(role: Role, name: string): Promise<number> {
    const [, count] = await this.#link.commands.pubsub('NUMSUB', this.#channel(role, name));
    return Number(count);
  }

  async names(role: Role): Promise<string[]> {
    const channels = await this.#link.commands.pubsub('CHANNELS', this.#channel(role, '*'));
    return channels.map((channel) => String(channel).slice(this.#channel(role, '').length));
  }

  async tellWorkers(version: string, verb: 'withdraw' | 'refuse', what: string): Promise<void> {
    await this.#link.commands.publish(this.#channel('workers', version), `${verb} ${what}`);
  }

  /** Channels, unlike keys, are shared by all the databases of a server. */
  #channel(role: Role, name: string): string {
    return `axon:${this.#link.db}:${role}:${name}`;
  }
}
