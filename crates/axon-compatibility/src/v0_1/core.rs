//! The public items of `axon-core` 0.1.0.

#[rustfmt::skip]
fn items() {
    let _: fn(&axon_core::Cancel) = axon_core::Cancel::cancel;
    let _: fn(&axon_core::Cancel) -> bool = axon_core::Cancel::is_cancelled;
    let _: fn(&axon_core::Cancel) -> axon_core::Result<()> = axon_core::Cancel::check;
    implements!(axon_core::Cancel: Send + Sync + Clone + std::fmt::Debug + Default);

    let _ = |value: axon_core::Code| match value {
        axon_core::Code::InvalidOption => {}
        axon_core::Code::InvalidData => {}
        axon_core::Code::AmbiguousData => {}
        axon_core::Code::NotEnoughData => {}
        axon_core::Code::InvalidModel => {}
        axon_core::Code::InvalidState => {}
        axon_core::Code::UnsupportedVersion => {}
        axon_core::Code::LimitExceeded => {}
        axon_core::Code::NotFound => {}
        axon_core::Code::MissingDependency => {}
        axon_core::Code::Diverged => {}
        axon_core::Code::StrategyFailed => {}
        axon_core::Code::Aborted => {}
        axon_core::Code::Io => {}
        axon_core::Code::Internal => {}
    };
    let _: fn(axon_core::Code) -> &'static str = axon_core::Code::as_str;
    implements!(axon_core::Code: Send + Sync + Clone + Copy + std::fmt::Debug + PartialEq + Eq);

    fields!(axon_core::Error { code: axon_core::Code, message: String });
    { fn call(a: axon_core::Code, b: impl Into<String>) -> axon_core::Error { axon_core::Error::new(a, b) } }
    let _: fn(&std::path::Path, &std::io::Error) -> axon_core::Error = axon_core::Error::io;
    { fn call(a: axon_core::Error, b: impl std::fmt::Display) -> axon_core::Error { axon_core::Error::at(a, b) } }
    implements!(axon_core::Error: Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq + std::error::Error + std::fmt::Display);
    { fn same<T, E>(value: axon_core::Result<T, E>) -> std::result::Result<T, E> { value } }

    let _: fn(u64) -> axon_core::Rng = axon_core::Rng::new;
    let _: fn(u64, u64) -> axon_core::Rng = axon_core::Rng::stream;
    let _: fn(&mut axon_core::Rng) -> u64 = axon_core::Rng::next_u64;
    let _: fn(&mut axon_core::Rng) -> f64 = axon_core::Rng::uniform;
    let _: fn(&mut axon_core::Rng, usize) -> usize = axon_core::Rng::below;
    let _: fn(&mut axon_core::Rng) -> f64 = axon_core::Rng::normal;
    { fn call<T>(a: &mut axon_core::Rng, b: &mut [T]) { axon_core::Rng::shuffle(a, b) } }
    implements!(axon_core::Rng: Send + Sync + Clone + std::fmt::Debug + PartialEq + Eq + serde::Serialize + serde::de::DeserializeOwned);
    { use axon_core::ensure as _; }
    { use axon_core::error as _; }
    { fn call<'a>(a: &str, b: impl IntoIterator<Item = &'a str>) -> Option<&'a str> { axon_core::nearest(a, b) } }
    { fn call<T: serde::de::DeserializeOwned>(a: &str) -> axon_core::Result<T> { axon_core::parse_options(a) } }
    { fn call(a: impl IntoIterator<Item = impl AsRef<[u8]>>) -> String { axon_core::sha256_hex(a) } }
    { fn call(a: &std::path::Path, b: impl FnOnce(&mut std::fs::File) -> axon_core::Result<()>) -> axon_core::Result<()> { axon_core::write_atomic(a, b) } }
}
