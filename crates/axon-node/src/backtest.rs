//! The event engine and the order book.

mod book;
mod tables;

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use axon_backtest::feeds::{FeedOptions, FeedReader, parse_event, parse_order};
use axon_backtest::{Context, Engine, EngineOptions, RuleOptions, Side, Strategy, Tape, Target};
use axon_core::error;
use axon_data::zone::to_milliseconds;
use axon_model::agent::ModelStrategy;
use napi::bindgen_prelude::{Float64Array, Function, Object};
use napi::{Env, Result};
use napi_derive::napi;

use self::tables::NativeReport;
use crate::data::NativeBars;
use crate::rl::NativeModel;
use crate::support::{CancelToken, IntoJs, from_json, hot_function, js_error, spawn, to_json};

/// What [`poll`] returns when it has no notice.
const PAUSED: u32 = 0;
const FINISHED: u32 = 16;

#[napi]
pub struct NativeTape(Arc<Tape>);

#[napi]
impl NativeTape {
    #[napi(getter)]
    pub fn length(&self) -> f64 {
        self.0.records() as f64
    }
}

#[napi(catch_unwind, ts_return_type = "Promise<NativeTape>")]
pub fn read_tape<'env>(
    env: &'env Env,
    path: String,
    options: String,
    token: &CancelToken,
) -> Result<Object<'env>> {
    let (options, cancel): (FeedOptions, _) = (from_json(&options)?, token.flag());
    spawn(env, move || {
        Ok(NativeTape(Arc::new(FeedReader::open(Path::new(&path), options)?.read_all(&cancel)?)))
    })
}

#[napi]
pub struct NativeEngine(Arc<Mutex<Engine>>);

impl NativeEngine {
    #[inline]
    fn engine(&self) -> Result<MutexGuard<'_, Engine>> {
        self.0.try_lock().map_err(|refusal| {
            js_error(match refusal {
                TryLockError::WouldBlock => {
                    error!(InvalidState, "The engine is running. Await run() first.")
                }
                TryLockError::Poisoned(_) => {
                    error!(InvalidState, "The engine has failed. Make a new one.")
                }
            })
        })
    }

    fn act<T>(
        &self,
        market: u32,
        action: impl FnOnce(&mut Context) -> axon_core::Result<T>,
    ) -> Result<T> {
        action(&mut self.engine()?.context(market as usize).js()?).js()
    }

    /// The old strategy stays unless the new one warms up.
    fn install(
        &self,
        mut strategy: Box<dyn Strategy + Send>,
        past: Option<&NativeBars>,
        length: u32,
    ) -> Result<()> {
        let mut engine = self.engine()?;
        if let Some(past) = past {
            engine.warm_up(strategy.as_mut(), &past.inner, length as usize).js()?;
        }
        engine.set_strategy(Some(strategy));
        Ok(())
    }
}

#[napi]
impl NativeEngine {
    #[napi(constructor, catch_unwind)]
    pub fn new(options: String, checkpoint: Option<String>, unchecked: bool) -> Result<Self> {
        let options = EngineOptions { unchecked, ..from_json(&options)? };
        let engine = match checkpoint {
            Some(checkpoint) => Engine::restore(options, &checkpoint),
            None => Engine::new(options),
        };
        Ok(Self(Arc::new(Mutex::new(engine.js()?))))
    }

    #[napi(catch_unwind)]
    pub fn checkpoint(&self) -> Result<String> {
        self.engine()?.checkpoint().js()
    }

    #[napi(catch_unwind)]
    pub fn set_costs(&self, costs: String) -> Result<()> {
        self.engine()?.set_costs(from_json(&costs)?).js()
    }

    #[napi(catch_unwind)]
    pub fn set_rule(
        &self,
        name: String,
        params: String,
        past: Option<&NativeBars>,
        length: u32,
    ) -> Result<()> {
        let rule = RuleOptions::parse(&name, &params).js()?;
        self.install(rule.strategy().js()?, past, length)
    }

    #[napi(catch_unwind)]
    pub fn set_model(
        &self,
        model: &NativeModel,
        past: Option<&NativeBars>,
        length: u32,
    ) -> Result<()> {
        self.install(Box::new(ModelStrategy::new(model.inner.clone()).js()?), past, length)
    }

