import type { ModelRegistry, ModelVersion } from '../registry/index.js';

/** A version's evidence differs from run to run. Its other files are the strategy. */
export const EVIDENCE_FILES = ['validation.json', 'backtest.json'];

function strategyOf({ files }: ModelVersion): string {
  return files
    .filter(({ name }) => !EVIDENCE_FILES.includes(name))
    .map(({ sha256 }) => sha256)
    .join();
}

/**
 * Why a run must not promote `version`, if somebody has taken it or its twin out of production.
 * Being replaced by a promotion is no such judgement.
 */
export async function whyWithdrawn(
  registry: ModelRegistry,
  version: ModelVersion,
): Promise<string | null> {
  const twins = (await registry.listVersions(version.name))
    .filter((other) => strategyOf(other) === strategyOf(version))
    .map((twin) => twin.version);
  const history = await registry.history(version.name);
  const place = history.findLastIndex(
    (period) => twins.includes(period.version) && period.cause !== 'register',
  );
  const last = history[place];
  if (last?.stage !== 'archived') return null;
  // A rollback archives the incumbent, and then brings back its forerunner.
  const rolledBack = last.cause === 'replaced' && history[place + 1]?.cause === 'rollback';
  if (last.cause === 'replaced' && !rolledBack) return null;
  const which =
    last.version === version.version ? 'it' : `version ${last.version}, the same strategy,`;
  return `${which} was ${rolledBack ? 'rolled back' : 'archived'} at ${last.from}`;
}
