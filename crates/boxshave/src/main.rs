//! The `boxshave` command.

fn main() -> std::process::ExitCode {
    boxshave::cli::main()
}
