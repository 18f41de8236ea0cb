//! The `bioroute` command.

/// ns-3 allocates several times for each reception. With its feature `override`, mimalloc also
/// takes the place of `malloc`, and so serves the C++ side.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    bioroute_cli::run(&[])
}
