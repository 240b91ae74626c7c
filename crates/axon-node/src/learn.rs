//! The linear learner, the trees, and what a portfolio model's forecasts rest on.

use std::ops::Range;
use std::sync::Arc;

use axon_data::Universe;
use axon_learn::{Learner, Samples};
use axon_model::portfolio::{PanelSpec, PortfolioOptions, Provenance};
use napi::bindgen_prelude::{Float32Array, Object, Uint32Array};
use napi::{Env, Result};
use napi_derive::napi;
use serde_json::json;

use crate::portfolio::panel;
use crate::rl::NativeModel;
use crate::support::{CancelToken, IntoJs, from_json, spawn};
use crate::universe::{Cache, NativeUniverse};

/// A universe seen through one set of features.
#[derive(Clone)]
struct Source {
    universe: Arc<Universe>,
    cache: Arc<Cache>,
    features: PanelSpec,
}

impl Source {
    fn new(market: &NativeUniverse, features: PanelSpec) -> Self {
        Self { universe: market.universe.clone(), cache: market.cache.clone(), features }
    }

    /// Made once for each horizon, so that all folds and trials share their sums.
    fn samples(&self, horizon: usize) -> axon_core::Result<Arc<Samples>> {
        let key = format!("samples {horizon} {}", json!(self.features));
        self.cache.get_or_try_init(&key, || {
            Samples::new(panel(&self.universe, &self.cache, &self.features)?, horizon)
        })
    }

    fn provenance(&self, train: Range<usize>) -> axon_core::Result<Arc<Provenance>> {
        let key = format!("provenance {train:?}");
        self.cache.get_or_try_init(&key, || Ok(Provenance::of(&self.universe, train)))
    }
}

#[napi(object)]
pub struct NativeLabelledRows {
    pub features: Float32Array,
    pub labels: Float32Array,
    /// Each row's place on the clock.
    pub times: Uint32Array,
}

/// A learner's options, checked against its market.
#[napi]
pub struct NativeLearner {
    learner: Learner,
    options: PortfolioOptions,
    source: Source,
}

#[napi]
impl NativeLearner {
    #[napi(constructor, catch_unwind)]
    pub fn new(
        #[napi(ts_arg_type = "'linear' | 'trees'")] kind: String,
        market: &NativeUniverse,
        options: String,
        settings: String,
        has_smoothing: bool,
    ) -> Result<Self> {
        let learner = match kind.as_str() {
            "linear" => Learner::Linear(from_json(&settings)?),
            _ => Learner::Trees(from_json(&settings)?),
        };
        learner.check().js()?;
        let mut options: PortfolioOptions = from_json(&options)?;
        if !has_smoothing {
            options.smoothing = learner.usual_smoothing();
        }
        let source = Source::new(market, options.panel_spec(&market.universe).js()?);
        Ok(Self { learner, options, source })
    }

    #[napi(catch_unwind, ts_return_type = "Promise<NativeModel>")]
    pub fn fit<'env>(
        &self,
        env: &'env Env,
        start: u32,
        end: u32,
        threads: u32,
        token: &CancelToken,
    ) -> Result<Object<'env>> {
        let (learner, options) = (self.learner.clone(), self.options.clone());
        let (source, cancel) = (self.source.clone(), token.flag());
        spawn(env, move || {
            let (samples, train) = (source.samples(learner.horizon())?, range(start, end));
            let model =
                learner.fit(&samples, train.clone(), &options, threads as usize, &cancel)?;
            Ok(NativeModel::from(model.with_provenance(&*source.provenance(train)?)))
        })
    }

    /// What a fit on this range learns from, so that another library can be given the same.
    #[napi(catch_unwind)]
    pub fn samples(&self, start: u32, end: u32) -> Result<NativeLabelledRows> {
        let samples = self.source.samples(self.learner.horizon()).js()?;
        let (features, labels, times) = samples.table(range(start, end)).js()?;
        Ok(NativeLabelledRows {
            features: features.into(),
            labels: labels.into(),
            times: times.into(),
        })
    }
}

fn range(start: u32, end: u32) -> Range<usize> {
    start as usize..end as usize
}

/// Gives an `Explanation` as JSON.
#[napi(catch_unwind, ts_return_type = "Promise<string>")]
pub fn explain_model<'env>(
    env: &'env Env,
    model: &NativeModel,
    market: &NativeUniverse,
    start: u32,
    end: u32,
    token: &CancelToken,
) -> Result<Object<'env>> {
    let (model, cancel) = (model.portfolio()?.clone(), token.flag());
    let source = Source::new(market, model.manifest().portfolio.features.clone());
    spawn(env, move || {
        let samples = |horizon| source.samples(horizon);
        Ok(json!(axon_learn::explain(&model, samples, range(start, end), &cancel)?).to_string())
    })
}
