export type { VersionComparison } from './compare.js';
export { LocalStorage } from './local-storage.js';
export { openRegistry } from './open.js';
export { ModelRegistry } from './registry.js';
export { S3Storage, type S3StorageOptions } from './s3-storage.js';
export type { RegistryStorage } from './storage.js';
export type {
  Artifact,
  ArtifactSource,
  ModelStage,
  ModelSummary,
  ModelVersion,
  RegisterOptions,
  StagePeriod,
  Verdict,
  VersionCaveat,
  VersionFilter,
  VersionSelector,
} from './types.js';
export type { RegistryCheck } from './verify.js';
