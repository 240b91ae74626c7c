import type { StudyDirection } from './types.js';

/** Objectives with the maximised ones negated, so that lower is better in each. */
export type Losses = readonly number[];

export interface Scored {
  losses: Losses;
}

/** A NaN is the worst of values. */
export function toLosses(
  values: readonly number[],
  directions: readonly StudyDirection[],
): number[] {
  return values.map((value, objective) => {
    if (Number.isNaN(value)) return Number.POSITIVE_INFINITY;
    return directions[objective] === 'maximize' ? -value : value;
  });
}

/** No worse in any objective, and better in one. */
export function dominates(a: Losses, b: Losses): boolean {
  let better = false;
  for (let objective = 0; objective < a.length; objective++) {
    const ours = a[objective] as number;
    const theirs = b[objective] as number;
    if (ours > theirs) return false;
    if (ours < theirs) better = true;
  }
  return better;
}

/** Orders by the first objective, then by the next. */
function byLosses({ losses: a }: Scored, { losses: b }: Scored): number {
  for (let objective = 0; objective < a.length; objective++) {
    if (a[objective] !== b[objective]) return (a[objective] as number) - (b[objective] as number);
  }
  return 0;
}

/** The items that none dominates, then those that only these dominate, and so on. */
export function* fronts<T extends Scored>(items: readonly T[]): Generator<T[], undefined> {
  // In this order only an earlier item can dominate a later one.
  let rest = items.toSorted(byLosses);
  while (rest.length > 0) {
    const front: T[] = [];
    const behind: T[] = [];
    for (const item of rest) {
      // With two objectives, the front's last member dominates the item if any member does.
      const rivals = item.losses.length <= 2 ? front.slice(-1) : front;
      const beaten = rivals.findLast((rival) => dominates(rival.losses, item.losses));
      (beaten ? behind : front).push(item);
    }
    yield front;
    rest = behind;
  }
}

export function firstFront<T extends Scored>(items: readonly T[]): T[] {
  return fronts(items).next().value ?? [];
}

/** A front with its loneliest members first: NSGA-II's crowding distance. */
function byIsolation<T extends Scored>(front: readonly T[]): T[] {
  const members = front.map((item) => ({ item, room: 0 }));
  for (const objective of front[0]?.losses.keys() ?? []) {
    const loss = (member?: { item: T }): number => member?.item.losses[objective] ?? Number.NaN;
    const line = members.toSorted((a, b) => loss(a) - loss(b) || 0);
    const range = loss(line.at(-1)) - loss(line[0]);
    if (range === 0) continue;
    line.forEach((member, place) => {
      const gap = (loss(line[place + 1]) - loss(line[place - 1])) / range;
      member.room += Number.isNaN(gap) ? Number.POSITIVE_INFINITY : gap;
    });
  }
  return members.sort((a, b) => b.room - a.room || 0).map(({ item }) => item);
}

/**
 * The `count` lowest of one objective, in one pass: a full sort for each proposal would outweigh
 * the sampler. It begins with the latest items, which tend to be the best. Ties go to the earlier.
 */
function lowest<T extends Scored>(items: readonly T[], count: number): T[] {
  const kept: T[] = [];
  const lossOf = (item: T | undefined): number => item?.losses[0] ?? Number.POSITIVE_INFINITY;
  let bar = Number.POSITIVE_INFINITY;
  for (let index = items.length - 1; index >= 0; index--) {
    const item = items[index] as T;
    const loss = lossOf(item);
    if (loss > bar) continue;
    let place = Math.min(kept.length, count - 1);
    for (; place > 0 && loss <= lossOf(kept[place - 1]); place--)
      kept[place] = kept[place - 1] as T;
    kept[place] = item;
    bar = lossOf(kept[count - 1]);
  }
  return kept;
}

/** The best `count` items, best first: by front, and within a front by isolation. */
export function elite<T extends Scored>(items: readonly T[], count: number): T[] {
  if (items[0]?.losses.length === 1) return lowest(items, count);
  let chosen: T[] = [];
  for (const front of fronts(items)) {
    chosen = chosen.concat(byIsolation(front));
    if (chosen.length >= count) break;
  }
  return chosen.slice(0, count);
}
