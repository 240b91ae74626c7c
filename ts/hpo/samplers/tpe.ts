import { elite } from '../dominance.js';
import { Random } from '../random.js';
import { buildPoint, clamp, type Dimension, type Point } from '../space.js';
import { Kernel, Parzen, type Tally } from './parzen.js';
import { type Observation, randomPoint, type Sampler } from './sampler.js';

const GOOD_SHARE = 0.15;
const MAX_GOOD = 25;
/** How often a candidate has one parameter drawn afresh, so that an early favourite is retested. */
const REDRAW_RATE = 0.5;
/** Random points tried when every candidate repeats a trial. */
const UNTRIED_ATTEMPTS = 100;
const FEWEST_CENTRES_A_TURN = 24;

/** A point's density among the good trials, and among the rest. */
interface Candidate {
  promise: number;
  crowding: Tally;
}

/**
 * The tree-structured Parzen estimator (Bergstra et al., 2011). It fits one density to the good
 * trials and one to the rest, and proposes the candidate that the first favours most over the
 * second. Pending and failed trials count among the rest, which keeps proposals away from them.
 */
export function tpeSampler(
  dimensions: readonly Dimension[],
  seed: number,
  options: { startupTrials: number; candidates: number },
): Sampler {
  const startup = latinHypercube(dimensions, options.startupTrials, seed);
  return {
    size: Number.POSITIVE_INFINITY,
    propose(number, history, random) {
      const best =
        number >= startup.length && bestCandidate(dimensions, history, options.candidates, random);
      if (best) return best;
      let point = startup[number] ?? randomPoint(dimensions, random);
      for (let attempt = 0; attempt < UNTRIED_ATTEMPTS && wasTried(history, point); attempt++) {
        point = randomPoint(dimensions, random);
      }
      return point;
    },
  };
}

/** Along every parameter, each of `count` equal strata holds one point. */
function latinHypercube(dimensions: readonly Dimension[], count: number, seed: number): Point[] {
  const random = new Random(seed, 'startup');
  const strata = dimensions.map(({ snap }) =>
    random.permutation(count).map((stratum) => snap((stratum + random.uniform()) / count)),
  );
  return Array.from({ length: count }, (_, trial) => strata.map((line) => line[trial] as number));
}

function bestCandidate(
  dimensions: readonly Dimension[],
  history: readonly Observation[],
  count: number,
  random: Random,
): Point | undefined {
  const { good, rest, scored } = split(history);
  const weights = rankWeights(good);
  const centres = good.map(({ point }) => point);
  const kernel = new Kernel(dimensions, kernelWidths(dimensions, centres, weights, scored));
  const promising = new Parzen(kernel, centres, weights);
  const others = new Parzen(kernel, rest);

  const candidates: Candidate[] = [];
  while (candidates.length < count) {
    const centre = crossCentres(dimensions, promising, random);
    const point = centre ? kernel.sample(centre, random) : randomPoint(dimensions, random);
    candidates.push({ promise: promising.density(point), crowding: others.startTally(point) });
  }
  while (candidates.length > 0) {
    const { crowding } = takeBest(candidates, others);
    if (!wasTried(history, crowding.point)) return crowding.point;
  }
  return undefined;
}

/**
 * Removes the candidate with the highest ratio of the two densities. A ratio only falls as centres
 * are added, so only the leader needs more of them, and a leader that has them all has won.
 */
function takeBest(candidates: Candidate[], others: Parzen): Candidate {
  for (;;) {
    let place = 0;
    let highest = 0;
    for (let rival = 0; rival < candidates.length; rival++) {
      const { promise, crowding } = candidates[rival] as Candidate;
      if (promise / crowding.sum <= highest) continue;
      highest = promise / crowding.sum;
      place = rival;
    }
    const leader = candidates[place] as Candidate;
    if (leader.crowding.centresLeft === 0) {
      candidates.splice(place, 1);
      return leader;
    }
    others.addCentres(leader.crowding, Math.max(candidates.length, FEWEST_CENTRES_A_TURN));
  }
}

