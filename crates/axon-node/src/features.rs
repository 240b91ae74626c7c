//! Indicators, features and synthetic markets.

use axon_core::error;
use axon_data::actions::Action;
use axon_data::features::{FeatureOptions, FeatureSet, FeatureStream};
use axon_data::indicators::{Indicator, IndicatorState};
use axon_data::{Bar, synthetic, zone};
use napi::Result;
use napi::bindgen_prelude::{Float32Array, Float64Array};
use napi_derive::napi;
use serde::Deserialize;

use crate::data::NativeBars;
use crate::support::{IntoJs, from_json, to_json};

#[napi]
pub struct NativeIndicator {
    indicator: Indicator,
    state: IndicatorState,
}

#[napi]
impl NativeIndicator {
    #[napi(constructor, catch_unwind)]
    pub fn new(options: String) -> Result<Self> {
        let indicator: Indicator = from_json(&options)?;
        Ok(Self { indicator, state: indicator.start().js()? })
    }

    #[napi(getter)]
    pub fn outputs(&self) -> Vec<&'static str> {
        self.indicator.outputs().to_vec()
    }

    #[napi(getter)]
    pub fn needs_bars(&self) -> bool {
        self.indicator.needs_bars()
    }

    /// Empty during the warm-up.
    #[napi(catch_unwind)]
    pub fn update(&mut self, high: f64, low: f64, close: f64, volume: f64) -> Vec<f64> {
        let bar = Bar { high, low, close, volume, ..Bar::default() };
        self.state.update(&bar).map(Vec::from).unwrap_or_default()
    }

    #[napi(catch_unwind)]
    pub fn over_bars(&self, bars: &NativeBars) -> Result<Vec<Float64Array>> {
        self.indicator.over_bars(&bars.inner).map(typed_arrays).js()
    }

    #[napi(catch_unwind)]
    pub fn over_series(&self, values: &[f64]) -> Result<Vec<Float64Array>> {
        self.indicator.over_series(values).map(typed_arrays).js()
    }
}

fn typed_arrays(columns: Vec<Vec<f64>>) -> Vec<Float64Array> {
    columns.into_iter().map(Float64Array::new).collect()
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct FitOptions {
    features: Option<Vec<FeatureOptions>>,
    window: Option<usize>,
}

#[napi(catch_unwind)]
pub fn fit_features(bars: &NativeBars, options: String) -> Result<String> {
    let FitOptions { features, window } = from_json(&options)?;
    to_json(&FeatureSet::fit(&[&bars.inner], features.as_deref(), window).js()?)
}

#[napi(object)]
pub struct NativeFeatureTable {
    pub first: u32,
    pub values: Float32Array,
}

#[napi]
pub struct NativeFeatures {
    set: FeatureSet,
    stream: FeatureStream,
}

#[napi]
impl NativeFeatures {
    #[napi(constructor, catch_unwind)]
    pub fn new(fitted: String) -> Result<Self> {
        let set: FeatureSet = from_json(&fitted)?;
        Ok(Self { stream: set.stream().js()?, set })
    }

    #[napi(getter)]
    pub fn names(&self) -> Vec<String> {
        self.set.market().map(|feature| feature.name.clone()).collect()
    }

    #[napi(getter)]
    pub fn columns(&self) -> Vec<String> {
        self.stream.columns().to_vec()
    }

    #[napi(catch_unwind)]
    pub fn table(&self, bars: &NativeBars) -> Result<NativeFeatureTable> {
        let table = self.set.table(&bars.inner).js()?;
        Ok(NativeFeatureTable { first: table.first as u32, values: table.values.into() })
    }

    /// `values` holds open, high, low, close, volume, dividend and split, then one for each of `columns`.
    #[napi(catch_unwind)]
    pub fn push(&mut self, milliseconds: f64, values: &[f64]) -> Result<Option<Float32Array>> {
        let (time, [open, high, low, close, volume], extra) = zone::from_milliseconds(milliseconds)
            .zip(
                values
                    .split_first_chunk()
                    .filter(|(fields, _)| fields.iter().all(|x| x.is_finite())),
            )
            .map(|(time, (fields, extra))| (time, *fields, extra))
            .ok_or_else(|| error!(InvalidData, "A bar needs a finite time, prices and volume."))
            .js()?;
        let (bar, action) =
            (Bar { time, open, high, low, close, volume }, Action::new(extra[0], extra[1]));
        let row = self.stream.push_with(&bar, action, |slot| extra[2 + slot]);
        Ok(row.map(|row| row.to_vec().into()))
    }
}

#[napi(catch_unwind)]
pub fn shuffle_returns(bars: &NativeBars, seed: i64) -> Result<NativeBars> {
    synthetic::shuffle_returns(&bars.inner, seed as u64).map(NativeBars::from).js()
}
