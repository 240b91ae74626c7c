use std::any::Any;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use axon_core::{Result, error};

type Slot = Arc<Mutex<Option<Arc<dyn Any + Send + Sync>>>>;

/// What is worked out from a universe once and shared, for as long as the universe lives.
#[derive(Default)]
pub struct Cache(Mutex<HashMap<String, Slot>>);

impl Cache {
    /// Callers with one key wait for the first. `compute` may ask for other keys, and a failure is
    /// not kept. Call it from a thread of your own: on rayon's, stolen work could ask for the key.
    pub fn get_or_try_init<T: Any + Send + Sync>(
        &self,
        key: &str,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        // A panic in `compute` leaves its slot empty, which is a sound state.
        let mut slots = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = slots.entry(key.to_owned()).or_default().clone();
        drop(slots);
        let mut slot = slot.lock().unwrap_or_else(PoisonError::into_inner);
        let value = match &*slot {
            Some(value) => value.clone(),
            None => slot.insert(Arc::new(compute()?)).clone(),
        };
        value.downcast().map_err(|_| error!(Internal, "The cache holds another type under {key}."))
    }
}
