//! What the benchmarks share.

use std::error::Error;
use std::path::Path;
use std::process::ExitCode;

use boxshave::Model;
use boxshave::formats::Reader;

pub type Fallible<T = ()> = Result<T, Box<dyn Error>>;

/// Runs `main`, and prints its error as a message.
pub fn report(main: impl FnOnce() -> Fallible) -> ExitCode {
    main().inspect_err(|error| eprintln!("error: {error}")).map_or(ExitCode::FAILURE, |()| ExitCode::SUCCESS)
}

/// The text of a file. A relative path starts at the repository's root, as Cargo runs a benchmark
/// from its package.
pub fn read_text(path: impl AsRef<Path>) -> Fallible<Vec<u8>> {
    let path = path.as_ref();
    let from_root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..").join(path);
    Ok(std::fs::read(from_root).map_err(|error| format!("cannot read {}: {error}", path.display()))?)
}

/// A model with its tapes compiled, so that every solve of it does the same work.
pub fn parse_model(name: &str, text: &[u8]) -> Fallible<Model> {
    let model = Reader::new().read_bytes(name, text)?.into_model();
    for constraint in model.constraints() {
        constraint.tape();
    }
    Ok(model)
}

/// Prints the head of a Markdown table whose first column is text, and the others numbers.
pub fn print_head(titles: &[&str]) {
    println!("| {} |\n|---|{}", titles.join(" | "), "--:|".repeat(titles.len() - 1));
}
