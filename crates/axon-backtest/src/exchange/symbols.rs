//! Which market a symbol has, and on what terms.

use axon_core::{Result, error};
use axon_data::Universe;

use super::Exchange;
use super::market::Market;
use crate::{Contract, Costs, Money};

impl Exchange {
    pub fn find(&self, symbol: &str) -> Result<usize> {
        self.by_symbol.get(symbol).copied().ok_or_else(|| {
            error!(
                InvalidOption,
                "No instrument is named `{symbol}`. Check its spelling, or list it in the option instruments."
            )
        })
    }

    /// The market of a symbol, opened if it is new. The first name goes to the first market.
    pub fn market_of(&mut self, symbol: Option<&str>) -> Result<usize> {
        let Some(symbol) = symbol else { return Ok(0) };
        if let Some(known) = self.by_symbol.get(symbol) {
            return Ok(*known);
        }
        let declared = *self.options.instruments.get(symbol).unwrap_or(&self.options.instrument);
        let costs = self.options.costs;
        if let first @ Market { symbol: None, .. } = &mut self.markets[0] {
            if !first.is_priced {
                first.declare(declared, costs)?;
            }
            first.symbol = Some(symbol.to_owned());
        } else {
            self.is_in_order &=
                self.markets.last().is_some_and(|last| last.symbol.as_deref() < Some(symbol));
            self.markets.push(Market::new(Some(symbol), declared, costs)?);
            self.follow_reserve(0);
        }
        self.has_carry |= declared.costs_over(costs).has_carry();
        self.by_symbol.insert(symbol.to_owned(), self.markets.len() - 1);
        Ok(self.markets.len() - 1)
    }

    pub(super) fn open_declared(&mut self) -> Result<()> {
        let symbols: Vec<_> = self.options.instruments.keys().cloned().collect();
        symbols.iter().try_for_each(|symbol| self.market_of(Some(symbol)).map(drop))
    }

    /// The market of each instrument. In an exchange that has done nothing yet they come first,
    /// so that each has the same place in both.
    pub fn markets_of(&mut self, universe: &Universe) -> Result<Vec<usize>> {
        if self.is_untouched() {
            self.markets = vec![Market::new(None, self.options.instrument, self.options.costs)?];
            self.recount();
        }
        self.markets.reserve(universe.count().saturating_sub(self.markets.len()));
        let markets = universe.symbols().iter().map(|symbol| {
            let index = self.market_of(Some(symbol.as_str()).filter(|name| !name.is_empty()))?;
            if let Some(terms) = universe.instrument_table().get(symbol) {
                self.declare_listed(index, symbol, terms)
                    .map_err(|fault| fault.at(format_args!("Instrument {symbol}")))?;
            }
            Ok(index)
        });
        let markets = markets.collect::<Result<_>>()?;
        self.open_declared()?;
        Ok(markets)
    }

    /// Nothing can yet refer to a market by its place.
    fn is_untouched(&self) -> bool {
        let is_blank = |market: &Market| !market.has_history && market.target.is_none();
        self.now == i64::MIN
            && !self.has_queued_bars
            && self.wire.in_flight.is_empty()
            && self.markets.iter().all(is_blank)
    }

    /// A universe's table yields to what the options say of the symbol, but not to their default.
    fn declare_listed(
        &mut self,
        index: usize,
        symbol: &str,
        terms: &serde_json::Value,
    ) -> Result<()> {
        if self.markets[index].is_priced {
            return Ok(());
        }
        let listed: Contract = axon_core::parse_options(&terms.to_string())?;
        listed.check()?;
        let declared = match self.options.instruments.get(symbol) {
            Some(given) => given.or(listed),
            None => listed.or(self.options.instrument),
        };
        self.markets[index].declare(declared, self.options.costs)?;
        self.has_carry |= self.markets[index].costs.has_carry();
        Ok(())
    }

    pub fn set_costs(&mut self, costs: Costs, now: Option<i64>) {
        (self.options.costs, self.has_plain_fees) = (costs, self.options.fee_tiers.is_empty());
        for market in &mut self.markets {
            market.costs = market.declared.costs_over(costs);
            // A rate applies from now on, not since a time when it was zero.
            market.carried_to = now;
        }
        self.has_carry = self.markets.iter().any(|market| market.costs.has_carry());
    }

    /// Derives the sums and the index from markets that have no working orders.
    pub(super) fn recount(&mut self) {
        let markets = &self.markets;
        let named = markets.iter().enumerate();
        self.by_symbol =
            named.filter_map(|(index, market)| Some((market.symbol.clone()?, index))).collect();
        self.is_in_order = markets.is_sorted_by_key(|market| &market.symbol);
        self.has_carry = markets.iter().any(|market| market.costs.has_carry());
        self.held = markets.iter().filter(|market| market.position.lots() != 0).count();
        self.members = markets.iter().filter(|market| market.is_member).count();
        self.shorts = markets.iter().map(|market| market.position.value().min(Money::ZERO)).sum();
        self.bars_at = markets.iter().map(|market| market.seen_at).fold(i64::MIN, i64::max);
    }
}
