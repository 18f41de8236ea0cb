//! The boundary between Rust and C++. It is internal: users call the ns-3 module or the core.
//!
//! `ffi` lets the C++ shim drive a [`bioroute_core::Router`]. [`scenario`] holds the plain data
//! that the command and the C++ scenario builder exchange. A panic in a router reaches C++ as an
//! error value with its message; nothing unwinds across the boundary.

mod convert;
mod ffi;
mod router;
pub mod scenario;
