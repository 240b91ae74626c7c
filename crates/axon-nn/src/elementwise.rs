//! Kernels that treat each float alone. They are plain loops, which the compiler vectorises once
//! for each path without changing any result.

use crate::Simd;

/// Compiles a loop for the path.
macro_rules! vectorized {
    ($simd:expr, $body:expr) => {
        $simd.run_closure(
            #[inline(always)]
            || $body,
        )
    };
}
pub(crate) use vectorized;

/// Horner's rule, highest power first.
#[inline(always)]
fn polynomial<const N: usize>(x: f32, coefficients: [f32; N]) -> f32 {
    let mut sum = coefficients[0];
    for coefficient in &coefficients[1..] {
        sum = sum.mul_add(x, *coefficient);
    }
    sum
}

/// A minimax rational fit on ±8.5, beyond which tanh rounds to ±1. NaN stays NaN.
#[inline(always)]
fn tanh(x: f32) -> f32 {
    let x = x.clamp(-8.5, 8.5);
    let above =
        polynomial(x * x, [1.433_246_7e-8, 2.129_900_5e-5, 3.537_056_3e-3, 0.134_158_4, 1.0]);
    let below =
        polynomial(x * x, [8.171_667e-7, 3.353_735_4e-4, 2.603_440_7e-2, 0.467_491_66, 1.0]);
    x * above / below
}

/// ln 2 in two parts, the first short enough to multiply by any exponent exactly.
const LN_2_HIGH: f32 = 355.0 / 512.0;
const LN_2_LOW: f32 = (std::f64::consts::LN_2 - 355.0 / 512.0) as f32;

/// Saturates at e^±60, so that neither it nor a product with it becomes infinite or subnormal.
#[inline(always)]
fn exp(x: f32) -> f32 {
    // Adding 1.5 × 2^23 rounds to a whole number and leaves that number in the low bits.
    const ROUNDER: f32 = 12_582_912.0;
    let x = x.clamp(-60.0, 60.0);
    let rounded = x.mul_add(std::f32::consts::LOG2_E, ROUNDER);
    let exponent = rounded - ROUNDER;
    let rest = exponent.mul_add(-LN_2_LOW, exponent.mul_add(-LN_2_HIGH, x));
    let series = [1.0 / 5040.0, 1.0 / 720.0, 1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0];
    polynomial(rest, series) * f32::from_bits(rounded.to_bits().wrapping_add(127) << 23)
}

/// For positive, normal `x`.
#[inline(always)]
fn ln(x: f32) -> f32 {
    // x = 2^exponent × mantissa, with the mantissa between √½ and √2.
    let bits = x.to_bits();
    let exponent = bits.wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits()).cast_signed() >> 23;
    let mantissa = f32::from_bits(bits.wrapping_sub((exponent << 23).cast_unsigned()));
    let ratio = (mantissa - 1.0) / (mantissa + 1.0);
    let series = polynomial(ratio * ratio, [2.0 / 9.0, 2.0 / 7.0, 2.0 / 5.0, 2.0 / 3.0, 2.0]);
    (exponent as f32).mul_add(std::f32::consts::LN_2, ratio * series)
}

#[inline(always)]
fn map(values: &mut [f32], function: impl Fn(f32) -> f32) {
    for value in values {
        *value = function(*value);
    }
}

#[inline(always)]
fn combine(values: &mut [f32], others: &[f32], function: impl Fn(f32, f32) -> f32) {
    for (value, other) in values.iter_mut().zip(others) {
        *value = function(*value, *other);
    }
}

#[inline(always)]
fn sum_of_squares(values: &[f32]) -> f32 {
    // The number of partial sums is fixed, rather than the path's, to fix the order of additions.
    let mut sums = [0.0f32; 64];
    let (chunks, rest) = values.as_chunks::<64>();
    for chunk in chunks {
        combine(&mut sums, chunk, |sum, value| sum + value * value);
    }
    combine(&mut sums, rest, |sum, value| sum + value * value);
    for half in [32, 16, 8, 4, 2, 1] {
        let (low, high) = sums.split_at_mut(half);
        combine(low, high, |a, b| a + b);
    }
    sums[0]
}

impl Simd {
    pub fn tanh(self, values: &mut [f32]) {
        vectorized!(self, map(values, tanh));
    }

    /// e^x, saturating at x = ±60.
    pub fn exp(self, values: &mut [f32]) {
        vectorized!(self, map(values, exp));
    }

    /// The logarithms of positive, normal numbers.
    pub fn ln(self, values: &mut [f32]) {
        vectorized!(self, map(values, ln));
    }

    pub fn sum_of_squares(self, values: &[f32]) -> f32 {
        vectorized!(self, sum_of_squares(values))
    }

    pub fn add(self, sums: &mut [f32], terms: &[f32]) {
        vectorized!(self, combine(sums, terms, |sum, term| sum + term));
    }

    /// Moves `averages` a `share` of the way to `values`.
    pub fn blend(self, averages: &mut [f32], values: &[f32], share: f32) {
        vectorized!(self, combine(averages, values, |old, new| flushed(old + share * (new - old))));
    }
}

/// The usual answer, none, comes from a loop with no early exit, which vectorises.
#[inline]
pub fn first_not_finite(values: &[f32]) -> Option<usize> {
    let all_finite = values.iter().fold(true, |all, value| all & value.is_finite());
    if all_finite { None } else { values.iter().position(|value| !value.is_finite()) }
}

/// Zero for a value that has decayed to nothing. Left alone, its products would turn subnormal,
/// which many processors handle a hundred times more slowly.
#[inline(always)]
pub(crate) fn flushed(value: f32) -> f32 {
    if value.abs() < 1e-12 { 0.0 } else { value }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn worst_error(ours: fn(f32) -> f32, exact: fn(f64) -> f64, from: f32, to: f32) -> f64 {
        let inputs = (0..20_001).map(|step| from + (to - from) * step as f32 / 20_001.0);
        inputs.map(|x| (f64::from(ours(x)) / exact(x.into()) - 1.0).abs()).fold(0.0, f64::max)
    }

    #[test]
    fn functions_are_right_to_a_few_units_in_the_last_place() {
        assert!(worst_error(tanh, libm::tanh, -12.0, 12.0) < 4e-7);
        assert!(worst_error(tanh, libm::tanh, 1e-9, 1e-2) < 4e-7);
        assert!(worst_error(exp, libm::exp, -60.0, 60.0) < 2e-7);
        assert!(worst_error(ln, libm::log, 1e-3, 3.0) < 3e-7);
        assert!(worst_error(ln, libm::log, 2.0, 1e6) < 3e-7);
    }

    #[test]
    fn extremes_saturate_and_nan_survives() {
        assert!((tanh(f32::INFINITY) - 1.0).abs() < 3e-7 && tanh(-1e30) == -tanh(1e30));
        assert!(exp(f32::INFINITY).is_finite() && exp(f32::NEG_INFINITY).is_normal());
        assert!(tanh(f32::NAN).is_nan() && exp(f32::NAN).is_nan());
        assert_eq!((tanh(0.0), exp(0.0), ln(1.0)), (0.0, 1.0, 0.0));
    }
}
