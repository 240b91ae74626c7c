import { ioError, systemCode } from '../../errors.js';
import { JournalFile } from './file.js';
import { withLock } from './lock.js';
import type { Operation } from './operations.js';
import { Replay } from './replay.js';

/** Adds operations to the journal. They show in its state at once. */
export type Write = (...operations: Operation[]) => void;

/** A study's history, in memory and, given a path, in a file that several processes may share. */
export class StudyJournal {
  readonly state = new Replay();
  private readonly file: JournalFile | undefined;
  private posted: Operation[] = [];

  constructor(path: string | undefined) {
    this.file = path === undefined ? undefined : new JournalFile(path);
  }

  /** Takes in what others have written. */
  refresh(): void {
    try {
      this.file?.read((operation) => this.state.apply(operation));
    } catch (error) {
      throw this.translate(error);
    }
  }

  /** Runs `work` on the latest state, with no other writer between its reading and its writing. */
  async transact<T>(work: (write: Write) => T): Promise<T> {
    const run = (): T => {
      this.refresh();
      this.write(this.posted);
      this.posted = [];
      return work((...operations) => this.write(operations));
    };
    if (!this.file) return run();
    try {
      this.file.makeFolderIfNew();
      return await withLock(this.file.path, run);
    } catch (error) {
      throw this.translate(error);
    }
  }

  /** Writes without waiting. If that fails, the next transaction tries again and reports it. */
  post(operation: Operation): void {
    this.posted.push(operation);
    if (this.posted.length === 1) this.transact(() => undefined).catch(() => undefined);
  }

  private write(operations: readonly Operation[]): void {
    if (operations.length > 0) this.file?.append(operations);
    for (const operation of operations) this.state.apply(operation);
  }

  private translate(error: unknown): unknown {
    return this.file && systemCode(error) ? ioError(this.file.name, error) : error;
  }
}
