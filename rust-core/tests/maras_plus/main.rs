//! Each mechanism of `maras-plus`, with its switch on and off.

mod bench;
mod candidates;
#[path = "../common/mod.rs"]
mod common;
mod evidence;
mod feedback;
mod flood;
mod networks;
mod waiting;
