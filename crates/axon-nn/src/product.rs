//! The one matrix kernel, behind the forward pass and both gradients.
//!
//! It broadcasts an entry of the left matrix and multiply-adds a row of the right one. Each result
//! is thus a chain of fused multiply-adds in order of depth, whatever the vector width.

use crate::{Activation, Simd};

/// What the products are added to.
#[derive(Clone, Copy)]
pub(crate) enum Start<'a> {
    Zero,
    /// The same row, such as a bias, in every row.
    Row(&'a [f32]),
    /// What `out` already holds.
    Out,
}

/// A matrix read through strides, so that it may as well be a transpose.
#[derive(Clone, Copy)]
pub(crate) struct Strided<'a> {
    pub values: &'a [f32],
    pub row_stride: usize,
    pub depth_stride: usize,
}

impl<'a> Strided<'a> {
    pub fn rows(values: &'a [f32], stride: usize) -> Self {
        Self { values, row_stride: stride, depth_stride: 1 }
    }

    pub fn transposed(self) -> Self {
        Self { row_stride: self.depth_stride, depth_stride: self.row_stride, ..self }
    }
}

/// What is done to the sums while they are still in registers.
#[derive(Clone, Copy)]
pub(crate) enum Finish<'a> {
    Nothing,
    Relu,
    /// Carries them back through the activation that gave these outputs, laid out as `out` is.
    Backward(Activation, &'a [f32]),
}

/// `out = finish(start + left × right)`, where `right` is `depth × columns` and `out` is
/// `rows × columns`.
pub(crate) struct Product<'a> {
    pub rows: usize,
    pub depth: usize,
    /// A multiple of eight.
    pub columns: usize,
    pub left: Strided<'a>,
    pub right: &'a [f32],
    pub start: Start<'a>,
    pub finish: Finish<'a>,
    pub out: &'a mut [f32],
}

impl pulp::WithSimd for Product<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: pulp::Simd>(self, simd: S) {
        self.cover(simd, S::REGISTER_COUNT);
    }
}

impl Product<'_> {
    /// Never inlined, so that all callers share one copy of the tiles in the instruction cache.
    #[inline(never)]
    pub fn compute(self, simd: Simd) {
        simd.dividing(self.columns).run(self);
    }

    /// Covers `out` with the tiles that suit this many vector registers.
    #[inline(always)]
    fn cover<S: pulp::Simd>(self, simd: S, registers: usize) {
        let Self { rows, depth, columns, left, right, start, finish, out } = self;
        assert!(rows > 0 && depth > 0 && columns.is_multiple_of(S::F32_LANES));
        assert!((rows - 1) * left.row_stride + (depth - 1) * left.depth_stride < left.values.len());
        assert!(depth * columns <= right.len() && rows * columns <= out.len());
        if let Finish::Backward(_, outputs) = finish {
            assert!(rows * columns <= outputs.len());
        }
        let out = out.as_mut_ptr();
        let (start, start_stride) = match start {
            Start::Zero => (std::ptr::null(), 0),
            Start::Row(row) => (row[..columns].as_ptr(), 0),
            Start::Out => (out.cast_const(), columns),
        };
        let tiles =
            Tiles { simd, rows, depth, columns, left, right, start, start_stride, finish, out };

        // A tile's sums, a factor for each row and one vector must fit in the registers. At least
        // eight sums must be under way to hide the latency of a multiply-add.
        let mut column = 0;
        if rows == 1 {
            column = tiles.panels::<1, 8>(column);
        }
        if registers >= 32 {
            column = tiles.panels::<6, 4>(column);
            column = tiles.panels::<6, 2>(column);
        } else {
            column = tiles.panels::<3, 4>(column);
            column = tiles.panels::<4, 2>(column);
        }
        tiles.panels::<6, 1>(column);
    }
}

/// A product whose sizes have been checked against its slices.
struct Tiles<'a, S> {
    simd: S,
    rows: usize,
    depth: usize,
    columns: usize,
    left: Strided<'a>,
    right: &'a [f32],
    /// Null for zeros. It may be `out`.
    start: *const f32,
    start_stride: usize,
    finish: Finish<'a>,
    out: *mut f32,
}

