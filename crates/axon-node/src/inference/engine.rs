//! The engine class. The LibTorch addon compiles this file too, so both addons look alike.

use axon_core::error;
use axon_inference::InferenceEngine;
use napi::Result;
use napi::bindgen_prelude::Float32ArraySlice;
use napi_derive::napi;

use crate::support::{IntoJs, js_error, to_json};

#[napi]
pub struct NativeInferenceEngine(Box<dyn InferenceEngine>);

impl NativeInferenceEngine {
    pub fn new(engine: impl InferenceEngine + 'static) -> Self {
        Self(Box::new(engine))
    }
}

#[napi]
impl NativeInferenceEngine {
    #[napi(catch_unwind)]
    pub fn signature(&self) -> Result<String> {
        to_json(&self.0.signature())
    }

    #[napi(catch_unwind)]
    pub fn manifest(&self) -> Result<String> {
        match self.0.portfolio_manifest() {
            Some(manifest) => to_json(manifest),
            None => to_json(&self.0.manifest()),
        }
    }

    /// Fills `outputs` with the actions of `rows` observations, followed by their values.
    #[napi(catch_unwind)]
    pub fn infer(
        &mut self,
        observations: &[f32],
        rows: u32,
        mut outputs: Float32ArraySlice,
    ) -> Result<()> {
        // SAFETY: the facade passes an array of its own, which nothing else reads during the call.
        let outputs = unsafe { outputs.as_mut() };
        let first_value = outputs.len().checked_sub(rows as usize);
        let first_value =
            first_value.ok_or_else(|| js_error(error!(Internal, "No room for {rows} values.")))?;
        let (actions, values) = outputs.split_at_mut(first_value);
        self.0.infer_into(observations, actions, values).js()
    }
}
