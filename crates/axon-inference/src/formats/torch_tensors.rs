//! The tensors of a PyTorch archive: a state dict from `torch.save`, or a TorchScript module.

use axon_core::{Result, ensure, error};
use axon_model::archive::{Archive, damaged};
use axon_model::{Tensor, Tensors};

use super::pickle::{Id, Pickle, Value};

/// A policy has a few dozen entries. The bound also ends a walk through a dict that holds itself.
const MAX_ENTRIES: usize = 1024;
const MAX_NAME_BYTES: usize = 256;
const MAX_RANK: usize = 8;

/// PyTorch puts all entries in one folder, of any name.
pub fn folder(archive: &Archive) -> Option<String> {
    let mut folders = archive.names().iter().filter_map(|name| name.strip_suffix("data.pkl"));
    folders
        .find(|folder| folder.ends_with('/') && folder.matches('/').count() == 1)
        .map(String::from)
}

/// Names tensors as `state_dict()` does, with a dot between a module and what it holds.
pub fn read(archive: &mut Archive, folder: &str) -> Result<Tensors> {
    let order = format!("{folder}byteorder");
    ensure!(
        !archive.has(&order) || archive.read(&order)? == b"little",
        InvalidModel,
        "The weights were saved on a big-endian machine. Save them again on a little-endian one."
    );
    let bytes = archive.read(&format!("{folder}data.pkl"))?;
    let pickle = Pickle::parse(&bytes)?;

    let mut tensors = Tensors::new();
    let mut pending = vec![(String::new(), pickle.root)];
    let mut entries = 0;
    while let Some((name, id)) = pending.pop() {
        match pickle.get(id) {
            Value::Dict(items) => {
                entries += items.len() / 2;
                for &[key, value] in items.as_chunks::<2>().0 {
                    let key = pickle.text(key).unwrap_or_default();
                    if entries > MAX_ENTRIES || name.len() + key.len() > MAX_NAME_BYTES {
                        return Err(damaged("its tensors' names are too many or too long"));
                    }
                    pending.push((
                        if name.is_empty() { key.into() } else { format!("{name}.{key}") },
                        value,
                    ));
                }
            }
            Value::Other => {}
            _ => {
                let layout = Layout::of(&pickle, id).ok_or_else(|| {
                    error!(InvalidModel, "The entry `{name}` is not a float32 tensor, and nothing else in a pickle is read. Save the policy's weights as float32.")
                })?;
                let storage = archive.read(&format!("{folder}data/{}", layout.storage))?;
                let data = layout
                    .gather(storage.as_chunks().0)
                    .ok_or_else(|| damaged(format!("`{name}` reaches past its data")))?;
                tensors.insert(name, Tensor { shape: layout.shape, data });
            }
        }
    }
    Ok(tensors)
}

/// Where a tensor's numbers lie.
struct Layout<'a> {
    storage: &'a str,
    offset: usize,
    shape: Vec<usize>,
    strides: Vec<usize>,
}

impl<'a> Layout<'a> {
    /// Matches `_rebuild_tensor_v2(("storage", FloatStorage, key, ..), offset, shape, strides, ..)`.
    fn of(pickle: &Pickle<'a>, id: Id) -> Option<Self> {
        let is_global = |id, module, name| *pickle.get(id) == Value::Global { module, name };
        let &Value::Call { function, arguments } = pickle.get(id) else { return None };
        let &[storage, offset, shape, strides, ..] = pickle.sequence(arguments)? else {
            return None;
        };
        let &Value::Persistent(storage) = pickle.get(storage) else { return None };
        let &[_, kind, key, ..] = pickle.sequence(storage)? else { return None };
        let layout = Self {
            storage: pickle.text(key)?,
            offset: pickle.size(offset)?,
            shape: pickle.sizes(shape)?,
            strides: pickle.sizes(strides)?,
        };
        let is_tensor = is_global(function, "torch._utils", "_rebuild_tensor_v2")
            && is_global(kind, "torch", "FloatStorage");
        (is_tensor && layout.shape.len() == layout.strides.len() && layout.shape.len() <= MAX_RANK)
            .then_some(layout)
    }

    /// The numbers in row-major order.
    fn gather(&self, storage: &[[u8; 4]]) -> Option<Vec<f32>> {
        let count = self.shape.iter().try_fold(1usize, |count, &size| count.checked_mul(size))?;
        if count > storage.len() {
            return None;
        }
        let element = |mut index: usize| {
            let mut at = self.offset;
            for (size, stride) in self.shape.iter().zip(&self.strides).rev() {
                at = at.checked_add((index % size).checked_mul(*stride)?)?;
                index /= size;
            }
            storage.get(at).copied().map(f32::from_le_bytes)
        };
        (0..count).map(element).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn layout(offset: usize, shape: [usize; 2], strides: [usize; 2]) -> Layout<'static> {
        Layout { storage: "0", offset, shape: shape.into(), strides: strides.into() }
    }

    #[test]
    fn a_transposed_view_is_read_in_row_major_order() {
        let storage = [9.0, 0.0, 1.0, 2.0, 3.0, 4.0, 5.0].map(f32::to_le_bytes);
        assert_eq!(
            layout(1, [2, 3], [1, 2]).gather(&storage),
            Some(vec![0.0, 2.0, 4.0, 1.0, 3.0, 5.0])
        );
    }

    #[test]
    fn a_tensor_larger_than_its_storage_is_refused() {
        assert_eq!(layout(1, [2, 3], [3, 1]).gather(&[[0; 4]; 6]), None);
        assert_eq!(layout(0, [1 << 30, 1 << 30], [0, 0]).gather(&[[0; 4]; 6]), None);
    }
}
