//! Uses every public Rust item of each past release, as listed by that release's rustdoc. Nothing
//! here runs. It stops compiling when an item leaves its path, changes its type or loses a trait,
//! when a trait gains a required method, and when a struct or enum that a program could spell out
//! gains a field or a variant. Mend the change, never the list.

#![cfg(test)]
#![allow(dead_code, unused_imports, clippy::all, reason = "a list of signatures, not a program")]

macro_rules! implements {
    ($type:ty: $($bounds:tt)+) => {{
        fn check<T: $($bounds)+>() {}
        check::<$type>();
    }};
}

/// Without the closing `..`, these must be all the fields.
macro_rules! fields {
    ($($path:ident)::+ { $($field:tt: $type:ty),+ } $($rest:tt)?) => {
        let _ = |value: &$($path)::+| {
            let $($path)::+ { $($field: _,)+ $($rest)? } = value;
            $(let _: &$type = &value.$field;)+
        };
    };
}

mod v0_1 {
    mod backtest;
    mod core;
    mod data;
    mod inference;
    mod nn;
    mod rl;
    mod walk_forward;
}
