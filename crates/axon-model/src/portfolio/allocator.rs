//! From the outputs of a model's members to target weights.

use axon_core::{Result, ensure};

use super::PortfolioSpec;
use super::section::Section;
use super::sizing::Sizer;

/// The share of the way to a new forecast that a smoothed one goes in a bar. It starts from 0.
pub fn smoothing_rate(half_life: f64) -> f64 {
    if half_life > 0.0 { 1.0 - libm::exp2(-1.0 / half_life) } else { 1.0 }
}

#[derive(Clone, Debug)]
pub(super) struct Allocator {
    pub sizer: Sizer,
    /// One for each member.
    rates: Vec<f64>,
    /// For each instrument, one for each member.
    smoothed: Vec<f64>,
}

impl Allocator {
    pub fn new(spec: &PortfolioSpec) -> Result<Self> {
        let rates = spec.members.iter().map(|member| smoothing_rate(member.smoothing)).collect();
        Ok(Self { sizer: Sizer::new(spec.sizing)?, rates, smoothed: Vec::new() })
    }

    /// Takes in a time. `outputs` holds each member's forecast for each of the section's rows.
    pub fn follow(&mut self, section: &Section, outputs: &[f32]) -> Result<()> {
        ensure!(
            !outputs.iter().any(|output| output.is_nan()),
            InvalidModel,
            "The model's forecast is not a number. Train or export it again."
        );
        let members = self.rates.len();
        self.smoothed.resize(self.sizer.holdings.len() * members, 0.0);
        for (row, outputs) in section.rows.iter().zip(outputs.chunks_exact(members)) {
            let (instrument, mut sum) = (row.instrument as usize, 0.0);
            let smoothed = &mut self.smoothed[instrument * members..][..members];
            for ((smoothed, rate), output) in smoothed.iter_mut().zip(&self.rates).zip(outputs) {
                *smoothed = (1.0 - rate) * *smoothed + rate * f64::from(output.clamp(-1.0, 1.0));
                sum += *smoothed;
            }
            self.sizer.holdings[instrument].forecast = sum / members as f64;
        }
        self.sizer.follow(section);
        Ok(())
    }
}
