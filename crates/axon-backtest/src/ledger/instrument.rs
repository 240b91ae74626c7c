use axon_core::{Error, Result, ensure, error};
use serde::{Deserialize, Serialize};

use super::{Contract, Money, round};

/// A price, in an instrument's ticks.
pub type Ticks = i64;
/// A quantity, in an instrument's lots. Negative for a short position or a sale.
pub type Lots = i64;

/// The increment of a price or a quantity, held as a decimal so that its multiples print exactly.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Increment {
    /// The increment is `digits / scale`, and `scale` is `10^decimals`.
    digits: f64,
    scale: f64,
    decimals: u32,
    per_unit: f64,
}

impl Increment {
    /// Counts stay below this, so that the sum of a few cannot overflow.
    pub const MAX_COUNT: i64 = 1 << 60;

    /// `name` is the option that an error blames.
    pub fn new(size: f64, name: &str) -> Result<Self> {
        let whole_at = |decimals| {
            let scale = 10u64.pow(decimals) as f64;
            let digits = round(size * scale) as f64;
            let fits = (1.0..=1e9).contains(&digits) && digits / scale == size;
            fits.then(|| Self { digits, scale, decimals, per_unit: scale / digits })
        };
        (0..=Money::DECIMALS).find_map(whole_at).ok_or_else(|| {
            error!(
                InvalidOption,
                "Option {name} is {size}. Give a positive decimal of at most nine digits, such as 0.01."
            )
        })
    }

    fn with_decimals(decimals: u32) -> Self {
        let scale = 10u64.pow(decimals) as f64;
        Self { digits: 1.0, scale, decimals, per_unit: scale }
    }

    #[inline]
    pub fn size(&self) -> f64 {
        self.value(1)
    }

    /// The nearest whole number of steps.
    #[inline]
    pub fn count(&self, value: f64) -> i64 {
        round(value * self.per_unit)
    }

    /// The number of steps, if `value` is a whole number of them within range.
    #[inline]
    pub fn exact_count(&self, value: f64) -> Option<i64> {
        let (steps, count) = (value * self.per_unit, self.count(value));
        ((steps - count as f64).abs() <= 1e-6 + steps.abs() * 1e-14 && steps.is_finite())
            .then_some(count)
    }

    #[inline]
    pub fn value(&self, count: i64) -> f64 {
        count as f64 * self.digits / self.scale
    }

