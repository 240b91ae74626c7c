use std::iter::{repeat, repeat_n};
use std::ops::Range;

use axon_data::calendar::SECOND;

use super::benchmark::Benchmark;
use crate::exchange::Exchange;
use crate::{Account, Money};

/// Without bars, the curve is thinned whenever it reaches this length, so memory stays flat.
const MOST_SAMPLES: usize = 4096;

/// The account through time: a point for each bar or, without bars, evenly spaced samples.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Curve {
    pub time: Vec<i64>,
    pub nav: Vec<f64>,
    /// All positions' net value over NAV.
    pub weight: Vec<f64>,
    /// The same without their signs. Empty while there is one instrument, for which it is the size
    /// of `weight`.
    pub gross: Vec<f64>,
    /// With [`record_weights`](crate::EngineSettings::record_weights), a row for each point with
    /// every instrument's weight.
    pub weights: Vec<f64>,
    /// The benchmark's level.
    pub(super) price: Vec<f64>,
}

#[inline(always)]
fn share_of(nav: f64, amount: Money) -> f64 {
    if amount != Money::ZERO && nav > 0.0 { amount.to_f64() / nav } else { 0.0 }
}

impl Curve {
    #[inline(always)]
    fn push(&mut self, time: i64, nav: f64, weight: f64, price: f64) {
        self.time.push(time);
        self.nav.push(nav);
        self.weight.push(weight);
        self.price.push(price);
    }

    #[inline(always)]
    fn push_account(&mut self, exchange: &Exchange, nav: f64, price: f64) {
        if exchange.markets.len() > 1 {
            self.widen(exchange);
            self.gross.push(share_of(nav, exchange.gross()));
            if exchange.options.record_weights {
                self.weights
                    .extend(exchange.markets.iter().map(|market| market.position.weight(nav)));
            }
        }
        self.push(exchange.now, nav, share_of(nav, exchange.account.holdings()), price);
    }

    /// Fills in the columns that one instrument did without, and makes room for new instruments.
    fn widen(&mut self, exchange: &Exchange) {
        let (points, width) = (self.time.len(), exchange.markets.len());
        if width > 1 && self.gross.len() < points {
            self.gross = self.weight.iter().map(|weight| weight.abs()).collect();
        }
        if exchange.options.record_weights && self.weights.len() < points * width {
            let narrow = if self.weights.is_empty() { &self.weight } else { &self.weights };
            let rows = narrow.chunks(narrow.len() / points);
            self.weights =
                rows.flat_map(|row| row.iter().copied().chain(repeat(0.0)).take(width)).collect();
        }
    }

    fn pop(&mut self) {
        let points = self.time.len();
        self.time.pop();
        for column in
            [&mut self.nav, &mut self.weight, &mut self.gross, &mut self.weights, &mut self.price]
        {
            column.truncate(column.len() - column.len() / points);
        }
    }

    /// Keeps the first point of each `interval`.
    fn thin(&mut self, interval: i64) {
        let period = |index: usize| self.time[index].div_euclid(interval);
        let points = 0..self.time.len();
        let kept: Vec<_> =
            points.map(|index| index == 0 || period(index - 1) != period(index)).collect();
        retain_rows(&mut self.time, &kept);
        for column in
            [&mut self.nav, &mut self.weight, &mut self.gross, &mut self.weights, &mut self.price]
        {
            retain_rows(column, &kept);
        }
    }
}

fn retain_rows<T>(column: &mut Vec<T>, kept: &[bool]) {
    let width = column.len() / kept.len();
    let mut is_kept = kept.iter().flat_map(|kept| repeat_n(*kept, width));
    column.retain(|_| is_kept.next() == Some(true));
}

/// Keeps the curve, and the drawdown, which sees the last NAV of every instant, sampled or not.
pub(super) struct Recorder {
    curve: Curve,
    pub benchmark: Benchmark,
    pub has_bars: bool,
    interval: i64,
    next_sample: i64,
    /// The latest NAV, exactly and as a float, and its time.
    exact: Money,
    nav: f64,
    time: i64,
    /// Before that time.
    peak: f64,
    deepest: f64,
}

