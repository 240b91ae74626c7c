//! What all three export formats carry. The writers are in `ts/export`.

use std::collections::HashMap;

use axon_core::{Result, ensure, sha256_hex};
use axon_model::Tensors;
use axon_model::archive::damaged;

/// An export has the version of its manifest.
const FORMAT_VERSION: u64 = 2;

pub struct Export {
    /// As JSON.
    pub manifest: String,
    pub tensors: Tensors,
}

/// A manifest, and the checksum that binds it to the rest of the file.
pub struct Seal {
    manifest: String,
    checksum: String,
}

impl Seal {
    /// `None` when the metadata is another program's.
    pub fn find(metadata: impl IntoIterator<Item = (String, String)>) -> Result<Option<Self>> {
        let mut ours: HashMap<_, _> =
            metadata.into_iter().filter(|(key, _)| key.starts_with("axon.")).collect();
        if ours.is_empty() {
            return Ok(None);
        }
        let mut take =
            |key| ours.remove(key).ok_or_else(|| damaged(format!("its metadata lacks {key}")));
        let version: u64 = take("axon.formatVersion")?
            .parse()
            .map_err(|_| damaged("axon.formatVersion is not a number"))?;
        ensure!(
            version <= FORMAT_VERSION,
            UnsupportedVersion,
            "The export has format version {version}, and this release reads up to {FORMAT_VERSION}. Upgrade axon-quant."
        );
        Ok(Some(Self { manifest: take("axon.manifest")?, checksum: take("axon.checksum")? }))
    }

    /// The manifest, provided that neither it nor `content` changed since the export.
    pub fn verify<'a>(&'a self, content: impl IntoIterator<Item = &'a [u8]>) -> Result<String> {
        ensure!(
            sha256_hex(std::iter::once(self.manifest.as_bytes()).chain(content)) == self.checksum,
            InvalidModel,
            "The model does not match its checksum: it was damaged or edited after the export. Export it again. To run an edited graph in ort or tch, remove its `axon.` metadata."
        );
        Ok(self.manifest.clone())
    }
}
