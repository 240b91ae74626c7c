//! Dividends, splits and funding, and the total return that follows from them.
//!
//! They travel in reserved extra columns of [`Bars`], so whatever carries bars carries them too.

mod halts;
pub(crate) mod names;
mod resample;
#[cfg(test)]
mod tests;
mod total_return;

pub use halts::Halts;
pub use names::states_actions;
pub(crate) use resample::carry_into_periods;
pub use total_return::{TotalReturn, total_return};

use crate::Bars;

/// Cash for each share held after the bar's split. The share opens the bar without it.
pub const DIVIDEND: &str = "dividend";
/// New shares for each old one, from the bar's open.
pub const SPLIT: &str = "split";
/// The fraction of a position's value that longs pay to shorts on the bar.
pub const FUNDING_RATE: &str = "fundingRate";

/// Whether an extra column of this name holds actions.
pub fn is_reserved(name: &str) -> bool {
    [DIVIDEND, SPLIT, FUNDING_RATE].contains(&name)
}

/// What happens to a share before a bar opens: first the split, then the dividend.
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Action {
    pub dividend: f64,
    pub split: f64,
}

impl Action {
    pub const NONE: Self = Self { dividend: 0.0, split: 1.0 };

    /// From the cells of the two columns, in which NaN and 0 stand for none.
    #[inline]
    pub fn new(dividend: f64, split: f64) -> Self {
        Self {
            dividend: if dividend.is_finite() { dividend } else { 0.0 },
            split: if split.is_finite() && split > 0.0 { split } else { 1.0 },
        }
    }

    #[inline]
    pub fn is_none(&self) -> bool {
        *self == Self::NONE
    }

    /// The shares that one share becomes, if its dividend buys more at `close`.
    #[inline]
    pub fn growth(&self, close: f64) -> f64 {
        let can_buy = close > 0.0 && close + self.dividend > 0.0;
        self.split * if can_buy { 1.0 + self.dividend / close } else { 1.0 }
    }
}

impl Default for Action {
    fn default() -> Self {
        Self::NONE
    }
}

/// The actions of a series, by row.
#[derive(Clone, Copy, Debug, Default)]
pub struct Actions<'a> {
    dividends: &'a [f64],
    splits: &'a [f64],
    funding: &'a [f64],
}

impl<'a> Actions<'a> {
    pub fn of(bars: &'a Bars) -> Self {
        let [dividends, splits, funding] =
            [DIVIDEND, SPLIT, FUNDING_RATE].map(|name| bars.column(name).unwrap_or_default());
        Self { dividends, splits, funding }
    }

    /// Whether the bars have none of the three columns.
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.dividends.is_empty() && self.splits.is_empty() && self.funding.is_empty()
    }

    #[inline]
    pub fn at(&self, row: usize) -> Action {
        Action::new(cell(self.dividends, row), cell(self.splits, row))
    }

    /// 0 for none.
    #[inline]
    pub fn dividend(&self, row: usize) -> f64 {
        self.at(row).dividend
    }

    /// 1 for none.
    #[inline]
    pub fn split(&self, row: usize) -> f64 {
        self.at(row).split
    }

    /// 0 for none.
    #[inline]
    pub fn funding(&self, row: usize) -> f64 {
        cell(self.funding, row)
    }
}

#[inline]
fn cell(column: &[f64], row: usize) -> f64 {
    column.get(row).copied().filter(|value| !value.is_nan()).unwrap_or(0.0)
}
