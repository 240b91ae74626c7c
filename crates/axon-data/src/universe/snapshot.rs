//! A universe as exact bytes, for handing it to another thread or machine.

use std::ops::Range;
use std::sync::Arc;

use axon_core::{Result, ensure, error};
use serde::{Deserialize, Serialize};
use serde_json::{Map, Value};

use super::Universe;
use super::clock::Clock;
use crate::Bars;

const MAGIC: &[u8] = b"AXONUNIV";
const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Head {
    version: u32,
    symbols: Vec<String>,
    members: Option<Vec<Vec<Range<i64>>>>,
    instruments: Map<String, Value>,
}

impl Universe {
    /// The magic and a line of JSON, then for each series its size, as eight bytes little-endian,
    /// and its [`Bars::to_bytes`].
    pub fn to_bytes(&self) -> Vec<u8> {
        let head = Head {
            version: VERSION,
            symbols: self.symbols.clone(),
            members: self.members.clone(),
            instruments: self.instrument_table.clone(),
        };
        let head = serde_json::to_vec(&head).expect("the head has only text for keys");
        let mut bytes = [MAGIC, &head, b"\n"].concat();
        let size = |bars: &Arc<Bars>| 256 + bars.len() * 8 * (6 + bars.extra.len());
        bytes.reserve(self.series.iter().map(size).sum());
        for series in self.series.iter().map(|bars| bars.to_bytes()) {
            bytes.extend((series.len() as u64).to_le_bytes());
            bytes.extend(series);
        }
        bytes
    }

    /// # Errors
    ///
    /// If the bytes are damaged, or of a later format.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        let damaged =
            || error!(InvalidData, "The stored universe is damaged. Load its files again.");
        let rest = bytes.strip_prefix(MAGIC).ok_or_else(damaged)?;
        let end = rest.iter().position(|byte| *byte == b'\n').ok_or_else(damaged)?;
        let head: Value = serde_json::from_slice(&rest[..end]).map_err(|_| damaged())?;
        ensure!(
            head["version"] == VERSION,
            UnsupportedVersion,
            "The stored universe has format version {}; this release reads {VERSION}. Upgrade AXON.",
            head["version"]
        );
        let Head { symbols, members, instruments, .. } =
            serde_json::from_value(head).map_err(|_| damaged())?;
        let (mut rest, mut series) = (&rest[end + 1..], Vec::new());
        while let Some((size, after)) = rest.split_first_chunk() {
            let size = usize::try_from(u64::from_le_bytes(*size)).map_err(|_| damaged())?;
            let own;
            (own, rest) = after.split_at_checked(size).ok_or_else(damaged)?;
            series.push(Arc::new(Bars::from_bytes(own)?));
        }
        let is_whole = rest.is_empty()
            && series.len() == symbols.len()
            && series.iter().all(|bars| !bars.is_empty())
            && symbols.is_sorted_by(|a, b| a < b)
            && members.as_ref().is_none_or(|members| members.len() == symbols.len());
        if !is_whole {
            return Err(damaged());
        }
        let (clock, warnings) = (Clock::of(&series), Vec::new());
        Ok(Self { symbols, series, clock, members, instrument_table: instruments, warnings })
    }
}
