import { randomUUID } from 'node:crypto';
import { z } from 'zod';
import type { StudyJournal } from './journal/journal.js';
import { Key, setSystemAttribute } from './journal/operations.js';
import { isGone, ownerSchema, STALE_MS, thisProcess } from './journal/owner.js';
import type { StoredTrial } from './journal/replay.js';

const leaseSchema = ownerSchema.extend({
  token: z.string(),
  since: z.number(),
  /** Taken by `ask`, so it ends only when its caller chooses. */
  manual: z.boolean(),
});

/** A process's claim to run a trial. It lets others tell a slow trial from an orphaned one. */
export type Lease = z.output<typeof leaseSchema>;

/** The tokens of the leases that this thread holds, in any study. */
const held = new Set<string>();

export function newLease(manual: boolean): Lease {
  return { ...thisProcess(), token: randomUUID(), since: Date.now(), manual };
}

/** Keeps a lease alive until the returned function is called. */
export function hold(lease: Lease, journal: StudyJournal, trialId: number): () => void {
  held.add(lease.token);
  const beat = (): void => journal.post(setSystemAttribute(trialId, Key.heartbeat, Date.now()));
  const timer = setInterval(beat, STALE_MS / 3).unref();
  return () => {
    clearInterval(timer);
    held.delete(lease.token);
  };
}

/**
 * Who has an unfinished trial: nobody, so that it can be run; a worker that will finish it; a
 * caller of `ask`, in this thread or elsewhere; or another program, whose fate cannot be known.
 */
export function holderOf(
  trial: StoredTrial,
): 'nobody' | 'worker' | 'askerHere' | 'askerElsewhere' | 'otherProgram' {
  if (trial.state === 'waiting') return 'nobody';
  const lease = leaseSchema.safeParse(trial.system.get(Key.lease)).data;
  if (!lease) return 'otherProgram';
  const here = lease.instance === thisProcess().instance;
  const seenAt = Math.max(lease.since, Number(trial.system.get(Key.heartbeat)) || 0);
  if (here ? !held.has(lease.token) : isGone(lease, seenAt)) return 'nobody';
  if (!lease.manual) return 'worker';
  return here ? 'askerHere' : 'askerElsewhere';
}

export function isHeldBy(trial: StoredTrial, lease: Lease): boolean {
  return leaseSchema.safeParse(trial.system.get(Key.lease)).data?.token === lease.token;
}
