//! The `lazyc` command.

fn main() -> std::process::ExitCode {
    lazyc::cli::main()
}
