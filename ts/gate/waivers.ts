import type { Caveat, GateCheck } from '../runs/gate-record.js';

/** The checks under this run's waivers, whatever an earlier try of the run waived. */
export function withWaivers(
  checks: readonly GateCheck[],
  names: readonly string[] = [],
): GateCheck[] {
  return checks.map(({ waived, ...check }) => {
    if (check.passed && !waived) return check;
    return names.includes(check.name)
      ? { ...check, passed: true, waived: true }
      : { ...check, passed: false };
  });
}

/** A waiver lets a run go on, and stays beside its verdict. */
export function waiverCaveats(checks: readonly GateCheck[]): Caveat[] {
  return checks
    .filter(({ waived }) => waived)
    .map(({ name, explanation }) => ({
      name: 'waivedCheck',
      title: `the check ${name} was waived`,
      explanation: `The check ${name} failed and was waived. ${explanation}`,
    }));
}
