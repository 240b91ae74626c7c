//! Following an account that a real exchange holds.

use axon_core::{Result, ensure};
use serde::Deserialize;

use super::Exchange;
use super::blotter::Deal;
use crate::models::Liquidity;
use crate::{Lots, Money, Side, Ticks};

/// What a broker reports: its fills since the last statement, and what it holds after them.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Statement {
    #[serde(default)]
    fills: Vec<StatedFill>,
    #[serde(default)]
    positions: Vec<StatedPosition>,
    cash: Option<f64>,
}

#[derive(Clone, Debug, Deserialize)]
struct StatedFill {
    symbol: Option<String>,
    side: Side,
    quantity: f64,
    price: f64,
    #[serde(default)]
    fee: f64,
}

#[derive(Clone, Debug, Deserialize)]
struct StatedPosition {
    symbol: Option<String>,
    quantity: f64,
    price: f64,
}

impl Exchange {
    /// Books the fills, then any difference in a position without a fee, and then any difference
    /// in cash as funding. Targets stay in force, and none is left to be traded here.
    pub fn reconcile(&mut self, statement: &Statement) -> Result<()> {
        for fill in &statement.fills {
            let (index, price, lots) = self.read_stated(&fill.symbol, fill.price, fill.quantity)?;
            self.book_stated(index, price, fill.side.sign() * lots, Money::from_f64(fill.fee));
        }
        for position in &statement.positions {
            let (index, price, lots) =
                self.read_stated(&position.symbol, position.price, position.quantity)?;
            self.book_stated(index, price, lots - self.markets[index].position.lots(), Money::ZERO);
        }
        if let Some(cash) = statement.cash {
            self.account.pay_funding(self.account.cash() - Money::from_f64(cash));
        }
        self.markets.iter_mut().for_each(|market| market.pending_target = None);
        Ok(())
    }

    fn read_stated(
        &mut self,
        symbol: &Option<String>,
        price: f64,
        quantity: f64,
    ) -> Result<(usize, Ticks, Lots)> {
        ensure!(price > 0.0, InvalidData, "The broker reports a price of {price}. Check its data.");
        let index = self.market_of(symbol.as_deref().filter(|name| !name.is_empty()))?;
        let market = &mut self.markets[index];
        let price = market.ticks(price)?;
        let lots = market.lots(quantity.abs())?;
        Ok((index, price, if quantity < 0.0 { -lots } else { lots }))
    }

    fn book_stated(&mut self, index: usize, price: Ticks, lots: Lots, fee: Money) {
        if lots == 0 {
            return;
        }
        if self.markets[index].position.mark() == 0 {
            self.mark(index, price);
        }
        let (id, target) = (self.new_id(), self.markets[index].target);
        self.blotter.counts.fills += 1;
        let deal = Deal::of(&self.markets[index].instrument, price, lots);
        self.book_trade(index, id, deal, fee, Liquidity::Taker);
        self.cancel_spent_reducers(index);
        self.markets[index].target = target;
    }
}
