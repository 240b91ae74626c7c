use crate::SliceBar;
use crate::exchange::Exchange;

/// What holding the market would have made, without costs and with dividends reinvested: the only
/// instrument or, with the bars of several, equal weights of them at every time.
///
/// An instrument without a bar stands still, and takes its gap when it has one again.
pub(super) struct Benchmark {
    /// The units of the first instrument that one has become.
    units: f64,
    /// The basket's level, once there is a basket.
    level: Option<f64>,
    /// The last close of each instrument in the basket, 0 for one outside, and how many are in.
    closes: Vec<f64>,
    count: usize,
    /// The returns of those that were delisted at this time, and their number.
    lost: (f64, usize),
}

impl Benchmark {
    pub fn new() -> Self {
        Self { units: 1.0, level: None, closes: Vec::new(), count: 0, lost: (0.0, 0) }
    }

    #[inline]
    pub fn units(&self) -> f64 {
        self.units
    }

    /// Zero until there has been a price.
    #[inline]
    pub fn level(&self, exchange: &Exchange) -> f64 {
        let first = &exchange.markets[0];
        self.level.unwrap_or_else(|| self.units * first.instrument.price(first.position.mark()))
    }

    /// Before the closes of a time at which the exchange has several markets, and before its opens.
    #[inline]
    pub fn prepare(&mut self, exchange: &Exchange) {
        if exchange.markets.len() > self.closes.len().max(1) {
            self.widen(exchange);
        }
    }

    #[cold]
    fn widen(&mut self, exchange: &Exchange) {
        let known = exchange.markets[self.closes.len()..].iter();
        let closes = known.map(|market| {
            if market.is_member {
                market.instrument.price(market.position.mark()).max(0.0)
            } else {
                0.0
            }
        });
        self.closes.extend(closes);
        self.count = self.closes.iter().filter(|close| **close > 0.0).count();
        self.level = Some(self.level(exchange)).filter(|level| *level > 0.0).or(Some(1.0));
    }

    pub fn delist(&mut self, market: usize, loss: f64) {
        if let Some(close) = self.closes.get_mut(market).filter(|close| **close > 0.0) {
            *close = 0.0;
            self.count -= 1;
            self.lost = (self.lost.0 - loss, self.lost.1 + 1);
        }
    }

    #[inline(always)]
    pub fn follow(&mut self, bars: &[SliceBar]) {
        if self.level.is_some() {
            return self.follow_basket(bars);
        }
        for SliceBar { bar, action, .. } in bars.iter().filter(|entry| !entry.action.is_none()) {
            self.units *= action.growth(bar.close);
        }
    }

    fn follow_basket(&mut self, bars: &[SliceBar]) {
        let (mut sum, gone) = std::mem::take(&mut self.lost);
        let held = self.count + gone;
        for SliceBar { market, bar, action, is_member, .. } in bars {
            let close = if *is_member { bar.close.max(0.0) } else { 0.0 };
            let before = std::mem::replace(&mut self.closes[*market], close);
            if before > 0.0 {
                sum += (bar.close + action.dividend) * action.split / before - 1.0;
            }
            self.count = self.count + usize::from(close > 0.0) - usize::from(before > 0.0);
        }
        self.level = self.level.map(|level| level * (1.0 + sum / held.max(1) as f64));
    }
}
