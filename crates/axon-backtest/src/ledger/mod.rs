//! Exact accounting: integer prices and quantities, fixed-point cash, and what trading costs.

mod account;
mod conditions;
mod contract;
mod costs;
mod instrument;
mod margin;
mod money;
mod sizing;
mod trader;

pub use account::{Account, Position};
pub use conditions::Conditions;
pub use contract::{Contract, ContractCosts};
pub use costs::Costs;
pub(crate) use costs::{funding_due, worsened};
pub use instrument::{Increment, Instrument, InstrumentKind, InstrumentOptions, Lots, Ticks};
pub(crate) use margin::{breach_price, is_at_risk, is_breached};
pub use money::Money;
pub(crate) use sizing::{check_band, lots_to_trade, whole_lots};
pub use trader::{Trader, TraderFill, TraderStep};

/// Drops the fraction, and saturates at [`Increment::MAX_COUNT`] either way. NaN gives 0.
///
/// A plain cast saturates by selects, which a fill would wait for a dozen times. This branches.
#[inline(always)]
fn truncate(value: f64) -> i64 {
    #[cold]
    #[inline(never)]
    fn saturated(value: f64) -> i64 {
        (value as i64).clamp(-Increment::MAX_COUNT, Increment::MAX_COUNT)
    }
    if value.abs() < Increment::MAX_COUNT as f64 {
        // SAFETY: the comparison fails for NaN, and for all that an `i64` cannot hold.
        unsafe { value.to_int_unchecked() }
    } else {
        saturated(value)
    }
}

/// Rounds half away from zero. `f64::round` is a library call on baseline x86-64.
#[inline(always)]
pub(crate) fn round(value: f64) -> i64 {
    truncate(value + 0.5f64.copysign(value))
}

#[cfg(test)]
mod tests;
