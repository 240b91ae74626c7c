//! Bars and their files.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use axon_core::{Cancel, error};
use axon_data::read::{self, LineReader};
use axon_data::text::{self, Limits};
use axon_data::zone::{self, Zone};
use axon_data::{Bars, actions, anomalies};
use napi::bindgen_prelude::{Buffer, Float64Array, Object, ObjectFinalize};
use napi::{Env, Result};
use napi_derive::napi;

use crate::support::{CancelToken, IntoJs, from_json, spawn, to_json};

#[napi(custom_finalize)]
pub struct NativeBars {
    pub(crate) inner: Arc<Bars>,
    declared_bytes: i64,
}

impl ObjectFinalize for NativeBars {
    fn finalize(self, env: Env) -> Result<()> {
        env.adjust_external_memory(-self.declared_bytes).map(drop)
    }
}

impl From<Bars> for NativeBars {
    fn from(bars: Bars) -> Self {
        Arc::new(bars).into()
    }
}

impl From<Arc<Bars>> for NativeBars {
    fn from(inner: Arc<Bars>) -> Self {
        Self { inner, declared_bytes: 0 }
    }
}

#[napi]
impl NativeBars {
    /// `columns` holds open, high, low, close and volume, then one for each of `extra_names`.
    #[napi(catch_unwind)]
    pub fn from_columns(
        milliseconds: &[f64],
        columns: Vec<Float64Array>,
        extra_names: Vec<String>,
        symbol: Option<String>,
    ) -> Result<NativeBars> {
        let time = milliseconds.iter().enumerate().map(|(index, time)| {
            zone::from_milliseconds(*time).ok_or_else(|| {
                error!(
                    InvalidData,
                    "Bar {index}: its time is {time}. Give milliseconds since 1970."
                )
            })
        });
        let time = time.collect::<axon_core::Result<_>>().js()?;
        let mut columns = columns.iter().map(|values| values.to_vec());
        let [open, high, low, close, volume] = [(); 5].map(|()| columns.next().unwrap_or_default());
        let extra = extra_names.into_iter().zip(columns).collect();
        let bars = Bars { symbol, time, open, high, low, close, volume, extra };
        bars.validate().js()?;
        Ok(bars.into())
    }

    #[napi(catch_unwind)]
    pub fn from_bytes(bytes: &[u8]) -> Result<NativeBars> {
        Bars::from_bytes(bytes).map(Self::from).js()
    }

    #[napi(catch_unwind)]
    pub fn to_bytes(&self) -> Buffer {
        self.inner.to_bytes().into()
    }

    /// Tells the garbage collector how much this small object keeps alive.
    #[napi]
    pub fn declare_memory(&mut self, env: &Env) -> Result<()> {
        let bytes = (self.inner.len() * (6 + self.inner.extra.len()) * size_of::<f64>()) as i64;
        env.adjust_external_memory(bytes - std::mem::replace(&mut self.declared_bytes, bytes))
            .map(drop)
    }

    #[napi(getter)]
    pub fn length(&self) -> u32 {
        self.inner.len() as u32
    }

    #[napi(getter)]
    pub fn symbol(&self) -> Option<String> {
        self.inner.symbol.clone()
    }

    #[napi(getter)]
    pub fn extra_names(&self) -> Vec<String> {
        self.inner.extra.iter().map(|(name, _)| name.clone()).collect()
    }

    #[napi(catch_unwind)]
    pub fn milliseconds(&self) -> Float64Array {
        Float64Array::new(self.inner.time.iter().copied().map(zone::to_milliseconds).collect())
    }

    /// A copy, since JavaScript may write to it while other threads read the bars.
    #[napi(catch_unwind)]
    pub fn column(&self, name: String) -> Float64Array {
        Float64Array::new(self.inner.column(&name).unwrap_or_default().to_vec())
    }

    /// The time in milliseconds, then each column's value.
    #[napi(catch_unwind)]
    pub fn row(&self, index: u32) -> Vec<f64> {
        let time = zone::to_milliseconds(self.inner.time[index as usize]);
        let values = self.inner.columns().map(|(_, values)| values[index as usize]);
        std::iter::once(time).chain(values).collect()
    }

    #[napi(catch_unwind)]
    pub fn periods_per_year(&self) -> f64 {
        self.inner.periods_per_year()
    }

    #[napi(catch_unwind)]
    pub fn hash(&self) -> String {
        self.inner.hash()
    }

    #[napi(catch_unwind)]
    pub fn slice(&self, start: u32, end: u32) -> NativeBars {
        self.inner.slice(start as usize..end as usize).into()
    }

