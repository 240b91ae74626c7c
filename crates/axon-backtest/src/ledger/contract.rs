use axon_core::Result;
use serde::{Deserialize, Serialize};

use super::{Costs, Instrument, InstrumentKind, InstrumentOptions};

/// The terms on which one symbol trades: its [`InstrumentOptions`], its size and its own costs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct Contract {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tick: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lot: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<InstrumentKind>,
    /// What one unit gains, in currency, when its price rises by 1. It is 1 unless given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub multiplier: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub costs: Option<ContractCosts>,
}

/// Those of the [`Costs`] in which one symbol differs from the account.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
#[non_exhaustive]
pub struct ContractCosts {
    pub fee: Option<f64>,
    pub maker_fee: Option<f64>,
    pub flat_fee: Option<f64>,
    pub slippage: Option<f64>,
    pub borrow_rate: Option<f64>,
    pub funding_rate: Option<f64>,
}

impl Contract {
    /// As [`InstrumentOptions::resolve`], with the multiplier.
    pub fn resolve(&self, first_price: f64) -> Result<Instrument> {
        let Self { tick, lot, kind, multiplier, .. } = *self;
        InstrumentOptions { tick, lot, kind }.resolve_with(multiplier.unwrap_or(1.0), first_price)
    }

    /// The account's costs, with this contract's own in their place.
    pub fn costs_over(&self, account: Costs) -> Costs {
        let Some(own) = self.costs else { return account };
        Costs {
            fee: own.fee.unwrap_or(account.fee),
            // A fee of its own is also its makers', unless it says otherwise.
            maker_fee: own.maker_fee.or(account.maker_fee.filter(|_| own.fee.is_none())),
            flat_fee: own.flat_fee.unwrap_or(account.flat_fee),
            slippage: own.slippage.unwrap_or(account.slippage),
            borrow_rate: own.borrow_rate.unwrap_or(account.borrow_rate),
            funding_rate: own.funding_rate.unwrap_or(account.funding_rate),
        }
    }

    /// Whether the account's fee model is set aside.
    pub(crate) fn has_own_fees(&self) -> bool {
        self.costs.is_some_and(|own| own.fee.or(own.maker_fee).or(own.flat_fee).is_some())
    }

    /// These terms, with what they leave open taken from `defaults`.
    pub(crate) fn or(self, defaults: Self) -> Self {
        Self {
            tick: self.tick.or(defaults.tick),
            lot: self.lot.or(defaults.lot),
            kind: self.kind.or(defaults.kind),
            multiplier: self.multiplier.or(defaults.multiplier),
            costs: self.costs.or(defaults.costs),
        }
    }

    pub(crate) fn check(&self) -> Result<()> {
        self.resolve(0.0)?;
        self.costs_over(Costs::FREE).check()
    }
}

impl From<InstrumentOptions> for Contract {
    fn from(InstrumentOptions { tick, lot, kind }: InstrumentOptions) -> Self {
        Self { tick, lot, kind, ..Self::default() }
    }
}

impl From<Instrument> for Contract {
    fn from(instrument: Instrument) -> Self {
        let multiplier = Some(instrument.multiplier()).filter(|size| *size != 1.0);
        Self { multiplier, ..InstrumentOptions::from(instrument).into() }
    }
}
