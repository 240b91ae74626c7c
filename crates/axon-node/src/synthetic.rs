//! Synthetic markets and universes.

use axon_data::synthetic;
use napi::Result;
use napi::bindgen_prelude::Float64Array;
use napi_derive::napi;

use crate::data::NativeBars;
use crate::support::{IntoJs, from_json};
use crate::universe::NativeUniverse;

#[napi(catch_unwind)]
pub fn generate_market(options: String, realism: String) -> Result<(NativeBars, Float64Array)> {
    let market = synthetic::generate_with(&from_json(&options)?, from_json(&realism)?).js()?;
    Ok((market.bars.into(), market.positions.into()))
}

#[napi(catch_unwind)]
pub fn generate_universe(options: String) -> Result<(NativeUniverse, Float64Array)> {
    let planted = synthetic::generate_universe(&from_json(&options)?).js()?;
    Ok((planted.universe.into(), planted.forecasts.into()))
}
