import { AxonError } from '../../errors.js';
import type { Distribution, ParamValue, StudyDirection, TrialState } from '../types.js';
import { decodeDistribution, fromStored } from './distributions.js';
import {
  DIRECTION_CODES,
  FORMAT_VERSION,
  Key,
  Op,
  type Operation,
  STATES,
  valuesSchema,
} from './operations.js';

export interface StoredStudy {
  id: number;
  name: string;
  directions: StudyDirection[];
  /** By number. */
  trials: StoredTrial[];
  /** The waiting and running trials, in order of number. */
  unfinished: Set<StoredTrial>;
  /** The latest distribution of each parameter. */
  distributions: Map<string, Distribution>;
}

export interface StoredTrial {
  id: number;
  number: number;
  study: StoredStudy;
  state: TrialState;
  params: Map<string, ParamValue>;
  values: number[] | null;
  /** By step. */
  reports: Map<number, number[]>;
  attributes: Map<string, unknown>;
  system: Map<string, unknown>;
}

type OperationOf<Code> = Extract<Operation, { op_code: Code }>;

/**
 * The state that a journal's operations add up to. Ids are implicit, by order of creation, so this
 * ignores exactly what Optuna ignores: a second study of one name, and any change to a study that
 * is gone or a trial that has finished.
 */
export class Replay {
  readonly studies = new Map<number, StoredStudy>();
  private readonly trials: StoredTrial[] = [];
  private readonly decoded = new Map<string, Distribution>();
  private studiesCreated = 0;

  studyNamed(name: string): StoredStudy | undefined {
    return [...this.studies.values()].find((study) => study.name === name);
  }

  /** The id that the next study will get. */
  get nextStudyId(): number {
    return this.studiesCreated;
  }

  apply(operation: Operation): void {
    if ('trial_id' in operation) {
      const trial = this.trials[operation.trial_id];
      if (trial?.study.unfinished.has(trial)) this.update(trial, operation);
    } else if (operation.op_code === Op.createTrial) {
      this.createTrial(operation);
    } else if (operation.op_code === Op.createStudy) {
      this.createStudy(operation);
    } else if (operation.op_code === Op.deleteStudy) {
      this.studies.delete(operation.study_id);
    } else if (operation.op_code === Op.setStudySystemAttribute) {
      checkFormat(operation.system_attr[Key.format]);
    }
  }

  private createStudy({ study_name: name, directions }: OperationOf<typeof Op.createStudy>): void {
    if (this.studyNamed(name)) return;
    const id = this.studiesCreated++;
    this.studies.set(id, {
      id,
      name,
      directions: directions.map((code) =>
        code === DIRECTION_CODES.maximize ? 'maximize' : 'minimize',
      ),
      trials: [],
      unfinished: new Set(),
      distributions: new Map(),
    });
  }

  private createTrial(operation: OperationOf<typeof Op.createTrial>): void {
    const study = this.studies.get(operation.study_id);
    if (!study) return;
    const trial: StoredTrial = {
      id: this.trials.length,
      number: study.trials.length,
      study,
      state: 'running',
      params: new Map(),
      values: null,
      reports: new Map(),
      attributes: new Map(Object.entries(operation.user_attrs ?? {})),
      system: new Map(),
    };
    for (const [name, stored] of Object.entries(operation.params ?? {})) {
      this.setParam(trial, name, operation.distributions?.[name] ?? '{}', stored);
    }
    setSystemAttributes(trial, operation.system_attrs ?? {});
    for (const [step, value] of Object.entries(operation.intermediate_values ?? {})) {
      trial.reports.set(Number(step), [value]);
    }
    const { state = 0, value, values } = operation;
    setState(trial, state, values ?? (typeof value === 'number' ? [value] : null));
    this.trials.push(trial);
    study.trials.push(trial);
  }

  private update(trial: StoredTrial, operation: Extract<Operation, { trial_id: number }>): void {
    switch (operation.op_code) {
      case Op.setParam: {
        const { param_name, distribution, param_value_internal } = operation;
        this.setParam(trial, param_name, distribution, param_value_internal);
        break;
      }
      case Op.setState:
        setState(trial, operation.state, operation.values ?? trial.values);
        break;
      case Op.setIntermediateValue:
        trial.reports.set(operation.step, [operation.intermediate_value]);
        break;
      case Op.setUserAttribute:
        for (const entry of Object.entries(operation.user_attr)) trial.attributes.set(...entry);
        break;
      case Op.setSystemAttribute:
        setSystemAttributes(trial, operation.system_attr);
    }
  }

  private setParam(trial: StoredTrial, name: string, encoded: string, stored: number): void {
    let distribution = this.decoded.get(encoded);
    if (!distribution) {
      distribution = decodeDistribution(encoded);
      this.decoded.set(encoded, distribution);
    }
    trial.params.set(name, fromStored(distribution, stored));
    trial.study.distributions.set(name, distribution);
  }
}

function checkFormat(version: unknown): void {
  if (version === undefined || Number(version) <= FORMAT_VERSION) return;
  throw new AxonError(
    'UNSUPPORTED_VERSION',
    `the study has format ${version}, and this AXON reads up to ${FORMAT_VERSION}. Update axon-quant.`,
  );
}

function setState(trial: StoredTrial, code: number, values: number[] | null): void {
  const state = STATES[code] ?? 'failed';
  const { directions, unfinished } = trial.study;
  if (state === 'complete' && (values?.length !== directions.length || values.some(Number.isNaN))) {
    throw new RangeError(`a complete trial needs ${directions.length} values`);
  }
  trial.state = state;
  trial.values = values;
  if (state === 'running' || state === 'waiting') unfinished.add(trial);
  else unfinished.delete(trial);
}

function setSystemAttributes(trial: StoredTrial, attributes: Record<string, unknown>): void {
  for (const [key, value] of Object.entries(attributes)) {
    if (key === Key.lease) trial.reports.clear();
    if (key.startsWith(Key.report)) {
      trial.reports.set(Number(key.slice(Key.report.length)), valuesSchema.parse(value));
    } else {
      trial.system.set(key, value);
    }
  }
}
