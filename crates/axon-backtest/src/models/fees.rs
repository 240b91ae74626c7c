use axon_core::{Result, ensure};
use serde::Deserialize;

use crate::{Costs, Money};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Liquidity {
    Maker,
    Taker,
}

impl Liquidity {
    #[inline]
    pub(crate) fn rate(self, costs: &Costs) -> f64 {
        costs.maker_fee.filter(|_| self == Self::Maker).unwrap_or(costs.fee)
    }
}

/// What an exchange charges for a fill.
pub trait FeeModel: Send {
    /// `is_first` says that the fill is its order's first; `volume` is all value traded before it.
    fn fee(&self, value: Money, liquidity: Liquidity, is_first: bool, volume: Money) -> Money;
}

/// The rates that apply once `volume`, in currency, has been traded.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields)]
pub struct FeeTier {
    pub volume: f64,
    pub fee: f64,
    pub maker_fee: Option<f64>,
}

/// Maker and taker rates by tier, and a flat fee.
///
/// Unrealistic in that a tier, once reached, is kept: exchanges look at the last 30 days.
pub struct FeeSchedule {
    base: Costs,
    tiers: Vec<(Money, Costs)>,
}

impl FeeSchedule {
    pub fn new(base: Costs, tiers: &[FeeTier]) -> Result<Self> {
        ensure!(
            tiers.is_sorted_by(|a, b| a.volume < b.volume),
            InvalidOption,
            "Option feeTiers is out of order. List the tiers by rising volume."
        );
        let tiers = tiers.iter().enumerate().map(|(index, tier)| {
            let costs = Costs { fee: tier.fee, maker_fee: tier.maker_fee, ..base };
            costs.check().map_err(|fault| fault.at(format_args!("feeTiers[{index}]")))?;
            Ok((Money::from_f64(tier.volume), costs))
        });
        Ok(Self { base, tiers: tiers.collect::<Result<_>>()? })
    }
}

impl FeeModel for FeeSchedule {
    fn fee(&self, value: Money, liquidity: Liquidity, is_first: bool, volume: Money) -> Money {
        let tier = self.tiers.iter().rfind(|(from, _)| volume >= *from);
        let costs = tier.map_or(&self.base, |(_, costs)| costs);
        costs.charge(liquidity.rate(costs), value, is_first)
    }
}
