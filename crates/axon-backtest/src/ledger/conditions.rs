use axon_data::Bars;
use axon_data::actions::{Actions, Halts};

/// Which bars of a series are more than prices to a [`Trader`](super::Trader): halts, and bars
/// with a corporate action or funding. Build it once for a series.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Conditions(Vec<Condition>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Condition {
    Plain,
    Action,
    /// With or without an action.
    Halt,
}

impl Conditions {
    pub fn of(bars: &Bars) -> Self {
        let (actions, mut halts) = (Actions::of(bars), Halts::default());
        let conditions = bars.iter().enumerate().map(|(row, bar)| match halts.update(&bar) {
            true => Condition::Halt,
            false if actions.at(row).is_none() && actions.funding(row) == 0.0 => Condition::Plain,
            false => Condition::Action,
        });
        let mut conditions: Vec<_> = conditions.collect();
        let last = conditions.iter().rposition(|condition| *condition != Condition::Plain);
        conditions.truncate(last.map_or(0, |last| last + 1));
        conditions.shrink_to_fit();
        Self(conditions)
    }

    /// Whether the bar is neither a halt nor has an action or funding.
    #[inline(always)]
    pub fn is_plain(&self, row: usize) -> bool {
        self.at(row) == Condition::Plain
    }

    #[inline(always)]
    pub(super) fn at(&self, row: usize) -> Condition {
        self.0.get(row).copied().unwrap_or(Condition::Plain)
    }
}
