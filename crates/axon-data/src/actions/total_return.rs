use super::{Action, Actions, DIVIDEND, SPLIT};
use crate::{Bar, Bars};

/// Turns a share's bars into those of a holding that began as one share and reinvests each
/// dividend at that bar's close. It compounds forwards, so an action changes no earlier bar.
///
/// ```
/// use axon_data::Bar;
/// use axon_data::actions::{Action, TotalReturn};
///
/// let at = |close| Bar { close, ..Bar::default() };
/// let mut holding = TotalReturn::default();
/// holding.update(&at(100.0), Action::NONE);
/// assert_eq!(holding.update(&at(49.0), Action::new(1.0, 2.0)).close, 100.0);
/// ```
#[derive(Clone, Copy, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct TotalReturn {
    shares: f64,
    /// The product of the splits alone, by which volume is put back into the first bar's shares.
    splits: f64,
    has_begun: bool,
}

impl Default for TotalReturn {
    fn default() -> Self {
        Self { shares: 1.0, splits: 1.0, has_begun: false }
    }
}

impl TotalReturn {
    /// Takes the next bar. An action on the first one came before the holding, and is ignored.
    #[inline]
    pub fn update(&mut self, bar: &Bar, action: Action) -> Bar {
        let action = if self.has_begun { action } else { Action::NONE };
        self.has_begun = true;
        let held = self.shares * action.split;
        if !action.is_none() {
            self.shares *= action.growth(bar.close);
            self.splits *= action.split;
        }
        let [open, high, low, close] =
            [bar.open, bar.high, bar.low, bar.close].map(|price| held * (price + action.dividend));
        Bar { time: bar.time, open, high, low, close, volume: bar.volume / self.splits }
    }

    pub(super) fn splits(&self) -> f64 {
        self.splits
    }
}

/// The bars as [`TotalReturn`] gives them, without the columns of dividends and splits.
pub fn total_return(bars: &Bars) -> Bars {
    let (actions, mut holding) = (Actions::of(bars), TotalReturn::default());
    let mut total = Bars::default();
    total.reserve(bars.len());
    for (row, bar) in bars.iter().enumerate() {
        total.push(holding.update(&bar, actions.at(row)));
    }
    let others = bars.extra.iter().filter(|(name, _)| name != DIVIDEND && name != SPLIT);
    Bars { symbol: bars.symbol.clone(), extra: others.cloned().collect(), ..total }
}
