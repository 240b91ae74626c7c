import { z } from 'zod';
import { systemCode } from '../errors.js';

const TIMEOUT_MS = 5000;

/** The message names no part of the URL, which is the hook's only secret. */
export const webhookSchema = z.string().refine((url) => {
  const { protocol = '', username = '', password = '' } = URL.canParse(url) ? new URL(url) : {};
  return /^https?:$/.test(protocol) && username + password === '';
}, 'expected an http:// or https:// URL, without a user name');

/** Posts news as JSON, in order, and without making anybody wait. */
export class Webhook {
  readonly #url: string;
  readonly #name: string;
  readonly #warn: (message: string) => void;
  #queue = Promise.resolve();

  constructor(url: string, name: string, warn: (message: string) => void) {
    this.#url = url;
    this.#name = name;
    this.#warn = warn;
  }

  post(news: { type: string; message: string }): void {
    // Chat services show `text`, and would take `<...>` in it for a link or a mention.
    const text = `${this.#name}: ${news.message}`.replaceAll('<', '‹').replaceAll('>', '›');
    const body = JSON.stringify({ name: this.#name, ...news, text });
    // The time runs from now, so that a dead hook cannot hold up the end of a session for long.
    const signal = AbortSignal.timeout(TIMEOUT_MS);
    this.#queue = this.#queue.then(async () => {
      const problem = await this.#send(body, signal);
      if (problem) this.#warn(`The webhook did not take the ${news.type} event: ${problem}.`);
    });
    // A failure of `warn` is for `flush` to raise.
    this.#queue.catch(() => undefined);
  }

  flush(): Promise<void> {
    return this.#queue;
  }

  async #send(body: string, signal: AbortSignal): Promise<string | undefined> {
    const headers = { 'content-type': 'application/json' };
    try {
      const reply = await fetch(this.#url, {
        method: 'POST',
        redirect: 'manual',
        headers,
        body,
        signal,
      });
      await reply.body?.cancel();
      return reply.ok ? undefined : `it answered ${reply.status}`;
    } catch (error) {
      if (signal.aborted) return 'it did not answer in time';
      return `it could not be reached (${systemCode((error as Error).cause) ?? 'no connection'})`;
    }
  }
}
