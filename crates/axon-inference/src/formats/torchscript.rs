//! The weights and metadata of a TorchScript file. Its code is never run here.

use axon_core::Result;
use axon_model::archive::Archive;

use super::export::{Export, Seal};
use super::torch_tensors;

/// `torch.save` writes the same kind of zip, but without constants.
pub fn recognises(archive: &Archive) -> bool {
    torch_tensors::folder(archive)
        .is_some_and(|folder| archive.has(&format!("{folder}constants.pkl")))
}

/// Reads every entry even of another program's file, because LibTorch does not check their CRCs.
pub fn read(bytes: &[u8], max_bytes: u64) -> Result<Option<Export>> {
    let mut archive = Archive::open(bytes, max_bytes)?;
    let folder = torch_tensors::folder(&archive).unwrap_or_default();
    let extra = format!("{folder}extra/");
    let (mut entries, mut content) = (Vec::new(), Vec::new());
    for name in archive.names().to_vec() {
        let entry = archive.read(&name)?;
        match name.strip_prefix(&extra) {
            Some(key) => {
                entries.push((key.to_owned(), String::from_utf8_lossy(&entry).into_owned()))
            }
            None => content.push(entry),
        }
    }
    let Some(seal) = Seal::find(entries)? else { return Ok(None) };
    let manifest = seal.verify(content.iter().map(Vec::as_slice))?;
    let tensors = torch_tensors::read(&mut Archive::open(bytes, max_bytes)?, &folder)?;
    Ok(Some(Export { manifest, tensors }))
}
