use std::path::PathBuf;

use axon_core::Cancel;
use axon_data::universe::{self, LoadedMarket};
use napi::bindgen_prelude::{Either, Object};
use napi::{Env, Result};
use napi_derive::napi;

use super::NativeUniverse;
use crate::data::{NativeBars, interruptible};
use crate::support::{CancelToken, from_json, spawn, to_json};

#[napi]
pub struct NativeLoadedMarket(LoadedMarket);

#[napi]
impl NativeLoadedMarket {
    /// Moves the bars out. A universe's are shared.
    #[napi]
    pub fn market(&mut self) -> Either<NativeBars, NativeUniverse> {
        match &mut self.0 {
            LoadedMarket::Series(loaded) => Either::A(std::mem::take(&mut loaded.bars).into()),
            LoadedMarket::Universe(universe, _) => Either::B(universe.clone().into()),
        }
    }

    #[napi]
    pub fn report(&self) -> Result<String> {
        match &self.0 {
            LoadedMarket::Series(loaded) => to_json(&loaded.report),
            LoadedMarket::Universe(_, report) => to_json(report),
        }
    }
}

#[napi(catch_unwind, ts_return_type = "Promise<NativeLoadedMarket>")]
pub fn load_market<'env>(
    env: &'env Env,
    paths: Vec<String>,
    options: String,
    selection: String,
    token: &CancelToken,
) -> Result<Object<'env>> {
    let paths: Vec<PathBuf> = paths.into_iter().map(Into::into).collect();
    let (options, selection, cancel) = (from_json(&options)?, from_json(&selection)?, token.flag());
    let load = move |cancel: &Cancel| universe::load_market(&paths, &options, &selection, cancel);
    spawn(env, move || interruptible(&cancel, load).map(NativeLoadedMarket))
}
