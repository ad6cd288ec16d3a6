//! The arguments that give a model.

use std::io;
use std::path::{Path, PathBuf};

use clap::Args;

use super::failure::Failure;
use super::quantifiers::Quantifiers;
use super::terminal::{self, Palette};
use crate::formats::{Format, Parsed, Reader};

#[derive(Args)]
#[command(next_help_heading = "Model")]
pub struct ModelInput {
    /// A model in Minibex or RealPaver, or `-` for standard input
    #[arg(required_unless_present = "equations", conflicts_with_all = ["equations", "variables"])]
    #[arg(help_heading = None)]
    file: Option<PathBuf>,

    /// An equation, an inequality or a formula of them, in place of a file; repeat for more
    #[arg(short = 'e', long = "equation", value_name = "TEXT", allow_hyphen_values = true)]
    equations: Vec<String>,

    /// A domain for -e, as in 'x in [-2, 2]' or 'k integer in [0, 9]'; others range over all reals
    #[arg(long = "var", value_name = "TEXT", requires = "equations")]
    variables: Vec<String>,

    /// A constant, as in 'a = 2'; with a file, another value for its constant of that name
    #[arg(long = "const", value_name = "TEXT")]
    constants: Vec<String>,

    #[command(flatten)]
    quantifiers: Quantifiers,

    /// minibex or realpaver [default: by extension, else by content]
    #[arg(long)]
    format: Option<Format>,
}

impl ModelInput {
    /// The file that the model is read from, if any.
    pub fn path(&self) -> Option<&Path> {
        self.file.as_deref().filter(|path| path.as_os_str() != "-")
    }

    /// Whether anything is given that changes the model of a file.
    pub fn changes_model(&self) -> bool {
        !self.constants.is_empty() || !self.quantifiers.is_empty()
    }

    /// Reads the model, and prints its warnings on standard error.
    pub fn read(&self) -> Result<Parsed, Failure> {
        let reader =
            self.format.map_or_else(Reader::new, |format| Reader::new().format(format)).warn_of_unused();
        let reader = self.quantifiers.apply(self.constants.iter().fold(reader, Reader::constant));
        let parsed = match self.path() {
            Some(path) => reader.read_file(path),
            None if self.file.is_some() => reader.read("<stdin>", io::stdin().lock()),
            None => reader.read_equations(&self.equations, &self.variables),
        }?;
        for warning in parsed.warnings() {
            terminal::note(warning.render(Palette::of_stderr().has_color()) + "\n");
        }
        Ok(parsed)
    }
}
