import { join } from 'node:path';
import { z } from 'zod';
import type { Bars } from '../data/index.js';
import { AxonError } from '../errors.js';
import { namesIn, RunFolder } from '../runs/run-folder.js';
import { isoTime } from '../support/format.js';
import { isSameMarket, sketchOf } from './sketch.js';

const entrySchema = z.object({
  trials: z.int().min(0),
  /** The time of the last bar that the run has used: its holdout's, once step 5 has run. */
  readUntil: z.string().refine((time) => !Number.isNaN(Date.parse(time))),
  sketch: z.object({ until: z.array(z.number()), close: z.array(z.number()) }),
});

type Entry = z.infer<typeof entrySchema>;

/** Counts trials across runs, one file a run, so that rerunning until it passes does not work. */
export class TrialCount {
  readonly #folder: RunFolder;
  readonly #file: string;
  readonly #development: Bars;
  readonly #developmentEnd: string;
  #lastWrite: Promise<void> = Promise.resolve();

  constructor(home: string, runId: string, development: Bars) {
    // The folder's name is part of the stored format.
    this.#folder = new RunFolder(join(home, 'ledger'));
    this.#file = `${runId}.json`;
    this.#development = development;
    this.#developmentEnd = isoTime(development.at(-1).time);
  }

  /** Raises this run's entry. It never falls, also when the run is repeated. */
  record(work: Partial<Omit<Entry, 'sketch'>>): Promise<void> {
    const { trials = 0, readUntil = this.#developmentEnd } = work;
    this.#lastWrite = this.#lastWrite.then(async () => {
      const before = this.#folder.has(this.#file)
        ? await this.#read(this.#file)
        : { trials: 0, readUntil: this.#developmentEnd, sketch: sketchOf(this.#development) };
      const readFurther = Date.parse(readUntil) > Date.parse(before.readUntil);
      if (trials <= before.trials && !readFurther) return;
      await this.#folder.write(this.#file, {
        trials: Math.max(trials, before.trials),
        readUntil: readFurther ? readUntil : before.readUntil,
        sketch: before.sketch,
      } satisfies Entry);
    });
    return this.#lastWrite;
  }

  /** The trials of every other run on this data, but for the run whose id is `except`. */
  async earlierTrials(except?: string): Promise<number> {
    const others = await this.#othersOnSameData(except);
    return others.reduce((sum, { trials }) => sum + trials, 0);
  }

  /** How many other runs on this data have used a bar as late as `time`, in epoch milliseconds. */
  async readersOf(time: number): Promise<number> {
    const others = await this.#othersOnSameData();
    return others.filter(({ readUntil }) => Date.parse(readUntil) >= time).length;
  }

  async #othersOnSameData(except?: string): Promise<Entry[]> {
    const others: Entry[] = [];
    for (const file of await namesIn(this.#folder.root)) {
      if (file === this.#file || file === `${except}.json` || !file.endsWith('.json')) continue;
      const entry = await this.#read(file);
      if (isSameMarket(this.#development, entry.sketch)) others.push(entry);
    }
    return others;
  }

  async #read(file: string): Promise<Entry> {
    const { data, error } = entrySchema.safeParse(await this.#folder.read(file));
    if (data) return data;
    throw new AxonError(
      'CORRUPT_STORE',
      `${this.#folder.path(file)} has no valid ${error.issues[0]?.path.join('.')}. Restore it, or delete it and repeat that run.`,
    );
  }
}
