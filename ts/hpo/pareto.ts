import { z } from 'zod';
import { AxonError } from '../errors.js';
import { parseOptions } from '../support/options.js';
import { firstFront, type Losses, type Scored, toLosses } from './dominance.js';
import type { StudyDirection } from './types.js';

export const directionsSchema = z.array(z.enum(['minimize', 'maximize'])).min(1);

const pointSchema = z.array(z.number()).min(1);
const inputSchema = z.object({
  points: z.array(pointSchema),
  reference: pointSchema.optional(),
  directions: directionsSchema.optional(),
});

function parse(input: unknown, place: string): { points: Losses[]; reference: Losses } {
  const { points, reference, directions } = parseOptions(inputSchema, input, place);
  const objectives = (directions ?? reference ?? points[0])?.length;
  const convert = (point: number[], name: string): Losses => {
    if (point.length === objectives) return toLosses(point, directions ?? []);
    throw new AxonError(
      'INVALID_OPTION',
      `${place}: ${name} has ${point.length} values for ${objectives} objectives. Give one for each.`,
    );
  };
  return {
    points: points.map((point, index) => convert(point, `points[${index}]`)),
    reference: reference ? convert(reference, 'reference') : [],
  };
}

/**
 * The indices of the points that no other dominates, in rising order. Equal points are all kept.
 * By default every objective is minimised.
 */
export function paretoFront(
  points: readonly (readonly number[])[],
  directions?: readonly StudyDirection[],
): number[] {
  const checked = parse({ points, directions }, 'paretoFront').points;
  return firstFront(checked.map((losses, index) => ({ losses, index })))
    .map(({ index }) => index)
    .sort((a, b) => a - b);
}

/**
 * The exact volume that the points dominate, measured from `reference`. A point that is not better
 * than the reference in every objective adds nothing. By default every objective is minimised.
 */
export function hypervolume(
  points: readonly (readonly number[])[],
  reference: readonly number[],
  directions?: readonly StudyDirection[],
): number {
  const checked = parse({ points, reference: reference ?? null, directions }, 'hypervolume');
  const boxes = checked.points
    .map((point) => ({ losses: point.map((loss, axis) => loss - (checked.reference[axis] ?? 0)) }))
    .filter(({ losses }) => losses.every((loss) => loss < 0));
  return unionVolume(boxes);
}

/**
 * The volume of boxes that reach from their losses to the origin, by the WFG algorithm (While,
 * Bradstreet and Barone, 2012). Taken deepest first, each box adds its depth times the part of
 * its base that the deeper ones leave bare.
 */
function unionVolume(boxes: readonly Scored[]): number {
  let volume = 0;
  let deeper: Losses[] = [];
  for (const { losses } of firstFront(boxes)) {
    const [depth = 0, ...base] = losses;
    const shadows = deeper.map((other) => ({
      losses: other.map((loss, axis) => Math.max(loss, base[axis] ?? 0)),
    }));
    const area = base.reduce((product, loss) => product * -loss, 1);
    const covered = base.length === 0 ? shadows.length : unionVolume(shadows);
    volume += -depth * (area - covered);
    // A base that this one covers can shade nothing more.
    deeper = deeper.filter((other) => other.some((loss, axis) => loss < (base[axis] ?? 0)));
    deeper.push(base);
  }
  return volume;
}
