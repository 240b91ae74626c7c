use serde::{Deserialize, Serialize};

use crate::moments::{Moments, finite, ratio};

/// The figures of a series of simple returns, with no risk-free rate. `None` is undefined.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Metrics {
    pub total_return: Option<f64>,
    /// Compounded.
    pub annual_return: Option<f64>,
    pub annual_volatility: Option<f64>,
    /// Annualised.
    pub sharpe: Option<f64>,
    /// Annualised.
    pub sortino: Option<f64>,
    /// The deepest fall from a peak, as a positive fraction. The starting capital is a peak.
    pub max_drawdown: Option<f64>,
    pub calmar: Option<f64>,
    pub skewness: Option<f64>,
    /// Raw: 3 for a normal distribution.
    pub kurtosis: Option<f64>,
}

impl Metrics {
    /// The same returns, had they taken `years`: for a series with holes, such as a suspension,
    /// whose count of periods makes it seem shorter than it was.
    #[must_use]
    pub fn over_years(self, years: f64) -> Self {
        let compound = |total: f64| finite(libm::expm1(libm::log((1.0 + total).max(0.0)) / years));
        let annual_return = self.total_return.filter(|_| years > 0.0).and_then(compound);
        let calmar =
            annual_return.zip(self.max_drawdown).and_then(|(annual, fall)| finite(annual / fall));
        Self { annual_return, calmar, ..self }
    }
}

/// Measures simple returns. Every figure is undefined if there are none, or one is not finite.
pub fn metrics(returns: &[f64], periods_per_year: f64) -> Metrics {
    let (mut growth, mut squared_losses) = (Growth::START, 0.0);
    let moments = Moments::visiting(returns, |simple_return| {
        growth.compound(simple_return);
        squared_losses += simple_return.min(0.0) * simple_return.min(0.0);
    });
    if !moments.mean.is_finite() {
        return Metrics::default();
    }
    let count = returns.len() as f64;
    let per_year = Some(periods_per_year).filter(|periods| *periods > 0.0).unwrap_or(f64::NAN);
    let annualise = |figure: Option<f64>| finite(figure? * per_year.sqrt());
    let (wealth, drawdown) = (growth.wealth, 1.0 - growth.lowest_share);
    let annual_return = finite(libm::expm1(libm::log(wealth.max(0.0)) * per_year / count));
    let downside = (squared_losses / count).sqrt();
    Metrics {
        total_return: finite(wealth - 1.0),
        annual_return,
        annual_volatility: annualise(moments.deviation()),
        sharpe: annualise(moments.ratio()),
        sortino: annualise(moments.deviation().and(ratio(moments.mean, downside))),
        max_drawdown: finite(drawdown),
        calmar: annual_return.and_then(|annual| finite(annual / drawdown)),
        skewness: moments.skewness(),
        kurtosis: moments.kurtosis(),
    }
}

/// What one unit has grown to.
struct Growth {
    wealth: f64,
    peak: f64,
    /// The least that wealth has been, as a share of the peak before it.
    lowest_share: f64,
}

impl Growth {
    const START: Self = Self { wealth: 1.0, peak: 1.0, lowest_share: 1.0 };

    fn compound(&mut self, simple_return: f64) {
        // Ruin is final: a loss on a debt is no gain.
        if self.wealth <= 0.0 {
            return;
        }
        self.wealth *= 1.0 + simple_return;
        if self.wealth > self.peak {
            self.peak = self.wealth;
        } else if self.wealth < self.lowest_share * self.peak {
            self.lowest_share = self.wealth / self.peak;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_constant_return_has_no_sharpe_ratio() {
        let prices: Vec<f64> = (0..500).map(|day| 100.0 * 1.001_f64.powi(day)).collect();
        let rounded: Vec<f64> = prices.windows(2).map(|pair| pair[1] / pair[0] - 1.0).collect();
        for returns in [vec![0.001; 100_000], vec![0.0; 10], rounded] {
            let figures = metrics(&returns, 252.0);
            assert_eq!((figures.sharpe, figures.skewness, figures.kurtosis), (None, None, None));
            assert_eq!((figures.max_drawdown, figures.calmar), (Some(0.0), None));
        }
    }

    #[test]
    fn a_first_loss_is_a_drawdown() {
        assert_eq!(metrics(&[-0.5, 3.0, -0.25], 252.0).max_drawdown, Some(0.5));
    }

    #[test]
    fn two_ruinous_losses_are_no_recovery() {
        let figures = metrics(&[-1.5, -4.0], 252.0);
        assert_eq!((figures.total_return, figures.annual_return), (Some(-1.5), Some(-1.0)));
    }

    #[test]
    fn nothing_is_defined_without_finite_returns() {
        for returns in [&[][..], &[0.1, f64::NAN], &[f64::INFINITY]] {
            assert_eq!(metrics(returns, 252.0), Metrics::default());
        }
    }

    #[test]
    fn without_a_calendar_only_annual_figures_are_undefined() {
        let figures = metrics(&[0.5, -0.5], 0.0);
        assert_eq!((figures.sharpe, figures.annual_return), (None, None));
        assert_eq!(figures.total_return, Some(-0.25));
    }
}
