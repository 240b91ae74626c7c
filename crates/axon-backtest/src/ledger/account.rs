use axon_core::{Result, ensure};
use serde::{Deserialize, Serialize};

use super::{Instrument, Lots, Money, Ticks, round, whole_lots};

/// A holding of one instrument. Only its [`Account`] changes it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Position {
    lots: Lots,
    mark: Ticks,
    /// What the open lots were bought for; negative for a short.
    cost: Money,
    /// `lots` at `mark`.
    value: Money,
}

impl Position {
    #[inline]
    pub fn lots(&self) -> Lots {
        self.lots
    }

    #[inline]
    pub fn mark(&self) -> Ticks {
        self.mark
    }

    #[inline]
    pub fn cost(&self) -> Money {
        self.cost
    }

    #[inline]
    pub fn value(&self) -> Money {
        self.value
    }

    #[inline]
    pub fn unrealised(&self) -> Money {
        self.value - self.cost
    }

    /// The position's signed share of `nav`. Zero once the account is ruined.
    #[inline]
    pub fn weight(&self, nav: f64) -> f64 {
        if self.lots != 0 && nav > 0.0 { self.value.to_f64() / nav } else { 0.0 }
    }
}

/// Cash and profit across positions.
///
/// NAV = cash + positions at their marks, and
/// NAV - initial cash = realised + unrealised + dividends - fees - funding. Both hold exactly.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Account {
    initial: Money,
    cash: Money,
    /// The sums of all positions' values and costs.
    value: Money,
    cost: Money,
    realised: Money,
    fees: Money,
    funding: Money,
    #[serde(default, skip_serializing_if = "Money::is_zero")]
    dividends: Money,
}

impl Account {
    pub const DEFAULT_CASH: f64 = 100_000.0;

    pub fn new(cash: f64) -> Result<Self> {
        ensure!(
            (1e-6..=1e15).contains(&cash),
            InvalidOption,
            "Option cash is {cash}. Give a positive amount, from 0.000001 to 1e15."
        );
        let (cash, zero) = (Money::from_f64(cash), Money::ZERO);
        Ok(Self {
            initial: cash,
            cash,
            value: zero,
            cost: zero,
            realised: zero,
            fees: zero,
            funding: zero,
            dividends: zero,
        })
    }

    /// Books a fill of `lots`, negative for a sale. Every fill, maker or taker, comes through here.
    #[inline(always)]
    pub fn book(
        &mut self,
        position: &mut Position,
        instrument: &Instrument,
        price: Ticks,
        lots: Lots,
        fee: Money,
    ) {
        self.book_paid(position, instrument, (price, lots), instrument.value(price, lots), fee);
    }

    /// As `book`, for a caller that has worked out what the fill is worth.
    #[inline(always)]
    pub(crate) fn book_paid(
        &mut self,
        position: &mut Position,
        instrument: &Instrument,
        (price, lots): (Ticks, Lots),
        paid: Money,
        fee: Money,
    ) {
        let held = position.lots;
        let realised = if held == 0 || (held < 0) == (lots < 0) {
            Money::ZERO
        } else if lots.abs() <= held.abs() {
            -paid - position.cost.share(lots.abs(), held.abs())
        } else {
            instrument.value(price, held) - position.cost
        };
        self.cash -= paid + fee;
        self.fees += fee;
        self.realised += realised;
        self.cost += paid + realised;
        position.cost += paid + realised;
        position.lots += lots;
        self.revalue(position, instrument);
    }

    #[inline(always)]
    pub fn mark(&mut self, position: &mut Position, instrument: &Instrument, price: Ticks) {
        position.mark = price;
        if position.lots != 0 {
            self.revalue(position, instrument);
        }
    }

    /// As `mark`. Among many positions, testing which are flat costs more than valuing them does.
    #[inline(always)]
    pub(crate) fn mark_among_many(
        &mut self,
        position: &mut Position,
        instrument: &Instrument,
        price: Ticks,
    ) {
        position.mark = price;
        self.revalue(position, instrument);
    }

    #[inline(always)]
    fn revalue(&mut self, position: &mut Position, instrument: &Instrument) {
        let value = instrument.value(position.mark, position.lots);
        self.value += value - position.value;
        position.value = value;
    }

    /// Pays funding or interest. A negative amount is received.
    #[inline]
    pub fn pay_funding(&mut self, amount: Money) {
        self.cash -= amount;
        self.funding += amount;
    }

    /// Books a dividend of `each` for each unit, which a short pays. Returns what was received.
    pub fn book_dividend(
        &mut self,
        position: &Position,
        instrument: &Instrument,
        each: f64,
    ) -> Money {
        let units = instrument.quantity(position.lots) * instrument.multiplier();
        let amount = Money::from_f64(units * each);
        self.cash += amount;
        self.dividends += amount;
        amount
    }

    /// Turns each unit into `ratio` new ones. What is left over of a lot is settled in cash at the
    /// mark, without a fee. Returns that cash.
    pub fn book_split(
        &mut self,
        position: &mut Position,
        instrument: &Instrument,
        ratio: f64,
    ) -> Money {
        let exact = position.lots as f64 * ratio;
        let kept = whole_lots(exact);
        let left_over = |amount: Money| match kept {
            0 => amount,
            _ => Money::from_f64(amount.to_f64() * (1.0 - kept as f64 / exact)),
        };
        let (proceeds, cost) = (left_over(position.value), left_over(position.cost));
        self.cash += proceeds;
        self.realised += proceeds - cost;
        self.cost -= cost;
        position.cost -= cost;
        (position.lots, position.mark) = (kept, round(position.mark as f64 / ratio));
        self.revalue(position, instrument);
        proceeds
    }

    /// Received on longs, less those paid on shorts.
    #[inline]
    pub fn dividends(&self) -> Money {
        self.dividends
    }

    #[inline]
    pub fn nav(&self) -> Money {
        self.cash + self.value
    }

    /// All positions at their marks, shorts counted negative.
    #[inline]
    pub fn holdings(&self) -> Money {
        self.value
    }

    #[inline]
    pub fn initial(&self) -> Money {
        self.initial
    }

    #[inline]
    pub fn cash(&self) -> Money {
        self.cash
    }

    /// Before fees.
    #[inline]
    pub fn realised(&self) -> Money {
        self.realised
    }

    #[inline]
    pub fn unrealised(&self) -> Money {
        self.value - self.cost
    }

    #[inline]
    pub fn fees(&self) -> Money {
        self.fees
    }

    /// Funding and interest paid, less any received.
    #[inline]
    pub fn funding(&self) -> Money {
        self.funding
    }
}
