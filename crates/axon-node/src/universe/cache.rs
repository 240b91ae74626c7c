use std::any::Any;
use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use axon_core::{Result, error};

#[derive(Default)]
struct Slot {
    value: OnceLock<Arc<dyn Any + Send + Sync>>,
    /// Held by whoever works the value out.
    turn: Mutex<()>,
}

/// What is worked out from a universe once and shared, for as long as the universe lives.
#[derive(Default)]
pub struct Cache(Mutex<HashMap<String, Arc<Slot>>>);

impl Cache {
    /// What is there now. It does not wait for a value that is being worked out.
    pub fn get<T: Any + Send + Sync>(&self, key: &str) -> Option<Arc<T>> {
        let slot = self.0.lock().unwrap_or_else(PoisonError::into_inner).get(key)?.clone();
        slot.value.get()?.clone().downcast().ok()
    }

    /// Callers with one key wait for the first. `compute` may ask for other keys, and a failure is
    /// not kept. Call it from a thread of your own: on rayon's, stolen work could ask for the key.
    pub fn get_or_try_init<T: Any + Send + Sync>(
        &self,
        key: &str,
        compute: impl FnOnce() -> Result<T>,
    ) -> Result<Arc<T>> {
        let mut slots = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = slots.entry(key.to_owned()).or_default().clone();
        drop(slots);
        // A panic in `compute` leaves its slot empty, which is a sound state.
        let _turn = slot.turn.lock().unwrap_or_else(PoisonError::into_inner);
        let value = match slot.value.get() {
            Some(value) => value.clone(),
            None => {
                let value = Arc::new(compute()?);
                slot.value.get_or_init(|| value).clone()
            }
        };
        value.downcast().map_err(|_| error!(Internal, "The cache holds another type under {key}."))
    }
}
