use axon_core::{Result, ensure};
use axon_data::calendar::DAY;
use serde::{Deserialize, Serialize};

use super::{Increment, Instrument, InstrumentKind, Money, Ticks, truncate};

const YEAR: f64 = 365.0 * DAY as f64;

/// What trading and holding cost. Rates are fractions.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
pub struct Costs {
    /// Of the traded value.
    pub fee: f64,
    /// For fills of a resting order; negative for a rebate. The same as `fee` unless given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub maker_fee: Option<f64>,
    /// In currency, once for each order that trades.
    pub flat_fee: f64,
    /// Of the price, against the taker, where the data shows no book.
    pub slippage: f64,
    /// A year, on the value of a short position and on borrowed cash.
    pub borrow_rate: f64,
    /// A year, on the position's value. Longs pay it and shorts receive it.
    pub funding_rate: f64,
}

impl Default for Costs {
    fn default() -> Self {
        Self { fee: 0.001, slippage: 0.0005, ..Self::FREE }
    }
}

impl Costs {
    pub const FREE: Self = Self {
        fee: 0.0,
        maker_fee: None,
        flat_fee: 0.0,
        slippage: 0.0,
        borrow_rate: 0.0,
        funding_rate: 0.0,
    };

    pub fn check(&self) -> Result<()> {
        let fractions = [
            ("fee", self.fee, 0.0..1.0),
            ("makerFee", self.maker_fee.unwrap_or(0.0), -1.0..1.0),
            ("slippage", self.slippage, 0.0..1.0),
            ("borrowRate", self.borrow_rate, 0.0..100.0),
            ("fundingRate", self.funding_rate, -100.0..100.0),
        ];
        for (name, rate, range) in fractions {
            ensure!(
                range.contains(&rate),
                InvalidOption,
                "Option costs.{name} is {rate}. Give a fraction from {} to below {}: 0.001 is 0.1%.",
                range.start,
                range.end
            );
        }
        ensure!(
            (0.0..1e15).contains(&self.flat_fee),
            InvalidOption,
            "Option costs.flatFee is {}. Give an amount from 0 to below 1e15.",
            self.flat_fee
        );
        Ok(())
    }

    /// `rate` of a fill's value, and the flat fee if the fill is its order's first.
    #[inline(always)]
    pub fn charge(&self, rate: f64, value: Money, is_first: bool) -> Money {
        let flat = if is_first { self.flat_fee } else { 0.0 };
        Money::from_f64(value.abs().to_f64() * rate + flat)
    }

    /// The price that a taker gets. `direction` is 1 for a buyer and -1 for a seller.
    #[inline]
    pub fn slipped(&self, price: Ticks, direction: i64) -> Ticks {
        if self.slippage == 0.0 { price } else { worsened(price, direction, self.slippage) }
    }

    #[inline]
    pub fn has_carry(&self) -> bool {
        self.borrow_rate != 0.0 || self.funding_rate != 0.0
    }

    /// Interest and funding for holding a position worth `value` for `elapsed` nanoseconds.
    /// `cash` is what the position is to answer for: a negative amount is a loan.
    pub fn carry(&self, instrument: &Instrument, value: Money, cash: Money, elapsed: i64) -> Money {
        let (value, cash) = (value.to_f64(), cash.to_f64());
        let interest = self.borrow_rate * ((-value).max(0.0) + (-cash).max(0.0));
        let funding = self.funding_rate * value;
        let yearly = match instrument.kind {
            Some(InstrumentKind::Spot) => interest,
            Some(InstrumentKind::Perpetual) => funding,
            None => interest + funding,
        };
        Money::from_f64(yearly * elapsed as f64 / YEAR)
    }
}

/// What a position worth `value` pays when longs pay `rate` of theirs. Spot pays none.
pub(crate) fn funding_due(instrument: &Instrument, value: Money, rate: f64) -> Money {
    match instrument.kind {
        Some(InstrumentKind::Spot) => Money::ZERO,
        _ => Money::from_f64(value.to_f64() * rate),
    }
}

/// Moves a price against a trader by a fraction of it, rounded up to a whole tick.
#[inline]
pub(crate) fn worsened(price: Ticks, direction: i64, fraction: f64) -> Ticks {
    // Shaved, so that binary noise above a whole number of ticks does not cost another.
    let distance = price.abs() as f64 * fraction * (1.0 - 1e-14);
    let whole = truncate(distance);
    let moved = price + direction * (whole + i64::from(distance > whole as f64));
    moved.clamp(if price > 0 { 1 } else { -Increment::MAX_COUNT }, Increment::MAX_COUNT)
}