    #[napi(catch_unwind)]
    pub fn total_return(&self) -> NativeBars {
        actions::total_return(&self.inner).into()
    }

    #[napi(catch_unwind)]
    pub fn anomalies(&self) -> Result<String> {
        let described = |found: anomalies::Anomaly| {
            let anomalies::Anomaly { kind, row, ratio, message, .. } = found;
            let time = zone::to_milliseconds(self.inner.time[row]);
            serde_json::json!({ "kind": kind, "index": row, "time": time, "ratio": ratio, "message": message })
        };
        to_json(&anomalies::find(&self.inner).into_iter().map(described).collect::<Vec<_>>())
    }

    #[napi(catch_unwind)]
    pub fn resample(&self, period: String, timezone: Option<String>) -> Result<NativeBars> {
        let zone = timezone.map_or_else(|| Ok(Zone::default()), |name| name.parse()).js()?;
        self.inner.resample(period.parse().js()?, &zone).map(Self::from).js()
    }
}

#[napi(catch_unwind, ts_return_type = "Promise<string>")]
pub fn read_text(env: &Env, path: String, max_bytes: u32) -> Result<Object<'_>> {
    let limits = Limits { file_bytes: max_bytes.into(), ..Limits::default() };
    spawn(env, move || text::read_to_string(Path::new(&path), &limits))
}

#[napi]
pub struct LoadedBars(read::Loaded);

#[napi]
impl LoadedBars {
    /// Moves the bars out.
    #[napi]
    pub fn bars(&mut self) -> NativeBars {
        std::mem::take(&mut self.0.bars).into()
    }

    #[napi]
    pub fn report(&self) -> Result<String> {
        to_json(&self.0.report)
    }
}

#[napi(catch_unwind, ts_return_type = "Promise<LoadedBars>")]
pub fn load_bars<'env>(
    env: &'env Env,
    paths: Vec<String>,
    options: String,
    token: &CancelToken,
) -> Result<Object<'env>> {
    let paths: Vec<PathBuf> = paths.into_iter().map(Into::into).collect();
    let (options, cancel) = (from_json(&options)?, token.flag());
    let load = move |cancel: &Cancel| read::load_with(&paths, &options, cancel).map(LoadedBars);
    spawn(env, move || interruptible(&cancel, load))
}

/// Gives up on `work` as soon as `cancel` is set, even where it waits for a pipe or is inside a
/// decoder. The work itself ends at its next look at the flag.
pub fn interruptible<T: Send + 'static>(
    cancel: &Cancel,
    work: impl FnOnce(&Cancel) -> axon_core::Result<T> + Send + 'static,
) -> axon_core::Result<T> {
    let (finished, waiting) = mpsc::channel::<()>();
    let flag = cancel.clone();
    let worker = std::thread::spawn(move || {
        let _disconnects_at_the_end = finished;
        work(&flag)
    });
    while waiting.recv_timeout(Duration::from_millis(20)) == Err(RecvTimeoutError::Timeout) {
        cancel.check()?;
    }
    worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
}

#[napi(catch_unwind, ts_return_type = "Promise<void>")]
pub fn save_bars<'env>(env: &'env Env, bars: &NativeBars, path: String) -> Result<Object<'env>> {
    let bars = bars.inner.clone();
    spawn(env, move || axon_data::write::save(&bars, Path::new(&path)))
}

#[napi]
pub struct NativeLineReader(LineReader);

#[napi]
impl NativeLineReader {
    #[napi(constructor, catch_unwind)]
    pub fn new(name: String, options: String) -> Result<Self> {
        LineReader::with_options(&name, from_json(&options)?).map(Self).js()
    }

    /// The rows as they came: unlike those of a series, their times may repeat or fall.
    #[napi(catch_unwind)]
    pub fn read(&mut self, lines: String) -> Result<NativeBars> {
        self.0.read(&lines).map(NativeBars::from).js()
    }

    /// As `read`, with the rows of each symbol apart.
    #[napi(catch_unwind)]
    pub fn read_symbols(&mut self, lines: String) -> Result<Vec<NativeBars>> {
        Ok(self.0.read_symbols(&lines).js()?.into_iter().map(NativeBars::from).collect())
    }

    #[napi(catch_unwind)]
    pub fn parse_time(&self, text: String) -> Option<f64> {
        self.0.parse_time(&text).map(zone::to_milliseconds)
    }

    #[napi]
    pub fn take_warnings(&mut self) -> Vec<String> {
        std::mem::take(&mut self.0.warnings)
    }
}
