//! Work on one thread or several. Who does a piece of work never decides how it is cut up, so the
//! number of threads changes no result.

use std::sync::atomic::{AtomicU8, Ordering};
use std::time::{Duration, Instant};

use axon_core::{Result, error};
use rayon::prelude::*;

/// How long one side of a join stays awake for the other.
const PATIENCE: Duration = Duration::from_micros(500);

#[derive(Clone, Copy, Debug)]
pub(super) struct Threads(usize);

impl Threads {
    pub const ONE: Self = Self(1);

    /// Runs `work` with `count` threads at its disposal. One thread needs no pool.
    pub fn install<T: Send>(
        count: usize,
        work: impl FnOnce(Self) -> Result<T> + Send,
    ) -> Result<T> {
        if count == 1 {
            return work(Self::ONE);
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(count).build().map_err(|cause| {
            error!(LimitExceeded, "Cannot start {count} threads ({cause}). Lower option threads.")
        })?;
        pool.install(|| work(Self(count)))
    }

    /// If no other thread is free to take `b`, this one runs it: a busy machine costs no wait.
    pub fn join(self, a: impl FnOnce() + Send, b: impl FnOnce() + Send) {
        if self.0 == 1 {
            a();
            return b();
        }
        // An idle worker falls asleep within microseconds, and to wake it for the next minibatch
        // takes a good part of that minibatch's time. So the first to finish polls for the other.
        // The wait needs its limit: a thread may take up `b` while it is in the middle of `a`.
        let running = AtomicU8::new(2);
        let linger = || {
            running.fetch_sub(1, Ordering::Relaxed);
            let start = Instant::now();
            while running.load(Ordering::Relaxed) > 0 && start.elapsed() < PATIENCE {
                if rayon::yield_now() == Some(rayon::Yield::Idle) {
                    std::thread::yield_now();
                }
            }
        };
        rayon::join(|| (a(), linger()), || (b(), linger()));
    }

    /// What is left for each side of a [`Threads::join`].
    pub fn halved(self) -> Self {
        Self(self.0.div_ceil(2))
    }

    pub fn each<T: Send>(self, items: &mut [T], work: impl Fn((usize, &mut T)) + Send + Sync) {
        if self.0 == 1 || items.len() == 1 {
            items.iter_mut().enumerate().for_each(work);
        } else {
            items.par_iter_mut().enumerate().for_each(work);
        }
    }
}
