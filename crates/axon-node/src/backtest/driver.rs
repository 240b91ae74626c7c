//! What a JavaScript strategy pulls from an engine: notices, the bars of a time, and history.

use axon_backtest::{Engine, History, Target};
use axon_model::portfolio::ForecastTrader;
use napi::bindgen_prelude::{Float64Array, Float64ArraySlice, Function};
use napi::{Env, Result};
use napi_derive::napi;

use super::{NativeEngine, tables};
use crate::data::NativeBars;
use crate::support::{IntoJs, from_json, hot_function};
use crate::universe::NativeUniverse;

/// What [`poll`] returns when it has no notice.
const PAUSED: u32 = 0;
const FINISHED: u32 = 32;

#[napi]
pub struct NativeDriver {
    engine: NativeEngine,
    /// While the strategy warms up, slices come from here.
    history: Option<History>,
    /// Bars that it cannot size on matter only to a strategy that comes to forecast.
    forecasts: axon_core::Result<ForecastTrader>,
}

#[napi]
impl NativeDriver {
    #[napi(constructor, catch_unwind)]
    pub fn new(engine: &NativeEngine, sizing: String) -> Result<Self> {
        let forecasts = Ok(ForecastTrader::new(from_json(&sizing)?).js()?);
        Ok(Self { engine: engine.clone(), history: None, forecasts })
    }

    /// A function that draws the next notice into `frame`, which would be dear to pass each time.
    #[napi(catch_unwind, ts_return_type = "(events: number) => number")]
    pub fn poller<'env>(
        &self,
        env: &'env Env,
        mut frame: Float64Array,
        wanted: u32,
    ) -> Result<Function<'env, f64, u32>> {
        let shared = self.engine.clone();
        hot_function(env, move |events| {
            // SAFETY: JavaScript cannot run during this call, and the facade neither shares the
            // array nor lets it be detached.
            let frame = unsafe { frame.as_mut() };
            poll(&mut *shared.engine()?, events as u64, wanted, frame).js()
        })
    }

    #[napi(catch_unwind)]
    pub fn replay_bars(&mut self, bars: &NativeBars, end: u32) -> Result<()> {
        self.history = Some(self.engine.engine()?.history_of(bars.inner.clone(), end as usize));
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn replay_universe(&mut self, universe: &NativeUniverse, end: u32) -> Result<()> {
        self.history =
            Some(self.engine.engine()?.history(&universe.universe, 0..end as usize).js()?);
        Ok(())
    }

    /// Moves to the history's next time, and returns how many bars it has: none after the last.
    #[napi(catch_unwind)]
    pub fn next_past(&mut self) -> u32 {
        self.history.take_if(|history| !history.advance());
        self.history.as_ref().map_or(0, |history| history.slice().bars().len() as u32)
    }

    /// Writes a row for each bar of the present time.
    #[napi(catch_unwind)]
    pub fn read_slice(&self, mut table: Float64ArraySlice) -> Result<()> {
        // SAFETY: the array is the facade's own, and no JavaScript runs during the call.
        let table = unsafe { table.as_mut() };
        let mut engine = self.engine.engine()?;
        let (slice, context) = engine.slice();
        tables::write_slice(table, self.history.as_ref().map_or(slice, History::slice), &context);
        Ok(())
    }

    /// Takes rows of a market, a size, and 1 where that is a quantity.
    #[napi(catch_unwind)]
    pub fn set_targets(&self, targets: &[f64]) -> Result<()> {
        let mut engine = self.engine.engine()?;
        for &[market, size, is_quantity] in targets.as_chunks().0 {
            let target =
                if is_quantity > 0.0 { Target::Quantity(size) } else { Target::Weight(size) };
            engine.context(market as usize).js()?.aim_at(target);
        }
        Ok(())
    }

    /// Shows the sizer the present time and trades any forecasts, which are by market.
    #[napi(catch_unwind)]
    pub fn size(&mut self, forecasts: Option<&[f64]>) -> Result<()> {
        let mut engine = self.engine.engine()?;
        let (slice, mut context) = match &self.history {
            Some(history) => (history.slice(), engine.warming_context()),
            None => engine.slice(),
        };
        if let Ok(trader) = &mut self.forecasts
            && let Err(fault) = trader.on_forecasts(slice, forecasts, &mut context)
        {
            self.forecasts = Err(fault);
        }
        match (&self.forecasts, forecasts) {
            (Err(fault), Some(_)) => Err(fault.clone()).js(),
            _ => Ok(()),
        }
    }

    #[napi(catch_unwind)]
    pub fn markets(&self) -> Result<u32> {
        self.engine.act(0, |context| Ok(context.markets() as u32))
    }

    /// What each market holds, as a share of NAV.
    #[napi(catch_unwind)]
    pub fn weights(&self) -> Result<Float64Array> {
        self.engine.act(0, |context| Ok(context.weights().collect::<Vec<_>>().into()))
    }
}

/// Runs until there is a notice in the `wanted` mask, which it writes to the frame and whose kind
/// it returns, or until `events` have been handled, or all of them.
fn poll(
    engine: &mut Engine,
    events: u64,
    wanted: u32,
    frame: &mut [f64],
) -> axon_core::Result<u32> {
    engine.collect_notices(true);
    loop {
        engine.skip_notices(wanted & tables::FILL == 0, wanted & tables::BAR == 0);
        while let Some((market, notice)) = engine.next_notice() {
            let kind = tables::kind_of(&notice);
            if kind & wanted != 0 {
                tables::write_frame(frame, engine, market, &notice)?;
                return Ok(kind);
            }
        }
        if engine.take_slice_notice() && wanted & tables::SLICE != 0 {
            tables::write_slice_frame(frame, engine)?;
            return Ok(tables::SLICE);
        }
        if engine.has_reached(events) {
            return Ok(PAUSED);
        }
        if !engine.advance(events)? {
            return Ok(FINISHED);
        }
    }
}
