//! MARAS 2007 against section IV of its paper.

mod activity;
mod bench;
#[path = "../common/mod.rs"]
mod common;
mod discovery;
mod forwarding;
mod levels;
