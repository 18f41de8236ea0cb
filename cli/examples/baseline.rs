//! The baseline of `./dev bench`: the command with ns-3's own channel and scheduler, and the
//! system's allocator.

fn main() -> std::process::ExitCode {
    bioroute_cli::main(bioroute_cli::Engine::Stock)
}
