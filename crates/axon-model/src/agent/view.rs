//! What training, prediction and the event engine share, so that a policy sees the same in each.

use axon_backtest::{Position, Trader};
use axon_data::features::{AccountFeature, AccountFigure};

/// The account at a close, as features read it.
#[derive(Clone, Copy, Debug)]
pub struct AccountView<'a> {
    pub position: &'a Position,
    pub target: f64,
    pub nav: f64,
    /// The highest NAV so far, this close included.
    pub peak: f64,
}

impl<'a> AccountView<'a> {
    #[inline]
    pub fn of(trader: &'a Trader, nav: f64, peak: f64) -> Self {
        Self { position: trader.position(), target: trader.target(), nav, peak }
    }

    /// Writes an observation: the market's window, then the account's features.
    #[inline(always)]
    pub fn observe(&self, window: &[f32], features: &[AccountFeature], observation: &mut [f32]) {
        let (market, account) = observation.split_at_mut(window.len());
        market.copy_from_slice(window);
        for (slot, feature) in account.iter_mut().zip(features) {
            *slot = feature.normalize(self.figure(feature.figure));
        }
    }

    #[inline(always)]
    fn figure(&self, figure: AccountFigure) -> f64 {
        match figure {
            AccountFigure::Position => self.target,
            AccountFigure::Exposure => self.position.weight(self.nav),
            AccountFigure::UnrealizedPnl if self.nav > 0.0 => {
                self.position.unrealised().to_f64() / self.nav
            }
            AccountFigure::UnrealizedPnl => 0.0,
            AccountFigure::Drawdown => 1.0 - self.nav / self.peak,
        }
    }
}
