//! Errors, JSON and background work, as every binding module needs them.

use std::any::Any;
use std::cell::RefCell;
use std::panic::{AssertUnwindSafe, catch_unwind};

use axon_core::{Cancel, error};
use napi::bindgen_prelude::{Function, Object, ToNapiValue};
use napi::{Env, Result};
use napi_derive::napi;
use serde::Serialize;
use serde::de::DeserializeOwned;

/// Carries the code in the message, where `ts/native` finds it and makes an `AxonError`.
pub fn js_error(failure: axon_core::Error) -> napi::Error {
    napi::Error::from_reason(format!("axon:{}:{}", failure.code.as_str(), failure.message))
}

pub trait IntoJs<T> {
    fn js(self) -> Result<T>;
}

impl<T> IntoJs<T> for axon_core::Result<T> {
    #[inline]
    fn js(self) -> Result<T> {
        self.map_err(js_error)
    }
}

/// Options cross as JSON text, so that defaults and checks live once, beside the Rust type.
pub fn from_json<T: DeserializeOwned>(json: &str) -> Result<T> {
    axon_core::parse_options(json).js()
}

pub fn to_json(value: &impl Serialize) -> Result<String> {
    serde_json::to_string(value).map_err(|cause| js_error(error!(Internal, "{cause}")))
}

/// A function of one number, for a call that is made at every step or event. For a method, napi
/// would also unwrap `this`, check its type and track its borrow, which takes longer than a step.
pub fn hot_function<'env, T: ToNapiValue>(
    env: &'env Env,
    call: impl FnMut(f64) -> Result<T> + 'static,
) -> Result<Function<'env, f64, T>> {
    let call = RefCell::new(call);
    env.create_function_from_closure("hot", move |context| call.borrow_mut()(context.first_arg()?))
}

/// The native side of an `AbortSignal`, which napi itself honours only for work not yet begun.
#[napi]
#[derive(Default)]
pub struct CancelToken(Cancel);

#[napi]
impl CancelToken {
    #[napi(constructor)]
    pub fn new() -> Self {
        Self::default()
    }

    #[napi]
    pub fn cancel(&self) {
        self.0.cancel();
    }
}

impl CancelToken {
    pub fn flag(&self) -> Cancel {
        self.0.clone()
    }
}

/// Runs `work` on a thread of its own and returns a promise of its result. libuv's pool has only
/// four threads, and file access would queue behind long work there.
pub fn spawn<'env, T>(
    env: &'env Env,
    work: impl FnOnce() -> axon_core::Result<T> + Send + 'static,
) -> Result<Object<'env>>
where
    T: ToNapiValue + Send + 'static,
{
    let (deferred, promise) = env.create_deferred()?;
    std::thread::Builder::new().name("axon".into()).spawn(move || {
        let outcome =
            catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|panic| Err(panicked(&*panic)));
        deferred.resolve(move |_| outcome.js());
    })?;
    Ok(promise)
}

fn panicked(panic: &dyn Any) -> axon_core::Error {
    let text = panic.downcast_ref::<String>().map(String::as_str);
    let text = text.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("unknown cause");
    error!(Internal, "A fault in AXON itself: {text}. Please report it.")
}
