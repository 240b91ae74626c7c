use axon_data::Bars;
use axon_data::actions::{Actions, Halts};

/// Which bars of a series are more than prices to a [`Trader`](super::Trader): halts, and bars
/// with a corporate action, with funding or with a wide range. Build it once for a series.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Conditions(Vec<Condition>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    /// Its range lies within an eighth of its open, and of the close before it.
    Calm,
    /// It has a wider range, an action or funding.
    Eventful,
    /// With or without an action.
    Halt,
}

fn is_calm(bars: &Bars, row: usize) -> bool {
    let (open, before) = (bars.open[row], bars.close[row.saturating_sub(1)]);
    let (high, low) = (bars.high[row].max(open), bars.low[row].min(open));
    high <= 1.125 * open.min(before) && low >= 0.875 * open.max(before)
}

impl Conditions {
    pub fn of(bars: &Bars) -> Self {
        let (actions, mut halts) = (Actions::of(bars), Halts::default());
        let conditions = bars.iter().enumerate().map(|(row, bar)| match halts.update(&bar) {
            true => Condition::Halt,
            false
                if actions.at(row).is_none()
                    && actions.funding(row) == 0.0
                    && is_calm(bars, row) =>
            {
                Condition::Calm
            }
            false => Condition::Eventful,
        });
        let mut conditions: Vec<_> = conditions.collect();
        let last = conditions.iter().rposition(|condition| *condition != Condition::Calm);
        conditions.truncate(last.map_or(0, |last| last + 1));
        conditions.shrink_to_fit();
        Self(conditions)
    }

    /// Whether the bar is sure to be no halt, and to have no action or funding.
    #[inline(always)]
    pub fn is_plain(&self, row: usize) -> bool {
        self.at(row) == Condition::Calm
    }

    #[inline(always)]
    pub(super) fn at(&self, row: usize) -> Condition {
        self.0.get(row).copied().unwrap_or(Condition::Calm)
    }
}
