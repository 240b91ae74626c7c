import type { Random } from '../random.js';
import { buildPoint, clamp, type Dimension, type Point } from '../space.js';

/** A kernel that adds less than this share of the largest term is not worth an exponential. */
const LOG_NEGLIGIBLE = Math.log(1e-4);

/**
 * The shape that every kernel of a density has. It spans all parameters, so the density keeps what
 * they have to do with each other. Along an ordered parameter it is Gaussian, and its width is the
 * deviation. Along a choice it keeps its value, but for a uniform draw with the width's probability.
 */
export class Kernel {
  /** The logarithm of its density at its centre, where the uniform density is 1. */
  readonly logPeak: number = 0;
  /** The ordered axes, then the choices. */
  private readonly axes: number[] = [];
  /** For each of `axes`: what scales a gap before it is squared, or what a mismatch costs. */
  private readonly rates: Float64Array;
  private readonly orderedCount: number;
  private readonly dimensions: readonly Dimension[];
  private readonly widths: readonly number[];

  constructor(dimensions: readonly Dimension[], widths: readonly number[]) {
    this.dimensions = dimensions;
    this.widths = widths;
    this.orderedCount = dimensions.filter(({ ordered }) => ordered).length;
    this.rates = new Float64Array(dimensions.length);
    let [nextOrdered, nextChoice] = [0, this.orderedCount];
    for (const [axis, { ordered, levels }] of dimensions.entries()) {
      const width = widths[axis] ?? 1;
      const peak = ordered ? 1 / (width * Math.sqrt(2 * Math.PI)) : (1 - width) * levels + width;
      const place = ordered ? nextOrdered++ : nextChoice++;
      this.axes[place] = axis;
      this.rates[place] = ordered ? Math.SQRT1_2 / width : Math.log(peak / width);
      this.logPeak += Math.log(clamp(peak, 1, levels));
    }
  }

  sample(centre: Point, random: Random): Point {
    return buildPoint(this.dimensions, ({ ordered, snap }, axis) => {
      const position = centre[axis] as number;
      const width = this.widths[axis] as number;
      if (ordered) return snap(clamp(position + width * random.normal(), 0, 1));
      return random.uniform() < width ? snap(random.uniform()) : position;
    });
  }

  /** How far the log density falls from `centre` to `point`. */
  falloff(centre: Point, point: Point): number {
    const { axes, rates, orderedCount } = this;
    let total = 0;
    for (let place = 0; place < orderedCount; place++) {
      const axis = axes[place] as number;
      const rate = rates[place] as number;
      const gap = (centre[axis] as number) * rate - (point[axis] as number) * rate;
      total += gap * gap;
    }
    for (let place = orderedCount; place < axes.length; place++) {
      const axis = axes[place] as number;
      if (centre[axis] !== point[axis]) total += rates[place] as number;
    }
    return total;
  }
}

/** The density at a point, as a share of a kernel's peak, with some centres yet to be added. */
export interface Tally {
  readonly point: Point;
  sum: number;
  centresLeft: number;
  /** The falloff beyond which a centre is negligible. */
  reach: number;
}

/** A density over the unit cube, up to a factor: a kernel on each centre, and a uniform prior. */
export class Parzen {
  private readonly kernel: Kernel;
  private readonly centres: readonly Point[];
  private readonly weights: readonly number[] | undefined;

  /** The prior weighs 1, and so do the centres on average. */
  constructor(kernel: Kernel, centres: readonly Point[], weights?: readonly number[]) {
    this.kernel = kernel;
    this.centres = centres;
    this.weights = weights;
  }

  /** Picks a centre by its weight, or undefined for the prior. */
  pick(random: Random): Point | undefined {
    const { centres, weights } = this;
    let left = random.uniform() * (centres.length + 1);
    for (let centre = 0; centre < centres.length; centre++) {
      left -= weights?.[centre] ?? 1;
      if (left < 0) return centres[centre];
    }
    return undefined;
  }

  density(point: Point): number {
    const tally = this.startTally(point);
    this.addCentres(tally, tally.centresLeft);
    return tally.sum;
  }

  /** The prior's part of the density. */
  startTally(point: Point): Tally {
    // With hundreds of parameters the prior's share would underflow, and leave zero over zero.
    const logPrior = Math.max(-this.kernel.logPeak, -600);
    const reach = -logPrior - LOG_NEGLIGIBLE;
    return { point, sum: Math.exp(logPrior), centresLeft: this.centres.length, reach };
  }

  /** Adds up to `count` more centres. The latest come first, since they tend to be the nearest. */
  addCentres(tally: Tally, count: number): void {
    const { kernel, centres, weights } = this;
    const last = Math.max(tally.centresLeft - count, 0);
    let { sum, reach } = tally;
    for (let centre = tally.centresLeft - 1; centre >= last; centre--) {
      const falloff = kernel.falloff(centres[centre] as Point, tally.point);
      if (falloff > reach) continue;
      sum += Math.exp(-falloff) * (weights ? (weights[centre] as number) : 1);
      reach = Math.min(reach, falloff - LOG_NEGLIGIBLE);
    }
    tally.sum = sum;
    tally.reach = reach;
    tally.centresLeft = last;
  }
}
