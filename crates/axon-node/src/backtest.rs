//! The event engine and the order book.

mod book;
mod driver;
mod tables;

use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, TryLockError};

use axon_backtest::feeds::{FeedOptions, FeedReader, parse_event, parse_order};
use axon_backtest::{Context, Engine, EngineSettings, RuleOptions, Side, Strategy, Tape, Target};
use axon_core::error;
use axon_data::zone::to_milliseconds;
use napi::bindgen_prelude::{Either, Float64Array, Object};
use napi::{Env, Result};
use napi_derive::napi;

use self::tables::NativeReport;
use crate::data::NativeBars;
use crate::portfolio::strategy_on;
use crate::rl::NativeModel;
use crate::support::{CancelToken, IntoJs, from_json, js_error, spawn, to_json};
use crate::universe::NativeUniverse;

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
#[derive(Clone)]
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

    /// Whether a universe has times after `end`, and its instruments are just the engine's.
    fn goes_on_in(
        &self,
        NativeUniverse { universe, .. }: &NativeUniverse,
        end: u32,
    ) -> Result<bool> {
        let engine = self.engine()?;
        let is_same = engine.symbols().map(Option::unwrap_or_default).eq(universe.symbols());
        Ok(is_same && (end as usize) < universe.len())
    }

    /// The old strategy stays unless the new one warms up.
    fn install(
        &self,
        mut strategy: Box<dyn Strategy + Send>,
        past: Option<Either<&NativeBars, &NativeUniverse>>,
        end: u32,
    ) -> Result<()> {
        let (mut engine, end) = (self.engine()?, end as usize);
        match past {
            Some(Either::A(bars)) => engine.warm_up(strategy.as_mut(), &bars.inner, end).js()?,
            Some(Either::B(past)) => {
                engine.warm_up_on(strategy.as_mut(), &past.universe, end).js()?
            }
            None => {}
        }
        engine.set_strategy(Some(strategy));
        Ok(())
    }
}

#[napi]
impl NativeEngine {
    #[napi(constructor, catch_unwind)]
    pub fn new(options: String, checkpoint: Option<String>, unchecked: bool) -> Result<Self> {
        let mut settings: EngineSettings = from_json(&options)?;
        settings.unchecked = unchecked;
        let engine = match checkpoint {
            Some(checkpoint) => Engine::restore_with_settings(settings, &checkpoint),
            None => Engine::with_settings(settings),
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
        past: Option<Either<&NativeBars, &NativeUniverse>>,
        length: u32,
    ) -> Result<()> {
        let rule = RuleOptions::parse(&name, &params).js()?;
        self.install(rule.strategy().js()?, past, length)
    }

    #[napi(catch_unwind)]
    pub fn set_model(
        &self,
        model: &NativeModel,
        past: Option<Either<&NativeBars, &NativeUniverse>>,
        length: u32,
    ) -> Result<()> {
        let strategy = match (model.portfolio(), &past) {
            (Ok(model), Some(Either::B(market))) if self.goes_on_in(market, length)? => {
                Box::new(strategy_on(model, market, length as usize).js()?)
            }
            _ => model.strategy()?,
        };
        self.install(strategy, past, length)
    }

    #[napi(catch_unwind)]
    pub fn clear_strategy(&self) -> Result<()> {
        self.engine()?.set_strategy(None);
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn add_bars(
        &self,
        bars: &NativeBars,
        symbol: Option<String>,
        start: u32,
        end: u32,
    ) -> Result<f64> {
        let rows = start as usize..end as usize;
        Ok(self.engine()?.add_rows(bars.inner.clone(), symbol.as_deref(), rows).js()? as f64)
    }

    #[napi(catch_unwind)]
    pub fn add_universe(&self, universe: &NativeUniverse, start: u32, end: u32) -> Result<f64> {
        let range = start as usize..end as usize;
        Ok(self.engine()?.add_universe(universe.universe.clone(), range).js()? as f64)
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

    /// As `step`, but the strategy hears nothing until `decide`.
    #[napi(catch_unwind)]
    pub fn settle(&self) -> Result<bool> {
        self.engine()?.settle().js()
    }

    #[napi(catch_unwind)]
    pub fn decide(&self) -> Result<()> {
        self.engine()?.decide().js()
    }

    #[napi(catch_unwind)]
    pub fn reconcile(&self, statement: String) -> Result<()> {
        self.engine()?.reconcile(&from_json(&statement)?).js()
    }

    #[napi(catch_unwind)]
    pub fn delist(&self, market: u32) -> Result<()> {
        self.engine()?.delist(market as usize).js()
    }

    #[napi(catch_unwind)]
    pub fn exclude(&self, markets: Vec<u32>) -> Result<()> {
        let markets: Vec<_> = markets.into_iter().map(|market| market as usize).collect();
        self.engine()?.exclude(&markets);
        Ok(())
    }

    #[napi(catch_unwind)]
    pub fn holdings(&self) -> Result<String> {
        to_json(&self.engine()?.holdings())
    }

    #[napi(catch_unwind)]
    pub fn warnings(&self) -> Result<Vec<String>> {
        Ok(self.engine()?.warnings())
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
        to_json(&tables::statistics(&*self.engine()?))
    }

    #[napi(catch_unwind)]
    pub fn report(&self, is_final: bool) -> Result<NativeReport> {
        NativeReport::new(&mut *self.engine()?, is_final)
    }

    #[napi(catch_unwind)]
    pub fn fills_from(&self, first: u32) -> Result<Float64Array> {
        Ok(tables::fills(self.engine()?.fills().get(first as usize..).unwrap_or_default().to_vec()))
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
    pub fn open_orders(&self, market: Option<u32>) -> Result<String> {
        let engine = self.engine()?;
        to_json(&match market {
            Some(market) => engine.working_orders_in(market as usize),
            None => engine.working_orders(),
        })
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

    /// As `set_target`, but it trades even if it is the one in force.
    #[napi(catch_unwind)]
    pub fn retarget(&self, market: u32, size: f64, is_quantity: bool) -> Result<()> {
        let target = if is_quantity { Target::Quantity(size) } else { Target::Weight(size) };
        self.engine()?.context(market as usize).js()?.retarget(market as usize, target);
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
