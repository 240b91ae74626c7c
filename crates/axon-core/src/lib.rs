//! What every AXON crate shares: coded errors, option parsing, seeded randomness, cancellation
//! and whole-or-nothing file writes.

mod cancel;
mod error;
mod files;
mod options;
mod rng;

pub use cancel::Cancel;
pub use error::{Code, Error, Result};
pub use files::{sha256_hex, write_atomic};
pub use options::{nearest, parse_options};
pub use rng::Rng;
