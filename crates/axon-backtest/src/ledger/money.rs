use std::iter::Sum;
use std::ops::{Add, AddAssign, Neg, Sub, SubAssign};

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::{Lots, round};

const UNIT: i128 = 10i128.pow(Money::DECIMALS);
const BILLION: i128 = 1_000_000_000;

/// An amount of the account's currency, to 18 decimals. Sums are exact, and saturate near 1e20.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Money(pub(super) i128);

impl Money {
    pub const ZERO: Self = Self(0);
    pub(super) const DECIMALS: u32 = 18;

    /// Rounds to nine decimals, which drops the binary noise of a product such as a fee.
    #[inline(always)]
    pub fn from_f64(amount: f64) -> Self {
        if amount.abs() < 9e6 {
            Self(i128::from(round(amount * 1e9)) * BILLION)
        } else {
            Self::from_large_f64(amount)
        }
    }

    #[inline(never)]
    fn from_large_f64(amount: f64) -> Self {
        let whole = amount as i64;
        let billionths = round((amount - whole as f64).clamp(-1.0, 1.0) * 1e9);
        Self(i128::from(whole) * UNIT + i128::from(billionths) * BILLION)
    }

    /// Goes by way of whole billionths, which a double holds exactly, so that an amount such as
    /// 100663.218 prints as it is written.
    #[inline(always)]
    pub fn to_f64(self) -> f64 {
        // The top bits estimate the billionths without a 128-bit division or conversion.
        const BILLIONTHS_PER_STEP: f64 = (1u64 << 29) as f64 / 1e9;
        let Ok(top) = i64::try_from(self.0 >> 29) else {
            return self.huge_to_f64();
        };
        // SAFETY: the product is finite, and little over half of an `i64` in size.
        let billionths: i64 = unsafe { (top as f64 * BILLIONTHS_PER_STEP).to_int_unchecked() };
        let rest = (self.0 as i64).wrapping_sub(billionths.wrapping_mul(BILLION as i64));
        (billionths as f64 + rest as f64 * 1e-9) / 1e9
    }

    #[cold]
    #[inline(never)]
    fn huge_to_f64(self) -> f64 {
        self.0 as f64 / UNIT as f64
    }

    #[inline]
    #[must_use]
    pub fn abs(self) -> Self {
        Self(self.0.saturating_abs())
    }

    /// A quarter of its size, to within the last decimal.
    #[inline(always)]
    pub(crate) fn rough_quarter(self) -> Self {
        Self((self.0 ^ (self.0 >> 127)) >> 2)
    }

    /// How much further below zero it is than `before`, as a negative amount. It takes no branch,
    /// since the signs of a portfolio's positions follow no pattern.
    #[inline(always)]
    pub(crate) fn change_below_zero(self, before: Self) -> Self {
        let below = |amount: i128| amount & (amount >> 127);
        Self(below(self.0).wrapping_sub(below(before.0)))
    }

    #[inline]
    pub(crate) fn is_zero(&self) -> bool {
        self.0 == 0
    }

    /// The share `part / whole` of this amount, where `0 <= part <= whole`.
    #[inline]
    #[must_use]
    pub fn share(self, part: Lots, whole: Lots) -> Self {
        if part == whole { self } else { self.partial_share(part, whole) }
    }

    #[inline(never)]
    fn partial_share(self, part: Lots, whole: Lots) -> Self {
        let (part, whole) = (i128::from(part), i128::from(whole));
        Self(self.0 / whole * part + self.0 % whole * part / whole)
    }

    /// Where a sum that overflowed comes to rest. A branch to here costs less than selects do.
    #[cold]
    #[inline(never)]
    fn saturated(is_negative: bool) -> Self {
        Self(if is_negative { i128::MIN } else { i128::MAX })
    }
}

impl Add for Money {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        match self.0.overflowing_add(other.0) {
            (sum, false) => Self(sum),
            (wrapped, true) => Self::saturated(wrapped >= 0),
        }
    }
}

impl Sub for Money {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        match self.0.overflowing_sub(other.0) {
            (difference, false) => Self(difference),
            (wrapped, true) => Self::saturated(wrapped >= 0),
        }
    }
}

impl Neg for Money {
    type Output = Self;

    #[inline]
    fn neg(self) -> Self {
        Self(self.0.saturating_neg())
    }
}

impl AddAssign for Money {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Money {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

impl Sum for Money {
    fn sum<I: Iterator<Item = Self>>(amounts: I) -> Self {
        amounts.fold(Self::ZERO, Add::add)
    }
}

/// Stored as a string of digits, which survives readers that hold JSON numbers as doubles.
impl Serialize for Money {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de> Deserialize<'de> for Money {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer)?.parse().map(Self).map_err(de::Error::custom)
    }
}