impl<S: pulp::Simd> Tiles<'_, S> {
    /// Covers panels `VECTORS` wide from `column` on, with tiles of at most `ROWS` rows, and
    /// returns the first column left over.
    #[inline(always)]
    fn panels<const ROWS: usize, const VECTORS: usize>(&self, mut column: usize) -> usize {
        while column + VECTORS * S::F32_LANES <= self.columns {
            let mut row = 0;
            while row < self.rows {
                let rest = self.rows - row;
                row += match rest {
                    // Two short tiles are quicker than a full one and a sliver.
                    _ if rest == ROWS || 2 * rest >= 3 * ROWS => {
                        self.tile::<ROWS, VECTORS>(row, column)
                    }
                    4.. if ROWS > 4 => self.tile::<4, VECTORS>(row, column),
                    2.. if ROWS > 2 => self.tile::<2, VECTORS>(row, column),
                    _ => self.tile::<1, VECTORS>(row, column),
                };
            }
            column += VECTORS * S::F32_LANES;
        }
        column
    }

    /// Computes `ROWS` rows by `VECTORS` vectors of the result, and returns `ROWS`.
    #[inline(always)]
    fn tile<const ROWS: usize, const VECTORS: usize>(&self, row: usize, column: usize) -> usize {
        assert!(row + ROWS <= self.rows && column + VECTORS * S::F32_LANES <= self.columns);
        let (simd, Strided { values, row_stride, depth_stride }) = (self.simd, self.left);
        let zero = simd.splat_f32s(0.0);
        let mut sums = [[zero; VECTORS]; ROWS];
        // SAFETY: the tile lies within `rows × columns`, as just asserted, and `cover` has
        // asserted that every operand holds all of its rows, columns and depth. Vectors are plain
        // floats, read and written unaligned.
        unsafe {
            if !self.start.is_null() {
                let start = self.start.add(row * self.start_stride + column);
                for (offset, sums) in sums.iter_mut().enumerate() {
                    let start = start.add(offset * self.start_stride);
                    *sums = start.cast::<[S::f32s; VECTORS]>().read_unaligned();
                }
            }
            let mut left = values.as_ptr().add(row * row_stride);
            let mut right = self.right.as_ptr().add(column);
            for _ in 0..self.depth {
                let mut factors = [zero; ROWS];
                for (offset, factor) in factors.iter_mut().enumerate() {
                    *factor = simd.splat_f32s(left.add(offset * row_stride).read());
                }
                for at in 0..VECTORS {
                    let vector = right.cast::<S::f32s>().add(at).read_unaligned();
                    for (sums, &factor) in sums.iter_mut().zip(&factors) {
                        sums[at] = simd.mul_add_f32s(factor, vector, sums[at]);
                    }
                }
                left = left.wrapping_add(depth_stride);
                right = right.wrapping_add(self.columns);
            }
            for (offset, sums) in sums.into_iter().enumerate() {
                for (at, sum) in sums.into_iter().enumerate() {
                    let place = (row + offset) * self.columns + column + at * S::F32_LANES;
                    let finished = match self.finish {
                        Finish::Nothing => sum,
                        Finish::Relu => simd.select_f32s(simd.less_than_f32s(sum, zero), zero, sum),
                        Finish::Backward(activation, outputs) => {
                            let output = outputs.as_ptr().add(place).cast::<S::f32s>();
                            carry_back(simd, activation, sum, output.read_unaligned())
                        }
                    };
                    self.out.add(place).cast::<S::f32s>().write_unaligned(finished);
                }
            }
        }
        ROWS
    }
}

/// `delta` times the activation's slope where it gave `output`.
#[inline(always)]
fn carry_back<S: pulp::Simd>(
    simd: S,
    activation: Activation,
    delta: S::f32s,
    output: S::f32s,
) -> S::f32s {
    let (zero, one) = (simd.splat_f32s(0.0), simd.splat_f32s(1.0));
    match activation {
        Activation::Tanh => simd.mul_f32s(delta, simd.sub_f32s(one, simd.mul_f32s(output, output))),
        Activation::Relu => simd.select_f32s(simd.less_than_f32s(zero, output), delta, zero),
    }
}

#[cfg(test)]
mod tests {
    use axon_core::Rng;

    use super::*;

    /// Emulated vectors of 4 and 16 lanes, tiled for 32 registers, stand in for NEON and AVX-512.
    #[test]
    fn every_tiling_gives_the_bits_of_a_plain_loop() {
        let mut rng = Rng::new(1);
        for rows in 1..=14 {
            for columns in [16, 48, 64, 208] {
                let depth = 1 + rng.below(9);
                let mut draw = |len| (0..len).map(|_| rng.normal() as f32).collect::<Vec<_>>();
                let (left, right) = (draw(rows * depth), draw(depth * columns));
                let (before, outputs) = (draw(rows * columns), draw(rows * columns));
                let finish = [
                    Finish::Nothing,
                    Finish::Relu,
                    Finish::Backward(Activation::Tanh, &outputs),
                    Finish::Backward(Activation::Relu, &outputs),
                ][rng.below(4)];
                let entry = |at: usize| {
                    let sum = (0..depth).fold(before[at], |sum, k| {
                        let factor = left[at / columns * depth + k];
                        factor.mul_add(right[k * columns + at % columns], sum)
                    });
                    match finish {
                        Finish::Nothing => sum,
                        Finish::Relu => sum.max(0.0),
                        Finish::Backward(Activation::Tanh, y) => sum * (1.0 - y[at] * y[at]),
                        Finish::Backward(Activation::Relu, y) => sum * f32::from(y[at] > 0.0),
                    }
                };
                let expected: Vec<f32> = (0..rows * columns).map(entry).collect();
                let check = |compute: &dyn Fn(Product)| {
                    let out = &mut before.clone();
                    let (left, right, start) = (Strided::rows(&left, depth), &right, Start::Out);
                    compute(Product { rows, depth, columns, left, right, start, finish, out });
                    assert_eq!(*out, expected, "{rows} × {depth} × {columns}");
                };
                for simd in Simd::available() {
                    check(&|product| product.compute(simd));
                }
                check(&|product| product.cover(pulp::Scalar128b, 32));
                check(&|product| product.cover(pulp::Scalar512b, 32));
            }
        }
    }
}