impl Recorder {
    pub fn new(exact: Money, extremes: Option<(f64, f64)>) -> Self {
        let nav = exact.to_f64();
        let (peak, deepest) = extremes.unwrap_or((nav, 0.0));
        Self {
            curve: Curve::default(),
            benchmark: Benchmark::new(),
            has_bars: false,
            interval: SECOND,
            next_sample: i64::MIN,
            exact,
            nav,
            time: i64::MIN,
            peak,
            deepest,
        }
    }

    pub fn reserve(&mut self, points: usize) {
        let Curve { time, nav, weight, price, .. } = &mut self.curve;
        time.reserve(points);
        [nav, weight, price].into_iter().for_each(|column| column.reserve(points));
    }

    #[inline]
    pub fn peak(&self) -> f64 {
        self.peak.max(self.nav)
    }

    /// The highest NAV and the deepest drawdown, up to the present.
    #[inline]
    pub fn extremes(&self) -> (f64, f64) {
        if self.nav >= self.peak {
            return (self.nav, self.deepest);
        }
        let is_deeper = self.nav < self.peak * (1.0 - self.deepest);
        (self.peak, if is_deeper { 1.0 - self.nav / self.peak } else { self.deepest })
    }

    #[inline(always)]
    fn follow_nav(&mut self, time: i64, account: &Account) {
        let exact = account.nav();
        self.move_nav(time, exact, || exact.to_f64());
    }

    #[inline(always)]
    fn move_nav(&mut self, time: i64, exact: Money, nav: impl FnOnce() -> f64) {
        if exact != self.exact {
            if time != self.time {
                (self.peak, self.deepest) = self.extremes();
            }
            (self.exact, self.nav, self.time) = (exact, nav(), time);
        }
    }

    /// Bars that share a time share a point, even if they came apart.
    #[inline(always)]
    pub fn close_bar(&mut self, exchange: &Exchange) {
        (self.has_bars, self.next_sample) = (true, i64::MAX);
        if self.curve.time.last() == Some(&exchange.now) {
            self.curve.pop();
        }
        self.follow_nav(exchange.now, &exchange.account);
        self.curve.push_account(exchange, self.nav, self.benchmark.level(exchange));
    }

    /// Adds the point of a quiet bar, unless it finds the account ruined or outside `weights`.
    #[inline(always)]
    pub fn record_within(
        &mut self,
        time: i64,
        account: &Account,
        price: f64,
        weights: &Range<f64>,
    ) -> bool {
        let exact = account.nav();
        let nav = if exact == self.exact { self.nav } else { exact.to_f64() };
        let weight = share_of(nav, account.holdings());
        if nav <= 0.0 || !weights.contains(&weight) {
            return false;
        }
        self.move_nav(time, exact, || nav);
        self.curve.push(time, nav, weight, self.benchmark.units() * price);
        true
    }

    #[inline(always)]
    pub fn observe(&mut self, exchange: &Exchange) {
        self.follow_nav(exchange.now, &exchange.account);
        if exchange.now >= self.next_sample && !self.has_bars {
            self.sample(exchange);
        }
    }

    fn sample(&mut self, exchange: &Exchange) {
        self.curve.push_account(exchange, self.nav, self.benchmark.level(exchange));
        while self.curve.time.len() >= MOST_SAMPLES {
            self.interval *= 2;
            self.curve.thin(self.interval);
        }
        self.next_sample =
            (exchange.now.div_euclid(self.interval) + 1).saturating_mul(self.interval);
    }

    pub fn take_curve(&mut self) -> Curve {
        std::mem::take(&mut self.curve)
    }

    /// The curve up to the present. Unless it is `kept`, the recorder gives up its own.
    pub fn curve(&mut self, exchange: &Exchange, kept: bool) -> Curve {
        let mut curve = if kept { self.curve.clone() } else { self.take_curve() };
        let is_behind = |(time, nav): (&i64, &f64)| {
            *nav != self.nav || (*time != exchange.now && !self.has_bars)
        };
        if curve.time.last().zip(curve.nav.last()).is_some_and(is_behind) {
            curve.push_account(exchange, self.nav, self.benchmark.level(exchange));
        }
        curve.widen(exchange);
        curve
    }
}
