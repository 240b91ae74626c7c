import { throwIfAborted } from '../errors.js';

export interface Claim {
  signal?: AbortSignal;
  /** While this says no, the work may yet be withdrawn, and takes only a thread that would idle. */
  isNeeded?: () => boolean;
}

interface Waiter extends Claim {
  start(): void;
}

/** Shares out this machine's threads, one to each piece of work, in order of arrival. */
export class Threads {
  readonly count: number;
  #idle: number;
  readonly #waiting = new Set<Waiter>();

  constructor(count: number) {
    this.count = count;
    this.#idle = count;
  }

  async run<T>(work: () => Promise<T>, claim: Claim = {}): Promise<T> {
    throwIfAborted(claim.signal);
    if (this.#idle > 0) this.#idle--;
    else if (!(await this.#turn(claim))) throwIfAborted(claim.signal);
    try {
      return await work();
    } finally {
      // The caller sees the result first, which may settle what is needed next.
      setImmediate(() => this.#handOver());
    }
  }

  #handOver(): void {
    let [next] = this.#waiting;
    for (const waiter of this.#waiting) {
      if (waiter.isNeeded?.() === false) continue;
      next = waiter;
      break;
    }
    if (next) next.start();
    else this.#idle++;
  }

  /** True once finished work hands over its thread; false if `signal` aborts first. */
  #turn({ signal, isNeeded }: Claim): Promise<boolean> {
    return new Promise((resolve) => {
      const leave = (served: boolean): void => {
        this.#waiting.delete(waiter);
        signal?.removeEventListener('abort', withdraw);
        resolve(served);
      };
      const waiter = { isNeeded, start: () => leave(true) };
      const withdraw = (): void => leave(false);
      this.#waiting.add(waiter);
      signal?.addEventListener('abort', withdraw);
    });
  }
}
