/** Where a version stands. At most one version of a model is in production. */
export type ModelStage = 'staging' | 'production' | 'archived';

/** Whether a strategy met every check of the gate. */
export type Verdict = 'passed' | 'rejected';

/** A version's number, the highest number, or the version now in production. */
export type VersionSelector = number | 'latest' | 'production';

/** A file to register: its path, or its name and content. */
export type ArtifactSource = string | { name: string; content: Uint8Array | string };

/** One file of a version. */
export interface Artifact {
  name: string;
  sha256: string;
  /** In bytes. */
  size: number;
}

/** A doubt that stands beside a version's verdict. */
export interface VersionCaveat {
  name: string;
  /** The doubt, in a few words. */
  title?: string;
  explanation: string;
}

/** What is recorded with a new version. */
export interface RegisterOptions {
  description?: string;
  /** Finite numbers, or null for an undefined figure. */
  metrics?: Record<string, number | null>;
  /** Anything that JSON can hold. */
  hyperparameters?: Record<string, unknown>;
  dataHash?: string | null;
  gitCommit?: string | null;
  tags?: Record<string, string>;
  /** The gate's verdict. A rejected version enters production only by force. */
  verdict?: Verdict | null;
  /** The gate's caveats, its waived checks among them. */
  caveats?: readonly VersionCaveat[];
  /** Repeating a call with the same key, main file and verdict returns the first call's version. */
  idempotencyKey?: string;
  /** The largest file accepted. Default 1 GiB. */
  maxFileBytes?: number;
}

/** A registered version. Only its stage ever changes. */
export interface ModelVersion {
  name: string;
  /** Counts from 1 and is never reused. */
  version: number;
  stage: ModelStage;
  /** Of the main file. */
  sha256: string;
  /** The main file comes first. */
  files: Artifact[];
  /** ISO 8601. */
  createdAt: string;
  description: string;
  metrics: Record<string, number | null>;
  hyperparameters: Record<string, unknown>;
  dataHash: string | null;
  gitCommit: string | null;
  tags: Record<string, string>;
  /** Null for a version that did not go through the gate. */
  verdict: Verdict | null;
  /** Absent where none were recorded, as by release 1. */
  caveats?: VersionCaveat[];
}

/** A model at a glance. */
export interface ModelSummary {
  name: string;
  /** The highest version, which is also their count. */
  latest: number;
  production: number | null;
  /** Time of the last change, in ISO 8601. */
  updatedAt: string;
}

/** Conditions on versions, all of which must hold. */
export interface VersionFilter {
  stage?: ModelStage;
  verdict?: Verdict;
  dataHash?: string;
  tags?: Record<string, string>;
  /** Inclusive bounds. A version without the metric does not match. */
  minMetrics?: Record<string, number>;
  maxMetrics?: Record<string, number>;
}

/** A stretch of time that one version spent in one stage. */
export interface StagePeriod {
  name: string;
  version: number;
  stage: ModelStage;
  sha256: string;
  /** ISO 8601. */
  from: string;
  /** ISO 8601, excluded. Null while the period lasts. */
  until: string | null;
  /** What began it. `replaced`: another version was promoted, or rolled back to. */
  cause: 'register' | 'transition' | 'rollback' | 'replaced';
  /** Whether a rejected version was forced into production. */
  forced: boolean;
  /** The reason given with the transition or rollback. */
  reason: string | null;
}
