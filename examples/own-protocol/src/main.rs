//! The whole `bioroute` command, with this crate's protocols added.

/// This is optional. It makes ns-3 faster, and changes no result.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    bioroute_cli::run(gradient::PROTOCOLS)
}
