//! Universes.

mod cache;
pub mod files;

use std::sync::Arc;

use axon_core::error;
use axon_data::universe::Membership;
use axon_data::zone::{self, Zone};
use axon_data::{Bars, Universe};
use napi::bindgen_prelude::{Buffer, Float64Array, ObjectFinalize};
use napi::{Env, Result};
use napi_derive::napi;
use serde::Deserialize;
use serde_json::{Map, Value};

pub use cache::Cache;

use crate::data::NativeBars;
use crate::support::{IntoJs, from_json, to_json};

#[napi(custom_finalize)]
pub struct NativeUniverse {
    pub(crate) universe: Arc<Universe>,
    #[napi(skip)]
    pub cache: Arc<Cache>,
    declared_bytes: i64,
}

impl ObjectFinalize for NativeUniverse {
    fn finalize(self, env: Env) -> Result<()> {
        env.adjust_external_memory(-self.declared_bytes).map(drop)
    }
}

impl From<Universe> for NativeUniverse {
    fn from(universe: Universe) -> Self {
        Self { universe: Arc::new(universe), cache: Arc::default(), declared_bytes: 0 }
    }
}

/// A symbol, and the two ends of its membership in milliseconds.
type Stay = (String, Option<f64>, Option<f64>);

#[derive(Deserialize)]
struct Tables {
    members: Option<Vec<Stay>>,
    #[serde(default)]
    instruments: Map<String, Value>,
}

fn instant(milliseconds: f64) -> axon_core::Result<i64> {
    zone::from_milliseconds(milliseconds).ok_or_else(|| {
        error!(InvalidOption, "{milliseconds} is not a time. Give milliseconds since 1970.")
    })
}

/// Gathers series one by one, since each stays behind a handle of its own.
#[napi]
#[derive(Default)]
pub struct UniverseBuilder(Vec<(String, Arc<Bars>)>);

#[napi]
impl UniverseBuilder {
    #[napi(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    #[napi]
    pub fn add(&mut self, symbol: String, bars: &NativeBars) {
        self.0.push((symbol, bars.inner.clone()));
    }

    #[napi(catch_unwind)]
    pub fn build(&mut self, tables: String) -> Result<NativeUniverse> {
        let Tables { members, instruments } = from_json(&tables)?;
        let mut universe = Universe::new(std::mem::take(&mut self.0)).js()?;
        if let Some(members) = members {
            let stays = members.into_iter().map(|(symbol, from, to)| {
                let (from, to) = (from.map(instant).transpose()?, to.map(instant).transpose()?);
                Ok(Membership { symbol, from, to })
            });
            let stays = stays.collect::<axon_core::Result<Vec<_>>>().js()?;
            universe = universe.with_members(&stays, &Zone::default()).js()?;
        }
        Ok(universe.with_instrument_table(instruments).into())
    }

    /// The gathered series in place of those of `like`, in its order.
    #[napi(catch_unwind)]
    pub fn build_like(&mut self, like: &NativeUniverse) -> Result<NativeUniverse> {
        let series = self.0.drain(..).map(|(_, bars)| bars).collect();
        like.universe.with_series(series).map(NativeUniverse::from).js()
    }
}

#[napi]
impl NativeUniverse {
    #[napi(catch_unwind)]
    pub fn from_bytes(bytes: &[u8]) -> Result<NativeUniverse> {
        Universe::from_bytes(bytes).map(Self::from).js()
    }

    #[napi(catch_unwind)]
    pub fn to_bytes(&self) -> Buffer {
        self.universe.to_bytes().into()
    }

    /// Tells the garbage collector how much this small object keeps alive.
    #[napi]
    pub fn declare_memory(&mut self, env: &Env) -> Result<()> {
        let values = self.all_series().map(|bars| bars.len() * (6 + bars.extra.len()));
        let bytes = (values.sum::<usize>() * size_of::<f64>()) as i64;
        env.adjust_external_memory(bytes - std::mem::replace(&mut self.declared_bytes, bytes))
            .map(drop)
    }

    #[napi(getter)]
    pub fn length(&self) -> u32 {
        self.universe.len() as u32
    }

    #[napi(getter)]
    pub fn symbols(&self) -> Vec<String> {
        self.universe.symbols().to_vec()
    }

    #[napi(getter)]
    pub fn warnings(&self) -> Vec<String> {
        self.universe.warnings().to_vec()
    }

    #[napi(getter)]
    pub fn has_members(&self) -> bool {
        self.universe.has_members()
    }

    #[napi(catch_unwind)]
    pub fn is_member(&self, symbol: String, milliseconds: f64) -> Result<bool> {
        let instrument = self.universe.require(&symbol).js()?;
        Ok(self.universe.is_member(instrument, instant(milliseconds).js()?))
    }

    #[napi(catch_unwind)]
    pub fn milliseconds(&self) -> Float64Array {
        Float64Array::new(self.universe.time().iter().copied().map(zone::to_milliseconds).collect())
    }

    /// For each instrument: its count of bars, its first time and its last.
    #[napi(catch_unwind)]
    pub fn spans(&self) -> Float64Array {
        let span = |bars: &Bars| {
            let [first, last] =
                [0, bars.len() - 1].map(|row| zone::to_milliseconds(bars.time[row]));
            [bars.len() as f64, first, last]
        };
        Float64Array::new(self.all_series().flat_map(span).collect())
    }

    #[napi(catch_unwind)]
    pub fn series(&self, symbol: String) -> Result<NativeBars> {
        Ok(self.universe.series(self.universe.require(&symbol).js()?).clone().into())
    }

    #[napi(catch_unwind)]
    pub fn instrument_table(&self) -> Result<String> {
        to_json(self.universe.instrument_table())
    }

    #[napi(catch_unwind)]
    pub fn periods_per_year(&self) -> f64 {
        self.universe.periods_per_year()
    }

    #[napi(catch_unwind)]
    pub fn hash(&self) -> String {
        self.universe.hash()
    }

    #[napi(catch_unwind)]
    pub fn slice(&self, start: u32, end: u32) -> NativeUniverse {
        self.universe.slice(start as usize..end as usize).into()
    }

    #[napi(catch_unwind)]
    pub fn select(&self, symbols: Vec<String>) -> Result<NativeUniverse> {
        self.universe.select(&symbols).map(Self::from).js()
    }
}

impl NativeUniverse {
    fn all_series(&self) -> impl Iterator<Item = &Bars> {
        (0..self.universe.count()).map(|instrument| &**self.universe.series(instrument))
    }
}