    #[napi(catch_unwind)]
    pub fn clear_strategy(&self) -> Result<()> {
        self.engine()?.set_strategy(None);
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn add_bars(&self, bars: &NativeBars, symbol: Option<String>, start: u32) -> Result<f64> {
        let number = self.engine()?.add_bars(bars.inner.clone(), symbol.as_deref(), start as usize);
        Ok(number.js()? as f64)
    }

    #[napi(catch_unwind)]
    pub fn add_file(&self, path: String, options: String) -> Result<()> {
        let reader = FeedReader::open(Path::new(&path), from_json(&options)?).js()?;
        self.engine()?.add_feed(reader).js()
    }

    #[napi(catch_unwind)]
    pub fn add_tape(&self, tape: &NativeTape) -> Result<()> {
        self.engine()?.add_tape(tape.0.clone()).js()
    }

    /// Takes the lines of an events file.
    #[napi(catch_unwind)]
    pub fn push(&self, lines: String) -> Result<()> {
        let mut tape = Tape::default();
        for (index, line) in lines.lines().enumerate() {
            parse_event(line, &mut tape)
                .map_err(|fault| fault.at(format_args!("Event {index}")))
                .js()?;
        }
        self.engine()?.push(tape).js()
    }

    #[napi(catch_unwind, ts_return_type = "Promise<void>")]
    pub fn run<'env>(&self, env: &'env Env, token: &CancelToken) -> Result<Object<'env>> {
        drop(self.engine()?);
        let (engine, cancel) = (self.0.clone(), token.flag());
        spawn(env, move || engine.lock().map_err(|fault| error!(Internal, "{fault}"))?.run(&cancel))
    }

    /// Handles one event. Says whether there was one.
    #[napi(catch_unwind)]
    pub fn step(&self) -> Result<bool> {
        self.engine()?.step().js()
    }

    /// A function that draws the next notice into `frame`, which would be dear to pass each time.
    #[napi(catch_unwind, ts_return_type = "(events: number) => number")]
    pub fn poller<'env>(
        &self,
        env: &'env Env,
        mut frame: Float64Array,
        wanted: u32,
    ) -> Result<Function<'env, f64, u32>> {
        let shared = Self(self.0.clone());
        hot_function(env, move |events| {
            // SAFETY: JavaScript cannot run during this call, and the facade neither shares the
            // array nor lets it be detached.
            let frame = unsafe { frame.as_mut() };
            poll(&mut *shared.engine()?, events as u64, wanted, frame).js()
        })
    }

    #[napi(catch_unwind)]
    pub fn drop_history(&self) -> Result<()> {
        self.engine()?.drop_history();
        Ok(())
    }

    /// Closes the queued files now, where the collector might leave them open for long. Follows
    /// failures, so it must not hide one behind its own.
    #[napi(catch_unwind)]
    pub fn drop_sources(&self) {
        if let Ok(mut engine) = self.0.try_lock() {
            engine.drop_sources();
        }
    }

    #[napi(catch_unwind)]
    pub fn events_processed(&self) -> Result<f64> {
        Ok(self.engine()?.events_processed() as f64)
    }

    #[napi(catch_unwind)]
    pub fn time(&self) -> Result<Option<f64>> {
        Ok(self.engine()?.time().map(to_milliseconds))
    }

    #[napi(catch_unwind)]
    pub fn statistics(&self) -> Result<String> {
        to_json(&self.engine()?.statistics())
    }

    #[napi(catch_unwind)]
    pub fn report(&self, is_final: bool) -> Result<NativeReport> {
        NativeReport::new(&mut *self.engine()?, is_final)
    }

    #[napi(catch_unwind)]
    pub fn fills_from(&self, first: u32) -> Result<Float64Array> {
        Ok(tables::fills(self.engine()?.fills().get(first as usize..).unwrap_or_default()))
    }

    #[napi(catch_unwind)]
    pub fn fill_count(&self) -> Result<u32> {
        Ok(self.engine()?.fills().len() as u32)
    }

    #[napi(catch_unwind)]
    pub fn symbols(&self) -> Result<Vec<Option<String>>> {
        Ok(self.engine()?.symbols().map(|symbol| symbol.map(str::to_owned)).collect())
    }

    #[napi(catch_unwind)]
    pub fn market(&self, symbol: String) -> Result<u32> {
        Ok(self.engine()?.market(&symbol).js()? as u32)
    }

    #[napi(catch_unwind)]
    pub fn open_orders(&self) -> Result<String> {
        to_json(&self.engine()?.working_orders())
    }

    #[napi(catch_unwind)]
    pub fn depth(&self, market: u32, levels: u32) -> Result<String> {
        let engine = self.engine()?;
        let [bids, asks] =
            Side::BOTH.map(|side| engine.depth(market as usize, side, levels as usize));
        to_json(&[bids.js()?, asks.js()?])
    }

    /// The position, cash and NAV.
    #[napi(catch_unwind)]
    pub fn standing(&self, market: u32) -> Result<Vec<f64>> {
        self.act(market, |context| Ok(tables::standing(context).to_vec()))
    }

    /// The first instrument's target, as JSON.
    #[napi(catch_unwind)]
    pub fn target(&self) -> Result<String> {
        to_json(&self.act(0, |context| Ok(context.target_in_force()))?)
    }

    #[napi(catch_unwind)]
    pub fn set_target(&self, market: u32, size: f64, is_quantity: bool) -> Result<()> {
        let target = if is_quantity { Target::Quantity(size) } else { Target::Weight(size) };
        self.engine()?.context(market as usize).js()?.aim_at(target);
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn submit(&self, market: u32, order: String) -> Result<f64> {
        self.act(market, |context| Ok(context.submit(parse_order(&order)?)? as f64))
    }

    #[napi(catch_unwind)]
    pub fn amend(
        &self,
        id: f64,
        price: Option<f64>,
        stop_price: Option<f64>,
        quantity: Option<f64>,
    ) -> Result<()> {
        self.act(0, |context| context.amend(book::whole_id(id)?, price, stop_price, quantity))
    }

    #[napi(catch_unwind)]
    pub fn cancel(&self, id: f64) -> Result<()> {
        self.act(0, |context| book::whole_id(id).map(|id| context.cancel(id)))
    }

    #[napi(catch_unwind)]
    pub fn cancel_all(&self, market: u32) -> Result<()> {
        self.engine()?.context(market as usize).js()?.cancel_all();
        Ok(())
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
        while let Some((market, notice)) = engine.next_notice() {
            let kind = tables::kind_of(&notice);
            if kind & wanted != 0 {
                tables::write_frame(frame, engine, market, &notice)?;
                return Ok(kind);
            }
        }
        if engine.has_reached(events) {
            return Ok(PAUSED);
        }
        if !engine.advance(events)? {
            return Ok(FINISHED);
        }
    }
}
