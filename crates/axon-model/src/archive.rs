//! The zip around a model, be it AXON's, PyTorch's or Stable-Baselines3's.

use std::fmt::Display;
use std::io::{Cursor, Read, Write};

use axon_core::{Error, Result, error};
use zip::result::ZipError;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, System, ZipArchive, ZipWriter};

pub(crate) const MANIFEST: &str = "manifest.json";
pub(crate) const WEIGHTS: &str = "weights.safetensors";

/// A zip in memory, whose entries share one budget of unpacked bytes.
pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    names: Vec<String>,
    max_bytes: u64,
    bytes_read: u64,
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8], max_bytes: u64) -> Result<Self> {
        let zip = ZipArchive::new(Cursor::new(bytes)).map_err(damaged)?;
        let names = zip.file_names().map(|name| name.map(String::from));
        let names = names.collect::<Result<_, _>>().map_err(damaged)?;
        Ok(Self { zip, names, max_bytes, bytes_read: 0 })
    }

    /// In the order of the file.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    pub fn has(&self, name: &str) -> bool {
        self.zip.index_for_name(name).is_some()
    }

    /// An entry's bytes, checked against its CRC.
    pub fn read(&mut self, name: &str) -> Result<Vec<u8>> {
        let failed = |cause: &dyn Display| damaged(format!("{name}: {cause}"));
        let entry = self.zip.by_name(name).map_err(|cause| failed(&cause))?;
        let size = entry.size();
        self.bytes_read = self.bytes_read.saturating_add(size);
        if self.bytes_read > self.max_bytes {
            return Err(too_large(self.max_bytes));
        }
        // One byte more reaches the end of the entry, where the CRC is compared.
        let mut bytes = Vec::new();
        entry
            .take(size.saturating_add(1))
            .read_to_end(&mut bytes)
            .map_err(|cause| failed(&cause))?;
        if bytes.len() as u64 != size {
            return Err(failed(&"its size is not the one recorded"));
        }
        Ok(bytes)
    }
}

/// The same bytes for the same entries: they are undated, and stored as they are.
pub(crate) fn pack(entries: Vec<(&str, Vec<u8>)>) -> Result<Vec<u8>> {
    let options = SimpleFileOptions::DEFAULT
        .compression_method(CompressionMethod::Stored)
        .system(System::Unix);
    let write = || -> Result<_, ZipError> {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for (name, content) in entries {
            zip.start_file(name, options)?;
            zip.write_all(&content)?;
        }
        Ok(zip.finish()?.into_inner())
    };
    write().map_err(|cause| error!(LimitExceeded, "The model cannot be packed: {cause}."))
}

/// The refusal of a model file that cannot be read to its end.
pub fn damaged(cause: impl Display) -> Error {
    error!(
        InvalidModel,
        "The model is damaged or cut short ({cause}). Copy, save or export it again."
    )
}

/// The refusal of a model that is over the limit, packed or unpacked.
pub fn too_large(max_bytes: u64) -> Error {
    error!(
        LimitExceeded,
        "The model is larger than the limit of {max_bytes} bytes. Raise maxModelBytes if you trust it."
    )
}
