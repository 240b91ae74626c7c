//! Small dense networks on vector kernels that are chosen at run time.
//!
//! Every kernel gives the same bits on every vector path. Lanes only ever hold independent
//! results, each sum runs in one fixed order, and multiply-adds are fused everywhere.

mod adam;
mod aligned;
mod backprop;
mod elementwise;
mod init;
mod mlp;
mod product;
mod simd;
#[cfg(test)]
mod tests;
mod throughput;
mod transpose;

pub use adam::{Adam, AdamStep};
pub use aligned::Aligned;
pub use backprop::{Tape, Transposed};
pub use elementwise::first_not_finite;
pub use mlp::{Activation, Activations, Dense, Mlp};
pub use simd::Simd;
pub use throughput::{BackpropLoad, fma_load};