/** The good trials, best first. Pruned ones make up the number: the further they got the better. */
function split(history: readonly Observation[]): {
  good: Observation[];
  rest: Point[];
  scored: number;
} {
  const complete: Observation[] = [];
  const pruned: Observation[] = [];
  for (const trial of history) {
    if (trial.losses.length > 0) (trial.state === 'complete' ? complete : pruned).push(trial);
  }
  const scored = complete.length + pruned.length;
  const count = Math.min(Math.ceil(GOOD_SHARE * scored), MAX_GOOD);
  const good = elite(complete, count);
  if (good.length < count) {
    const furthest = elite(pruned, pruned.length).sort((a, b) => b.step - a.step);
    good.push(...furthest.slice(0, count - good.length));
  }
  // History is in order of number, so one walk along both lists parts them.
  const ahead = good.toSorted((a, b) => b.number - a.number);
  const rest: Point[] = [];
  let nextGood = ahead.pop();
  for (const trial of history) {
    if (trial === nextGood) nextGood = ahead.pop();
    else rest.push(trial.point);
  }
  return { good, rest, scored };
}

/** They average 1 and fall steeply with rank. Several objectives give no such rank to go by. */
function rankWeights(good: readonly Observation[]): number[] {
  const raw = good.map(({ losses }, rank) => (losses.length > 1 ? 1 : (good.length - rank) ** 3));
  const total = raw.reduce((sum, weight) => sum + weight, 0);
  return raw.map((weight) => (weight * good.length) / total);
}

/**
 * An ordered parameter's width is the good trials' deviation along it, so it narrows only as they
 * agree. A few trials may agree by chance, so it is pulled halfway to the other parameters', and
 * has a floor that falls with the number of trials.
 */
function kernelWidths(
  dimensions: readonly Dimension[],
  centres: readonly Point[],
  weights: readonly number[],
  trials: number,
): number[] {
  const average = (of: (point: Point) => number): number =>
    centres.reduce((sum, point, rank) => sum + (weights[rank] as number) * of(point), 0) /
    Math.max(centres.length, 1);
  const variances = dimensions.map((_, axis) => {
    const mean = average((point) => point[axis] as number);
    return average((point) => ((point[axis] as number) - mean) ** 2);
  });
  const ordered = variances.filter((_, axis) => dimensions[axis]?.ordered);
  const pooled = ordered.reduce((sum, variance) => sum + variance, 0) / ordered.length;
  const floor = Math.min(1.8 / trials, 0.3);
  return dimensions.map((dimension, axis) => {
    if (!dimension.ordered) return clamp(2 / (centres.length + 2), 0.05, 0.9);
    const deviation = Math.sqrt(((variances[axis] as number) + pooled) / 2);
    // The last keeps a stepped parameter's neighbours within reach.
    return Math.max(deviation, floor, 0.35 / dimension.levels);
  });
}

/**
 * Takes each parameter from one of two good trials. The densities then judge the whole, so a mix
 * wins where parameters act alone and loses where they interact. Undefined for the prior.
 */
function crossCentres(
  dimensions: readonly Dimension[],
  promising: Parzen,
  random: Random,
): Point | undefined {
  const first = promising.pick(random);
  if (!first) return undefined;
  const second = promising.pick(random) ?? first;
  const redrawn = random.uniform() < REDRAW_RATE ? random.below(dimensions.length) : -1;
  return buildPoint(dimensions, ({ snap }, axis) => {
    const draw = random.uniform();
    return axis === redrawn ? snap(draw) : ((draw < 0.5 ? first : second)[axis] as number);
  });
}

function wasTried(history: readonly Observation[], point: Point): boolean {
  return history.some((trial) => isSamePoint(trial.point, point));
}

function isSamePoint(a: Point, b: Point): boolean {
  for (let axis = 0; axis < a.length; axis++) if (a[axis] !== b[axis]) return false;
  return true;
}
