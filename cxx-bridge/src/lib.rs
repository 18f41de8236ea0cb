//! The boundary between Rust and C++. It is internal: users call the ns-3 module or the core.
//!
//! `ffi` lets the C++ shim drive a router and a scheduler. [`scenario`] holds the plain data
//! that the command and the C++ scenario builder exchange. A panic in the core reaches C++ as an
//! error value with its message; nothing unwinds across the boundary.

mod convert;
mod ffi;
pub mod protocols;
mod router;
pub mod scenario;
mod scheduler;
mod tally;

use std::panic::{AssertUnwindSafe, catch_unwind};

type Result<T> = std::result::Result<T, String>;

/// Turns a panic into an error. The shim then stops the run, so broken state is never used again.
fn contain<T>(call: impl FnOnce() -> T) -> Result<T> {
    catch_unwind(AssertUnwindSafe(call)).map_err(|panic| {
        let text = panic.downcast_ref::<String>().map(String::as_str);
        let text = text.or_else(|| panic.downcast_ref::<&str>().copied());
        format!("the protocol panicked: {}", text.unwrap_or("no message"))
    })
}
