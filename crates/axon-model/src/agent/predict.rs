use axon_backtest::Conditions;
use axon_core::{Result, ensure};
use axon_data::Bars;
use axon_data::actions::Actions;

use super::AccountView;
use crate::TradingSpec;

/// A policy's answer to each bar from `first` on.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Predictions {
    pub first: usize,
    pub target_weights: Vec<f64>,
    pub values: Vec<f64>,
}

/// Asks `decide` for an action and a value at each close after the warm-up. An account follows
/// the answers from a flat start, so a policy that looks at its position sees what a backtest
/// would show it.
pub fn predict_bars(
    spec: &TradingSpec,
    bars: &Bars,
    mut decide: impl FnMut(&[f32]) -> Result<(f32, f32)>,
) -> Result<Predictions> {
    spec.check()?;
    let mut features = spec.observation.stream()?;
    let columns = features.columns_of(bars)?;
    let mut observation = vec![0.0; spec.observation_size()];
    let (mut trader, mut peak) = (spec.trader()?, 0.0_f64);
    let (actions, conditions) = (Actions::of(bars), Conditions::of(bars));
    let mut predictions = Predictions::default();
    for (index, bar) in bars.iter().enumerate() {
        features.push_with(&bar, actions.at(index), |slot| columns[slot][index]);
        let Some(window) = features.window() else { continue };
        match predictions.target_weights.last() {
            Some(target) => _ = trader.step_bar(*target, bars, &conditions, index),
            None => predictions.first = index,
        }
        let nav = trader.account().nav().to_f64();
        peak = peak.max(nav);
        AccountView::of(&trader, nav, peak).observe(
            window,
            features.account_features(),
            &mut observation,
        );
        let (action, value) = decide(&observation)?;
        predictions.target_weights.push(spec.positions.target(action, trader.target())?);
        predictions.values.push(value.into());
    }
    ensure!(
        !predictions.values.is_empty(),
        NotEnoughData,
        "{} bars do not get the model's features past their warm-up. Give more bars.",
        bars.len()
    );
    Ok(predictions)
}
