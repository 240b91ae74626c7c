/** Each round after the opening shares out trials among the leaders in these proportions. */
export const ROUNDS: readonly (readonly number[])[] = [
  [1, 1, 1],
  [2, 1],
];

/** Deals `budget` trials round and round, until each entrant has what it `wants`. */
export function openingTrials(wants: readonly number[], budget: number): number[] {
  const given = wants.map(() => 0);
  let left = budget;
  for (let round = 0; round < Math.max(...wants); round++) {
    for (const [entrant, wanted] of wants.entries()) {
      if (left === 0 || round >= wanted) continue;
      given[entrant] = round + 1;
      left--;
    }
  }
  return given;
}

/** Whole numbers that add up to `total`. What does not divide goes to the first. */
export function shareOut(total: number, proportions: readonly number[]): number[] {
  const sum = proportions.reduce((sum, part) => sum + part, 0);
  const shares = proportions.map((part) => Math.floor((total * part) / sum));
  const rest = total - shares.reduce((sum, share) => sum + share, 0);
  return shares.map((share, place) => share + Number(place < rest));
}
