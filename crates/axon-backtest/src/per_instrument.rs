use axon_core::Result;
use axon_data::Bar;

use crate::{Context, QuietBars, Strategy, Target};

/// Runs a strategy that knows one instrument once for each, on that instrument's bars alone.
///
/// The copies share NAV equally among the instruments that are listed, and members of their
/// universe, at the time: a weight of 1 in one of four is a quarter of NAV. See [`Context::share`].
pub struct PerInstrument<S> {
    make: Box<dyn Fn() -> Result<S> + Send>,
    /// By market. The first is made at once, which checks the strategy's options.
    copies: Vec<S>,
}

impl<S: Strategy> PerInstrument<S> {
    pub fn new(make: impl Fn() -> Result<S> + Send + 'static) -> Result<Self> {
        Ok(Self { copies: vec![make()?], make: Box::new(make) })
    }
}

impl<S: Strategy> Strategy for PerInstrument<S> {
    fn columns(&self) -> Vec<String> {
        self.copies[0].columns()
    }

    #[inline(always)]
    fn on_bar(&mut self, bar: &Bar, extra: &[f64], context: &mut Context) -> Result<()> {
        let market = context.market;
        while self.copies.len() <= market {
            self.copies.push((self.make)()?);
        }
        self.copies[market].on_bar(bar, extra, &mut context.with_equal_share())
    }

    #[inline]
    fn on_quiet_bars(&mut self, bars: &mut QuietBars) -> Option<Target> {
        self.copies[0].on_quiet_bars(bars)
    }
}
