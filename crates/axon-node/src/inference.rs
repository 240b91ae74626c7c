//! Reading models, and the back ends that need no LibTorch.

pub mod engine;

use std::path::Path;

use axon_core::error;
use axon_inference::{
    CandleEngine, Format, InferenceEngine, MAX_MODEL_BYTES, NativeEngine, OrtEngine,
};
use axon_model::portfolio::{Panel, PortfolioManifest, weights};
use napi::bindgen_prelude::{Buffer, Float32Array, Function, Object};
use napi::{Env, Result};
use napi_derive::napi;

use crate::portfolio::NativeWeights;
use crate::rl::NativeModel;
use crate::support::{IntoJs, spawn};
use crate::universe::NativeUniverse;
use engine::NativeInferenceEngine;

fn limit(max_bytes: Option<f64>) -> u64 {
    max_bytes.map_or(MAX_MODEL_BYTES, |bytes| bytes as u64)
}

#[napi(catch_unwind, ts_return_type = "Promise<Buffer>")]
pub fn read_model_file(env: &Env, path: String, max_bytes: Option<f64>) -> Result<Object<'_>> {
    spawn(env, move || {
        axon_inference::read_file(Path::new(&path), limit(max_bytes)).map(Buffer::from)
    })
}

#[napi(catch_unwind, ts_return_type = "Promise<NativeModel>")]
pub fn read_model<'env>(
    env: &'env Env,
    bytes: &[u8],
    max_bytes: Option<f64>,
) -> Result<Object<'env>> {
    let bytes = bytes.to_vec();
    spawn(env, move || {
        axon_inference::read_any_model(&bytes, limit(max_bytes)).map(NativeModel::from)
    })
}

/// The back end whose runtime takes these bytes as they are, if any does.
#[napi(catch_unwind, ts_return_type = "'ort' | 'tch' | null")]
pub fn runtime_of_model(bytes: &[u8]) -> Result<Option<&'static str>> {
    Ok(match Format::detect(bytes).js()? {
        Format::Onnx => Some("ort"),
        Format::TorchScript => Some("tch"),
        _ => None,
    })
}

#[napi(catch_unwind)]
pub fn open_native_engine(model: &NativeModel) -> NativeInferenceEngine {
    NativeInferenceEngine::new(NativeEngine::of(model.inner.clone()))
}

#[napi(catch_unwind)]
pub fn open_candle_engine(model: &NativeModel) -> Result<NativeInferenceEngine> {
    CandleEngine::of(&model.inner).map(NativeInferenceEngine::new).js()
}

#[napi(catch_unwind, ts_return_type = "Promise<NativeInferenceEngine>")]
pub fn open_ort_engine<'env>(
    env: &'env Env,
    bytes: &[u8],
    library: String,
) -> Result<Object<'env>> {
    let bytes = bytes.to_vec();
    spawn(env, move || {
        OrtEngine::use_library(Path::new(&library))?;
        OrtEngine::from_bytes(&bytes).map(NativeInferenceEngine::new)
    })
}

/// `infer` answers rows of features with each member's forecast. It is a function, and not an
/// engine, because the LibTorch addon's engines are of another class.
#[napi(catch_unwind)]
pub fn predict_weights_with(
    manifest: String,
    market: &NativeUniverse,
    infer: Function<Float32Array, Float32Array>,
) -> Result<NativeWeights> {
    let manifest = PortfolioManifest::from_json(&manifest).js()?;
    let panel = Panel::build(&market.universe, &manifest.portfolio.features).js()?;
    let mut thrown = None;
    let tables = weights(&manifest, &market.universe, &panel, |rows, outputs| {
        let forecasts = infer.call(rows.to_vec().into()).map_err(|failure| {
            thrown = Some(failure);
            error!(StrategyFailed, "The inference engine failed.")
        })?;
        outputs.copy_from_slice(&forecasts);
        Ok(())
    });
    thrown.map_or_else(|| tables.map(NativeWeights::from).js(), Err)
}
