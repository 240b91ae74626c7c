//! From forecasts to weights of NAV.

use axon_core::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::GRACE_TIMES;
use super::section::Section;
use super::year::Year;

/// The span, in times, of the trailing figures behind the scale.
const SPAN: f64 = 250.0;
/// Forecasts whose root mean square stays below this get less than the target, in proportion.
const FULL_STRENGTH: f64 = 0.4;
/// Forecasts that are stronger than usual may take up to this many times the target.
const MAX_SURGE: f64 = 2.0;
/// Until it has seen this many returns, the sizer leans to the view that all instruments are one.
const CAUTIOUS_TIMES: f64 = 20.0;

#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct SizingOptions {
    /// The yearly deviation of the portfolio's returns to aim at.
    pub target_volatility: f64,
    /// The limit on the sum of the weights' sizes.
    pub max_leverage: f64,
    /// The limit on one weight's size.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub max_weight: Option<f64>,
    pub long_only: bool,
    /// Holds as much short as long, by value.
    pub neutral: bool,
}

impl Default for SizingOptions {
    fn default() -> Self {
        Self {
            target_volatility: 0.1,
            max_leverage: 1.0,
            max_weight: None,
            long_only: false,
            neutral: false,
        }
    }
}

impl SizingOptions {
    pub fn check(&self) -> Result<()> {
        let limits = [
            ("targetVolatility", self.target_volatility, 2.0, "0.1 is 10% a year"),
            ("maxLeverage", self.max_leverage, 1000.0, "1 is all of NAV"),
            ("maxWeight", self.max_weight.unwrap_or(1.0), 1000.0, "0.1 is 10% of NAV"),
        ];
        for (name, value, most, example) in limits {
            ensure!(
                value > 0.0 && value <= most,
                InvalidOption,
                "Option sizing.{name} is {value}. Give more than 0 and at most {most}: {example}."
            );
        }
        ensure!(
            !(self.long_only && self.neutral),
            InvalidOption,
            "A portfolio that is both longOnly and neutral can hold nothing. Give one of the two."
        );
        Ok(())
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Holding {
    pub forecast: f64,
    /// The target.
    pub weight: f64,
    /// The size of the weight that a forecast of the usual strength would get.
    pub usual_weight: f64,
    per_risk: f64,
    /// The weight at a scale of 1.
    unit: f64,
    counts_until: u64,
}

/// Exponential sums over the portfolio at a scale of 1.
#[derive(Clone, Copy, Debug, Default)]
struct Trailing {
    /// Its squared returns, and what they would be if the instruments were independent.
    squares: f64,
    independent: f64,
    /// Its forecasts' mean square, and the weight of that sum.
    strength: f64,
    weight: f64,
    returns: f64,
}

impl Trailing {
    const KEPT: f64 = 1.0 - 2.0 / (SPAN + 1.0);

    /// By how much correlation multiplies the variance: 1 for none, and `count` for lockstep.
    fn concentration(&self, count: f64) -> f64 {
        // One made-up return keeps the ratio sound after a long time without a position.
        let prior = count * FULL_STRENGTH * FULL_STRENGTH;
        let measured = (self.squares + prior * count.sqrt()) / (self.independent + prior);
        let caution = (1.0 - self.returns / CAUTIOUS_TIMES).max(0.0);
        measured + caution * (count - measured)
    }
}

/// Gives each instrument a weight of forecast x scale / volatility, with one scale for all.
#[derive(Clone, Debug)]
pub(super) struct Sizer {
    pub options: SizingOptions,
    pub holdings: Vec<Holding>,
    /// The instruments in the order of their symbols, in which all sums are taken.
    pub order: Vec<usize>,
    active: Vec<usize>,
    changes: Vec<f64>,
    year: Year,
    times: u64,
    trailing: Trailing,
    /// The sum of the latest squared forecasts.
    independent: f64,
    scale: f64,
    usual_forecast: f64,
}

impl Sizer {
    pub fn new(options: SizingOptions) -> Result<Self> {
        options.check()?;
        Ok(Self {
            options,
            holdings: Vec::new(),
            order: Vec::new(),
            active: Vec::new(),
            changes: Vec::new(),
            year: Year::default(),
            times: 0,
            trailing: Trailing::default(),
            independent: 0.0,
            scale: 0.0,
            usual_forecast: 0.0,
        })
    }

    /// Takes in more instruments. `order` lists all of them.
    pub fn arrange(&mut self, order: Vec<usize>) {
        self.holdings.resize(order.len(), Holding::default());
        self.changes.resize(order.len(), 0.0);
        self.order = order;
    }

    /// Whether an instrument was sized at the latest time.
    pub fn counts(&self, instrument: usize) -> bool {
        self.holdings[instrument].counts_until >= self.times
    }

    /// Takes in a time, whose forecasts the holdings have.
    pub fn follow(&mut self, section: &Section) {
        let periods = self.year.update(section.time);
        self.observe(section);
        self.shape();
        let count = self.active.len() as f64;
        if self.active.is_empty() {
            return;
        }
        let (trailing, now) = (&mut self.trailing, self.independent / count);
        trailing.strength = Trailing::KEPT * trailing.strength + now;
        trailing.weight = Trailing::KEPT * trailing.weight + 1.0;
        // Without shorts, forecasts of full strength keep about half of their squares.
        let kept = if self.options.long_only { 0.5 } else { 1.0 };
        let usual = (trailing.strength / trailing.weight).max(kept * FULL_STRENGTH * FULL_STRENGTH);
        let strength = usual.max(now / (MAX_SURGE * MAX_SURGE));
        let variance = periods * trailing.concentration(count) * count * strength;
        (self.scale, self.usual_forecast) =
            (self.options.target_volatility / variance.sqrt(), usual.sqrt());
    }

    /// Books what the portfolio at a scale of 1 has earned, and notes who is in it now.
    fn observe(&mut self, section: &Section) {
        self.times += 1;
        for row in section.rows {
            let holding = &mut self.holdings[row.instrument as usize];
            self.changes[row.instrument as usize] = row.change.into();
            holding.per_risk = f64::from(row.volatility).recip();
            holding.counts_until = self.times + GRACE_TIMES;
        }
        for &outsider in section.outsiders {
            self.holdings[outsider as usize].counts_until = 0;
        }
        let mut earned = 0.0;
        self.active.clear();
        for &instrument in &self.order {
            let holding = &mut self.holdings[instrument];
            earned += holding.unit * std::mem::take(&mut self.changes[instrument]);
            if holding.counts_until >= self.times {
                self.active.push(instrument);
            } else {
                (holding.unit, holding.weight) = (0.0, 0.0);
            }
        }
        if self.independent > 0.0 {
            let trailing = &mut self.trailing;
            trailing.squares = Trailing::KEPT * trailing.squares + earned * earned;
            trailing.independent = Trailing::KEPT * trailing.independent + self.independent;
            trailing.returns += 1.0;
        }
    }

    /// Applies `longOnly` and `neutral`. They come before the scale, so that it sees their risk.
    fn shape(&mut self) {
        let mut center = 0.0;
        if self.options.neutral {
            let all = || self.active.iter().map(|&instrument| &self.holdings[instrument]);
            // Taken from the first forecast, so that equal ones cancel exactly.
            let first = all().next().map_or(0.0, |holding| holding.forecast);
            let net: f64 = all().map(|one| (one.forecast - first) * one.per_risk).sum();
            center = first + net / all().map(|holding| holding.per_risk).sum::<f64>();
        }
        let lowest = if self.options.long_only { 0.0 } else { f64::NEG_INFINITY };
        self.independent = 0.0;
        for &instrument in &self.active {
            let holding = &mut self.holdings[instrument];
            let forecast = (holding.forecast - center).max(lowest);
            holding.unit = forecast * holding.per_risk;
            self.independent += forecast * forecast;
        }
    }

    /// Sets the weights for the latest time: the scale, then `maxWeight` and `maxLeverage`. No later
    /// time depends on them, so a warm-up leaves this out.
    pub fn size(&mut self) {
        let Self { scale, usual_forecast, .. } = *self;
        let most = self.options.max_weight.unwrap_or(f64::INFINITY);
        let (mut long, mut short) = (0.0, 0.0);
        for &instrument in &self.active {
            let holding = &mut self.holdings[instrument];
            holding.weight = (holding.unit * scale).clamp(-most, most);
            long += holding.weight.max(0.0);
            short -= holding.weight.min(0.0);
        }
        // `maxWeight` may have cut one side of a neutral portfolio more than the other.
        let even = if self.options.neutral { f64::min(long, short) } else { f64::INFINITY };
        let cut = (self.options.max_leverage / (long.min(even) + short.min(even))).min(1.0);
        let [long_cut, short_cut] = [long, short].map(|side| cut * (even / side).min(1.0));
        for &instrument in &self.active {
            let holding = &mut self.holdings[instrument];
            holding.weight *= if holding.weight > 0.0 { long_cut } else { short_cut };
            holding.usual_weight = (usual_forecast * holding.per_risk * scale).min(most) * cut;
        }
    }
}
