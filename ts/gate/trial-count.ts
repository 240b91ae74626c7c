import { join } from 'node:path';
import { z } from 'zod';
import { Bars, type Market } from '../data/index.js';
import { AxonError } from '../errors.js';
import { namesIn, RunFolder } from '../runs/run-folder.js';
import { isoTime } from '../support/format.js';
import {
  formsOfMarket,
  formsOfSketches,
  type InstrumentSketch,
  isSameData,
  sketchMarket,
} from './same-data.js';

/** Release 1 reads every file at the top of the folder, so what it does not know lies below. */
const [UNIVERSES, SKETCHES] = ['universes', 'sketches'];
/** Bounds the work of telling a large home's markets apart. */
const MOST_MARKETS_COMPARED = 50;

const workSchema = z.object({
  trials: z.int().min(0),
  /** The time of the last bar that the run has used: its holdout's, once step 5 has run. */
  readUntil: z.string().refine((time) => !Number.isNaN(Date.parse(time))),
});
const sketchSchema = z.object({
  symbol: z.string().nullable().default(null),
  until: z.array(z.number()),
  close: z.array(z.number()),
  adjusted: z.array(z.number()).optional(),
});
const seriesEntrySchema = workSchema.extend({ sketch: sketchSchema });
/** A universe's sketches are large, so its runs share one file, named by the data's hash. */
const universeEntrySchema = workSchema.extend({ dataHash: z.string().regex(/^[0-9a-f]+$/) });
const sketchesSchema = z.object({
  instruments: z.array(sketchSchema),
});

type Work = z.infer<typeof workSchema>;

interface OtherRun extends Work {
  id: string;
  sketches: InstrumentSketch[];
  onSameData: boolean;
}

/** What the runs on another market of the same home came to. */
export interface OtherMarket {
  trials: number;
  passed: boolean;
}

/** Counts trials across runs, one file a run, so that rerunning until it passes does not work. */
export class TrialCount {
  readonly #home: string;
  readonly #folder: RunFolder;
  readonly #runId: string;
  readonly #development: Market;
  /** By the hash of their data, the universes that have been read and compared. */
  readonly #universes = new Map<string, Pick<OtherRun, 'sketches' | 'onSameData'>>();
  /** What each write of this run's entry says of its data. */
  #data: object | undefined;
  #lastWrite: Promise<void> = Promise.resolve();

  constructor(home: string, runId: string, development: Market) {
    this.#home = home;
    // The folder's name is part of the stored format.
    this.#folder = new RunFolder(join(home, 'ledger'));
    this.#runId = runId;
    this.#development = development;
  }

  /** Raises this run's entry. It never falls, also when the run is repeated. */
  record(work: Partial<Work>): Promise<void> {
    const market = this.#development;
    const developmentEnd = isoTime(market.time.at(-1) as number);
    const { trials = 0, readUntil = developmentEnd } = work;
    const file = join(market instanceof Bars ? '' : UNIVERSES, `${this.#runId}.json`);
    this.#lastWrite = this.#lastWrite.then(async () => {
      const before = this.#folder.has(file)
        ? await this.#read(file, workSchema)
        : { trials: 0, readUntil: developmentEnd };
      const readFurther = Date.parse(readUntil) > Date.parse(before.readUntil);
      if (trials <= before.trials && !readFurther) return;
      this.#data ??= await this.#describeData();
      await this.#folder.write(file, {
        trials: Math.max(trials, before.trials),
        readUntil: readFurther ? readUntil : before.readUntil,
        ...this.#data,
      });
    });
    return this.#lastWrite;
  }

  /** The trials of every other run on this data, but for the run whose id is `except`. */
  async earlierTrials(except?: string): Promise<number> {
    const others = (await this.#otherRuns()).filter((run) => run.onSameData && run.id !== except);
    return others.reduce((sum, { trials }) => sum + trials, 0);
  }

  /** How many other runs on this data have used a bar as late as `time`, in epoch milliseconds. */
  async readersOf(time: number): Promise<number> {
    const others = await this.#otherRuns();
    return others.filter((run) => run.onSameData && Date.parse(run.readUntil) >= time).length;
  }

  /** Whether the run with this id was on this data. False for one that this home does not know. */
  async isOnDataOf(runId: string): Promise<boolean> {
    return (await this.#otherRuns()).some(({ id, onSameData }) => id === runId && onSameData);
  }

  /** The other markets that this home has tried, each once however many runs it had. */
  async otherMarkets(): Promise<OtherMarket[]> {
    const markets: (OtherMarket & Pick<OtherRun, 'sketches'>)[] = [];
    for (const { id, trials, sketches, onSameData } of await this.#otherRuns()) {
      if (onSameData) continue;
      const forms = formsOfSketches(sketches);
      const passed = await this.#hasPassed(id);
      const known = markets
        .slice(-MOST_MARKETS_COMPARED)
        .find((market) => isSameData(forms, market.sketches));
      if (!known) markets.push({ trials, passed, sketches });
      else Object.assign(known, { trials: known.trials + trials, passed: known.passed || passed });
    }
    return markets.map(({ trials, passed }) => ({ trials, passed }));
  }

  /** Another run's folder may be gone or damaged, which must not stop this one. */
  async #hasPassed(runId: string): Promise<boolean> {
    const record = RunFolder.of(this.#home, runId).read<{ verdict?: string }>('run.json');
    return (await record.catch(() => undefined))?.verdict === 'passed';
  }

  async #describeData(): Promise<object> {
    const market = this.#development;
    if (market instanceof Bars) return { sketch: sketchMarket(market)[0] };
    const file = join(SKETCHES, `${market.hash}.json`);
    if (!this.#folder.has(file))
      await this.#folder.write(file, { instruments: sketchMarket(market) });
    return { dataHash: market.hash };
  }

  async #otherRuns(): Promise<OtherRun[]> {
    const idsIn = async (folder: string): Promise<string[]> =>
      (await namesIn(this.#folder.path(folder)))
        .flatMap((name) => /^(.+)\.json$/.exec(name)?.[1] ?? [])
        .filter((id) => id !== this.#runId);
    const [seriesIds, universeIds] = [await idsIn(''), await idsIn(UNIVERSES)];
    if (seriesIds.length + universeIds.length === 0) return [];

    const ours = formsOfMarket(this.#development);
    const runs: OtherRun[] = [];
    for (const id of seriesIds) {
      const { sketch, ...work } = await this.#read(`${id}.json`, seriesEntrySchema);
      const sketches = [sketch];
      runs.push({ id, ...work, sketches, onSameData: isSameData(ours, sketches) });
    }
    for (const id of universeIds) {
      const { dataHash, ...work } = await this.#read(
        join(UNIVERSES, `${id}.json`),
        universeEntrySchema,
      );
      let universe = this.#universes.get(dataHash);
      if (!universe) {
        const { instruments } = await this.#read(
          join(SKETCHES, `${dataHash}.json`),
          sketchesSchema,
        );
        universe = { sketches: instruments, onSameData: isSameData(ours, instruments) };
        this.#universes.set(dataHash, universe);
      }
      runs.push({ id, ...work, ...universe });
    }
    return runs;
  }

  async #read<T>(file: string, schema: z.ZodType<T>): Promise<T> {
    const { data, error } = schema.safeParse(await this.#folder.read(file));
    if (!error) return data;
    throw new AxonError(
      'CORRUPT_STORE',
      `${this.#folder.path(file)} has no valid ${error.issues[0]?.path.join('.')}. Restore it, or delete it and repeat that run.`,
    );
  }
}