    /// The value of an average count. One that is whole but for binary noise prints exactly.
    pub fn mean_value(&self, count: f64) -> f64 {
        let whole = round(count);
        let is_whole = (count - whole as f64).abs() <= count.abs() * 1e-14;
        if is_whole { self.value(whole) } else { count * self.digits / self.scale }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum InstrumentKind {
    /// Pays interest on what it borrows, and no funding.
    Spot,
    /// Pays funding, and borrows nothing.
    Perpetual,
}

/// What a user says of an instrument. What is left out comes from its first price.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase", deny_unknown_fields, default)]
pub struct InstrumentOptions {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub tick: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lot: Option<f64>,
    /// Without a kind, both interest and funding are charged wherever a rate is given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub kind: Option<InstrumentKind>,
}

impl InstrumentOptions {
    /// Only the first price may decide, or a later bar could change an earlier fill. So the tick
    /// keeps ten digits of that price, which leaves room for it to move a millionfold either way,
    /// and the lot is 1e-8, or coarser for a price below 1.
    pub fn resolve(&self, first_price: f64) -> Result<Instrument> {
        self.resolve_with(1.0, first_price)
    }

    pub(super) fn resolve_with(&self, multiplier: f64, first_price: f64) -> Result<Instrument> {
        let size = Increment::new(multiplier, "instrument.multiplier")?;
        let decimals = Money::DECIMALS - size.decimals;
        let lot = self.lot.map(|lot| Increment::new(lot, "instrument.lot")).transpose()?;
        let tick = match self.tick {
            Some(tick) => Increment::new(tick, "instrument.tick")?,
            None => {
                let price = if first_price == 0.0 { 1.0 } else { first_price.abs() };
                let most = decimals.saturating_sub(lot.map_or(0, |lot| lot.decimals));
                let enough = |decimals: &u32| price * 10u64.pow(*decimals) as f64 >= 1e9;
                Increment::with_decimals((0..most).find(enough).unwrap_or(most))
            }
        };
        let inferred_lot =
            || Increment::with_decimals(decimals.saturating_sub(1 + tick.decimals).min(8));
        let lot = lot.unwrap_or_else(inferred_lot);
        let spare = decimals.checked_sub(tick.decimals + lot.decimals).ok_or_else(|| {
            error!(
                InvalidOption,
                "Options instrument.tick and instrument.lot, with any multiplier, have over 18 decimals together. Coarsen one."
            )
        })?;
        ensure!(
            first_price == 0.0
                || (1..Increment::MAX_COUNT).contains(&tick.count(first_price).abs()),
            InvalidOption,
            "A price of {first_price} cannot be held in ticks of {}. Set instrument.tick, or rescale the prices.",
            tick.size()
        );
        let tick_value = tick.digits as i128 * lot.digits as i128 * 10i128.pow(spare);
        let tick_value = tick_value.checked_mul(size.digits as i128).ok_or_else(|| {
            error!(
                InvalidOption,
                "Option instrument.multiplier is too large for this tick and lot."
            )
        })?;
        let digits = tick.digits * lot.digits * size.digits;
        Ok(Instrument {
            tick,
            lot,
            kind: self.kind,
            multiplier,
            tick_value,
            narrow_tick_value: tick_value.try_into().unwrap_or(0),
            unit_worth: digits / (tick.scale * lot.scale * size.scale),
            per_currency: 1.0 / (digits / (tick.scale * lot.scale * size.scale)),
        })
    }
}

/// The grid on which an instrument trades. It is stored as the options that give it.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Contract", into = "Contract")]
pub struct Instrument {
    pub tick: Increment,
    pub lot: Increment,
    pub kind: Option<InstrumentKind>,
    multiplier: f64,
    /// What one lot gains from one tick, in `Money`'s units.
    tick_value: i128,
    /// The same, or 0 if it does not fit.
    narrow_tick_value: i64,
    /// How many ticks times lots make one unit of currency.
    pub(crate) per_currency: f64,
    /// Its inverse.
    pub(crate) unit_worth: f64,
}

impl Instrument {
    /// What one unit gains, in currency, when its price rises by 1.
    #[inline]
    pub fn multiplier(&self) -> f64 {
        self.multiplier
    }

    #[inline]
    pub fn ticks(&self, price: f64) -> Ticks {
        self.tick.count(price)
    }

    #[inline]
    pub fn price(&self, ticks: Ticks) -> f64 {
        self.tick.value(ticks)
    }

    #[inline]
    pub fn lots(&self, quantity: f64) -> Lots {
        self.lot.count(quantity)
    }

    #[inline]
    pub fn quantity(&self, lots: Lots) -> f64 {
        self.lot.value(lots)
    }

    /// Price times quantity times the multiplier, exactly.
    #[inline(always)]
    pub fn value(&self, price: Ticks, lots: Lots) -> Money {
        // Where one lot's value fits 64 bits, a single multiplication does, and cannot overflow.
        match self.narrow_tick_value.checked_mul(price) {
            Some(one_lot) if one_lot != 0 => Money(i128::from(one_lot) * i128::from(lots)),
            _ => self.value_of_large_lots(price, lots),
        }
    }

    #[inline(never)]
    fn value_of_large_lots(&self, price: Ticks, lots: Lots) -> Money {
        Money((i128::from(price) * i128::from(lots)).saturating_mul(self.tick_value))
    }
}

impl From<Instrument> for InstrumentOptions {
    fn from(Instrument { tick, lot, kind, .. }: Instrument) -> Self {
        Self { tick: Some(tick.size()), lot: Some(lot.size()), kind }
    }
}

impl TryFrom<InstrumentOptions> for Instrument {
    type Error = Error;

    fn try_from(options: InstrumentOptions) -> Result<Self> {
        Contract::from(options).try_into()
    }
}

impl TryFrom<Contract> for Instrument {
    type Error = Error;

    fn try_from(options: Contract) -> Result<Self> {
        ensure!(
            options.tick.is_some() && options.lot.is_some(),
            InvalidOption,
            "A stored instrument needs both a tick and a lot"
        );
        options.resolve(0.0)
    }
}
