//! Reading models, and the back ends that need no LibTorch.

pub mod engine;

use std::path::Path;

use axon_inference::{
    CandleEngine, Format, InferenceEngine, MAX_MODEL_BYTES, NativeEngine, OrtEngine,
};
use napi::bindgen_prelude::{Buffer, Object};
use napi::{Env, Result};
use napi_derive::napi;

use crate::rl::NativeModel;
use crate::support::{IntoJs, spawn};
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
    spawn(env, move || axon_inference::read_model(&bytes, limit(max_bytes)).map(NativeModel::from))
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
pub fn open_native_engine(model: &NativeModel) -> Result<NativeInferenceEngine> {
    Ok(NativeInferenceEngine::new(NativeEngine::new(model.network()?.clone())))
}

#[napi(catch_unwind)]
pub fn open_candle_engine(model: &NativeModel) -> Result<NativeInferenceEngine> {
    CandleEngine::new(model.network()?).map(NativeInferenceEngine::new).js()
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
