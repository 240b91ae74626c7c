//! Portfolio models: their rules, their weights and the pooled policy.

use std::sync::Arc;

use axon_data::Universe;
use axon_model::portfolio::{
    self, Panel, PanelSpec, PortfolioModel, PortfolioOptions, PortfolioStrategy, Weights,
};
use axon_rl::ppo::PooledPpo;
use napi::bindgen_prelude::{Float64Array, Object};
use napi::{Env, Result};
use napi_derive::napi;

use crate::rl::NativeModel;
use crate::support::{CancelToken, IntoJs, from_json, spawn};
use crate::universe::{Cache, NativeUniverse};

/// Builds a universe's panel once for each set of features.
pub fn panel(
    universe: &Universe,
    cache: &Cache,
    spec: &PanelSpec,
) -> axon_core::Result<Arc<Panel>> {
    cache.get_or_try_init(&panel_key(spec), || Panel::build(universe, spec))
}

fn panel_key(spec: &PanelSpec) -> String {
    format!("panel {}", serde_json::json!(spec))
}

/// Trades from a panel that a fit has left. A backtest alone would not repay the memory of one.
pub fn strategy_on(
    model: &Arc<PortfolioModel>,
    market: &NativeUniverse,
    start: usize,
) -> axon_core::Result<PortfolioStrategy> {
    let panel = market.cache.get(&panel_key(&model.manifest().portfolio.features));
    PortfolioStrategy::starting_at(model.clone(), market.universe.clone(), start, panel)
}

#[napi(object)]
pub struct NativeWeights {
    pub forecasts: Float64Array,
    pub weights: Float64Array,
    pub bands: Float64Array,
}

impl From<Weights> for NativeWeights {
    fn from(Weights { forecasts, weights, bands, .. }: Weights) -> Self {
        Self { forecasts: forecasts.into(), weights: weights.into(), bands: bands.into() }
    }
}

#[napi(catch_unwind)]
pub fn predict_weights(model: &NativeModel, market: &NativeUniverse) -> Result<NativeWeights> {
    let (model, universe) = (model.portfolio()?, &market.universe);
    let panel = Panel::build(universe, &model.manifest().portfolio.features).js()?;
    let outputs = |rows: &[f32], outputs: &mut [f32]| model.outputs(rows, outputs);
    portfolio::weights(model.manifest(), universe, &panel, outputs).map(NativeWeights::from).js()
}

#[napi(catch_unwind)]
pub fn rule_model(
    name: String,
    params: String,
    options: String,
    market: Option<&NativeUniverse>,
) -> Result<NativeModel> {
    let options: PortfolioOptions = from_json(&options)?;
    let model = PortfolioModel::rule(&name, &params, &options).js()?;
    let Some(NativeUniverse { universe, .. }) = market else { return Ok(model.into()) };
    model.made_for(universe).map(NativeModel::from).js()
}

/// Gathers models one by one, since each stays behind a handle of its own.
#[napi]
#[derive(Default)]
pub struct AverageBuilder(Vec<Arc<PortfolioModel>>);

#[napi]
impl AverageBuilder {
    #[napi(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    #[napi(catch_unwind)]
    pub fn add(&mut self, model: &NativeModel) -> Result<()> {
        model.portfolio().map(|model| self.0.push(model.clone()))
    }

    #[napi(catch_unwind)]
    pub fn build(&self) -> Result<NativeModel> {
        let models: Vec<&PortfolioModel> = self.0.iter().map(Arc::as_ref).collect();
        PortfolioModel::average(&models).map(NativeModel::from).js()
    }
}

/// A pooled policy's options, checked against its market.
#[napi]
pub struct NativePooledPpo {
    ppo: PooledPpo,
    options: PortfolioOptions,
    spec: PanelSpec,
    universe: Arc<Universe>,
    cache: Arc<Cache>,
}

#[napi]
impl NativePooledPpo {
    #[napi(constructor, catch_unwind)]
    pub fn new(market: &NativeUniverse, options: String, settings: String) -> Result<Self> {
        let options: PortfolioOptions = from_json(&options)?;
        Ok(Self {
            ppo: PooledPpo::new(&settings).js()?,
            spec: options.panel_spec(&market.universe).js()?,
            options,
            universe: market.universe.clone(),
            cache: market.cache.clone(),
        })
    }

    /// Gives the model, and the figures of its iterations as JSON.
    #[napi(catch_unwind, ts_return_type = "Promise<[NativeModel, string]>")]
    pub fn train<'env>(
        &self,
        env: &'env Env,
        start: u32,
        end: u32,
        timesteps: f64,
        token: &CancelToken,
    ) -> Result<Object<'env>> {
        let (ppo, options, spec) = (self.ppo.clone(), self.options.clone(), self.spec.clone());
        let (universe, cache, cancel) = (self.universe.clone(), self.cache.clone(), token.flag());
        spawn(env, move || {
            let (panel, times) = (panel(&universe, &cache, &spec)?, start as usize..end as usize);
            let (model, log) =
                ppo.train((&universe, &panel), times, &options, timesteps as u64, &cancel)?;
            Ok((NativeModel::from(model), serde_json::json!(log).to_string()))
        })
    }
}
