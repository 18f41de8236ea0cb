//! MARAS against the rules of the thesis: one node driven by hand, then whole networks.

mod bench;
mod discovery;
mod forwarding;
mod networks;
