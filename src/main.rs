//! The `flamereel` program.

fn main() -> std::process::ExitCode {
    flamereel::run(std::env::args_os())
}
