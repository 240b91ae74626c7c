import { access } from 'node:fs/promises';
import { z } from 'zod';
import { AxonError, ioError } from '../errors.js';
import { suggest } from '../support/nearest.js';
import { parseOptions } from '../support/options.js';
import { History } from './history.js';
import { areCompatible } from './journal/distributions.js';
import { StudyJournal } from './journal/journal.js';
import { DIRECTION_CODES, FORMAT_VERSION, Key, Op } from './journal/operations.js';
import type { StoredStudy } from './journal/replay.js';
import { directionsSchema } from './pareto.js';
import { createPruner, prunerSchema } from './pruners.js';
import { createSampler, samplerSchema } from './samplers/index.js';
import { dimensionOf, searchSpaceSchema } from './space.js';
import { JournalStudy } from './study.js';
import type {
  Params,
  ParamValue,
  SearchSpace,
  Study,
  StudyDirection,
  StudyOptions,
  StudySettings,
} from './types.js';

const DEFAULT_NAME = 'axon';

const pathSchema = z.string().min(1);
const settingsSchema = z.strictObject({
  sampler: samplerSchema.prefault('tpe'),
  pruner: prunerSchema.prefault('median'),
  seed: z.int().default(0),
  name: z.string().min(1).optional(),
  lookback: z.int().min(1).optional(),
  starts: z.array(z.record(z.string(), z.custom<ParamValue>())).readonly().default([]),
});
const studySchema = settingsSchema.extend({
  space: searchSpaceSchema,
  directions: directionsSchema.optional(),
  journal: pathSchema.optional(),
});

/** Starts a study, or continues the one in `journal`. */
export async function createStudy<const Space extends SearchSpace>(
  options: StudyOptions<Space>,
): Promise<Study<Params<Space>>> {
  const checked = parseOptions(studySchema, options, 'createStudy');
  const { space, directions, journal: path, name } = checked;
  const journal = new StudyJournal(path);
  journal.refresh();
  const study = findStudy(journal, name, path) ?? (await addStudy(journal, name, directions));
  checkFit(study, space, directions, path);
  return assemble(journal, study, space, checked) as Study<Params<Space>>;
}

/** Opens a journal of AXON's or Optuna's, with the space that its trials used. Writes nothing. */
export async function loadStudy(path: string, options: StudySettings = {}): Promise<Study> {
  const settings = parseOptions(settingsSchema, options, 'loadStudy');
  const journal = new StudyJournal(parseOptions(pathSchema, path, 'loadStudy, path'));
  await access(path).catch((error) => Promise.reject(ioError(path, error)));
  journal.refresh();
  const study = findStudy(journal, settings.name, path);
  if (study) return assemble(journal, study, Object.fromEntries(study.distributions), settings);
  const names = studyNames(journal);
  const problem =
    names.length > 0
      ? `has no study named \`${settings.name}\`. ${suggest(settings.name ?? '', names)}`
      : 'holds no study. Start one with createStudy.';
  throw new AxonError('NOT_FOUND', `${path} ${problem}`);
}

function studyNames(journal: StudyJournal): string[] {
  return [...journal.state.studies.values()].map(({ name }) => name);
}

function findStudy(journal: StudyJournal, name?: string, path?: string): StoredStudy | undefined {
  const names = studyNames(journal);
  const study = journal.state.studyNamed(
    name ?? (names.length === 1 ? `${names[0]}` : DEFAULT_NAME),
  );
  if (study || name !== undefined || names.length === 0) return study;
  throw new AxonError(
    'AMBIGUOUS_DATA',
    `${path} holds several studies: ${names.join(', ')}. Choose one with the option name.`,
  );
}

function addStudy(
  journal: StudyJournal,
  name = DEFAULT_NAME,
  directions: readonly StudyDirection[] = ['minimize'],
): Promise<StoredStudy> {
  const { state } = journal;
  return journal.transact((write) => {
    // Another process may have got here first.
    if (!state.studyNamed(name)) {
      write(
        {
          op_code: Op.createStudy,
          study_name: name,
          directions: directions.map((direction) => DIRECTION_CODES[direction]),
        },
        {
          op_code: Op.setStudySystemAttribute,
          study_id: state.nextStudyId,
          system_attr: { [Key.format]: FORMAT_VERSION },
        },
      );
    }
    return state.studyNamed(name) as StoredStudy;
  });
}

function checkFit(
  study: StoredStudy,
  space: SearchSpace,
  directions: readonly StudyDirection[] = study.directions,
  path?: string,
): void {
  const refuse = (what: string, stored: unknown, given: unknown): never => {
    throw new AxonError(
      'INVALID_OPTION',
      `${path}: study \`${study.name}\` has ${what} ${JSON.stringify(stored)}, not ` +
        `${JSON.stringify(given)}. Keep to that, or give another journal or name.`,
    );
  };
  if (directions.join() !== study.directions.join()) {
    refuse('directions', study.directions, directions);
  }
  for (const [name, given] of Object.entries(space)) {
    const stored = study.distributions.get(name);
    if (stored && !areCompatible(stored, given)) refuse(`parameter ${name} as`, stored, given);
  }
}

function assemble(
  journal: StudyJournal,
  study: StoredStudy,
  space: SearchSpace,
  { sampler, pruner, seed, lookback, starts }: z.output<typeof settingsSchema>,
): Study {
  const dimensions = Object.entries(space).map((parameter) => dimensionOf(...parameter));
  return new JournalStudy({
    journal,
    study,
    space,
    dimensions,
    seed,
    starts,
    sampler: createSampler(sampler, dimensions, seed),
    pruner: createPruner(pruner),
    history: new History(study, dimensions, lookback),
  });
}
