//! A model's targets over a whole universe, without an account.

use axon_core::{Result, ensure};
use axon_data::Universe;

use super::allocator::Allocator;
use super::{Panel, PortfolioManifest};

/// Tables with a row for each time and a column for each instrument. They hold NaN where an
/// instrument has no bar, is halted or is still warming up.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Weights {
    /// After smoothing.
    pub forecasts: Vec<f64>,
    /// The targets. An instrument that is no member has 0.
    pub weights: Vec<f64>,
    /// How far a holding may be from its target and not trade.
    pub bands: Vec<f64>,
}

/// The targets that a backtest of the model aims at. `outputs` stands in for
/// [`PortfolioModel::outputs`](super::PortfolioModel::outputs), so any back end can supply them.
///
/// # Errors
///
/// If the panel is not of the manifest's features, or no instrument has enough bars for a row.
pub fn weights(
    manifest: &PortfolioManifest,
    universe: &Universe,
    panel: &Panel,
    outputs: impl FnMut(&[f32], &mut [f32]) -> Result<()>,
) -> Result<Weights> {
    let (spec, count, times) = (&manifest.portfolio, universe.count(), universe.len());
    panel.check_is_of(universe, &spec.features)?;
    ensure!(
        !panel.rows(0..times).is_empty(),
        NotEnoughData,
        "No instrument has the 21 bars with moving prices that its volatility needs. Give more bars."
    );
    let mut allocator = Allocator::new(spec)?;
    allocator.sizer.arrange((0..count).collect());
    let [mut forecasts, mut weights, mut bands] = [(); 3].map(|()| vec![f64::NAN; times * count]);
    panel.forecast(times, spec.members.len(), outputs, |place, section, outputs| {
        allocator.follow(section, outputs)?;
        allocator.sizer.size();
        for row in section.rows {
            let holding = &allocator.sizer.holdings[row.instrument as usize];
            let cell = place * count + row.instrument as usize;
            (forecasts[cell], weights[cell]) = (holding.forecast, holding.weight + 0.0);
            bands[cell] =
                if holding.weight == 0.0 { 0.0 } else { spec.band * holding.usual_weight };
        }
        for &outsider in section.outsiders {
            let cell = place * count + outsider as usize;
            (weights[cell], bands[cell]) = (0.0, 0.0);
        }
        Ok(())
    })?;
    Ok(Weights { forecasts, weights, bands })
}
