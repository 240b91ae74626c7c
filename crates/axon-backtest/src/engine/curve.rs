use axon_data::calendar::SECOND;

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
    /// The first instrument's mark.
    pub(super) price: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Point {
    time: i64,
    nav: f64,
    weight: f64,
    price: f64,
}

impl Point {
    #[inline(always)]
    fn new(time: i64, account: &Account, nav: f64, price: f64) -> Self {
        let held = account.holdings();
        let weight = if held != Money::ZERO && nav > 0.0 { held.to_f64() / nav } else { 0.0 };
        Self { time, nav, weight, price }
    }

    fn of(exchange: &Exchange, nav: f64) -> Self {
        Self::new(exchange.now, &exchange.account, nav, first_mark(exchange))
    }
}

#[inline]
fn first_mark(exchange: &Exchange) -> f64 {
    let first = &exchange.markets[0];
    first.instrument.price(first.position.mark())
}

impl Curve {
    #[inline(always)]
    fn push(&mut self, point: Point) {
        self.time.push(point.time);
        self.nav.push(point.nav);
        self.weight.push(point.weight);
        self.price.push(point.price);
    }

    fn point(&self, index: usize) -> Point {
        Point {
            time: self.time[index],
            nav: self.nav[index],
            weight: self.weight[index],
            price: self.price[index],
        }
    }

    fn pop(&mut self) {
        self.time.pop();
        self.nav.pop();
        self.weight.pop();
        self.price.pop();
    }
}

/// Keeps the curve, and the drawdown, which sees the last NAV of every instant, sampled or not.
pub(super) struct Recorder {
    curve: Curve,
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
        let Curve { time, nav, weight, price } = &mut self.curve;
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
        if exact != self.exact {
            if time != self.time {
                (self.peak, self.deepest) = self.extremes();
            }
            (self.exact, self.nav, self.time) = (exact, exact.to_f64(), time);
        }
    }

    /// Bars of several instruments that share a time share a point.
    #[inline(always)]
    pub fn close_bar(&mut self, exchange: &Exchange) {
        (self.has_bars, self.next_sample) = (true, i64::MAX);
        if self.curve.time.last() == Some(&exchange.now) {
            self.curve.pop();
        }
        self.record(exchange.now, &exchange.account, first_mark(exchange));
    }

    /// Adds the point of a bar that is later than all before it.
    #[inline(always)]
    pub fn record(&mut self, time: i64, account: &Account, price: f64) {
        self.follow_nav(time, account);
        self.curve.push(Point::new(time, account, self.nav, price));
    }

    #[inline(always)]
    pub fn observe(&mut self, exchange: &Exchange) {
        self.follow_nav(exchange.now, &exchange.account);
        if exchange.now >= self.next_sample && !self.has_bars {
            self.sample(exchange);
        }
    }

    fn sample(&mut self, exchange: &Exchange) {
        self.curve.push(Point::of(exchange, self.nav));
        while self.curve.time.len() >= MOST_SAMPLES {
            self.interval *= 2;
            let dense = self.take_curve();
            let period = |index: usize| dense.time[index].div_euclid(self.interval);
            let kept = (0..dense.time.len())
                .filter(|index| *index == 0 || period(index - 1) != period(*index));
            kept.for_each(|index| self.curve.push(dense.point(index)));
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
            curve.push(Point::of(exchange, self.nav));
        }
        curve
    }
}
