//! The entry points.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use boxshave_engine::Model;

use crate::decode::decode;
use crate::limits::{FILE_BYTES, too_large};
use crate::quantify::Quantifier;
use crate::syntax::Parser;
use crate::{Format, ReadError, Warning};

/// Reads models from files, text or loose equations.
///
/// Unless a [`format`](Self::format) is given, it comes from the extension of the input's name, or
/// else from the content. The name also labels errors and warnings.
#[derive(Clone, Debug, Default)]
pub struct Reader {
    format: Option<Format>,
    additions: Additions,
}

/// The texts that are given beside a model.
#[derive(Clone, Debug, Default)]
pub(crate) struct Additions {
    pub(crate) constants: Vec<String>,
    pub(crate) quantifiers: Vec<(Quantifier, String)>,
    pub(crate) warns_of_unused: bool,
}

impl Additions {
    fn bytes(&self) -> usize {
        let quantifiers = self.quantifiers.iter().map(|(_, text)| text);
        self.constants.iter().chain(quantifiers).map(String::len).sum()
    }
}

impl Reader {
    /// A reader that works out the format of each input.
    pub fn new() -> Self {
        Self::default()
    }

    /// Reads every input in this format.
    #[must_use]
    pub fn format(mut self, format: Format) -> Self {
        self.format = Some(format);
        self
    }

    /// Names a constant, as in `a = 2`, which may use those named before it. In a file, it takes the place of the
    /// constant of that name, and may also use the file's earlier ones.
    ///
    /// ```
    /// # use boxshave_formats::Reader;
    /// let text = "Constants n = 3; Variables x[n]; Constraints x = 2*x; end";
    /// let parsed = Reader::new().constant("n = 5").read_str("model.bch", text)?;
    /// assert_eq!(parsed.model().vars().len(), 5);
    /// # Ok::<(), boxshave_formats::ReadError>(())
    /// ```
    #[must_use]
    pub fn constant(mut self, text: impl Into<String>) -> Self {
        self.additions.constants.push(text.into());
        self
    }

    /// Asks only that the constraints hold for some value of a variable, as in `p in [-1, 1]`, which leaves the
    /// model. A declared variable needs no domain. Quantifiers nest in the order given, outermost first.
    #[must_use]
    pub fn exists(mut self, text: impl Into<String>) -> Self {
        self.additions.quantifiers.push((Quantifier::Exists, text.into()));
        self
    }

    /// As [`exists`](Self::exists), for every value.
    #[must_use]
    pub fn for_all(mut self, text: impl Into<String>) -> Self {
        self.additions.quantifiers.push((Quantifier::ForAll, text.into()));
        self
    }

    /// Warns of each variable, constant and quantifier that is given beside the constraints, and that none uses.
    #[must_use]
    #[doc(hidden)] // For the command line alone.
    pub fn warn_of_unused(mut self) -> Self {
        self.additions.warns_of_unused = true;
        self
    }

    /// Reads a model from text.
    pub fn read_str(&self, name: &str, text: &str) -> Result<Parsed, ReadError> {
        check_size(name, text.len())?;
        self.read_text(name, text)
    }

    /// Reads a model from UTF-8, UTF-16, Latin-1 or Windows-1252.
    pub fn read_bytes(&self, name: &str, bytes: &[u8]) -> Result<Parsed, ReadError> {
        check_size(name, bytes.len())?;
        self.read_text(name, &decode(bytes.to_owned()))
    }

    /// Reads a model from a file, in any encoding that [`read_bytes`](Self::read_bytes) takes.
    pub fn read_file(&self, path: impl AsRef<Path>) -> Result<Parsed, ReadError> {
        let name = path.as_ref().to_string_lossy();
        let file = File::open(&path).map_err(|error| ReadError::io(&name, &error))?;
        let size = file.metadata().map_or(0, |metadata| metadata.len());
        let size = usize::try_from(size).unwrap_or(usize::MAX);
        check_size(&name, size)?;
        self.read_to_end(&name, file, Vec::with_capacity(size + 1))
    }

    /// Reads a model from a stream, such as standard input. An endless one is refused.
    pub fn read(&self, name: &str, input: impl io::Read) -> Result<Parsed, ReadError> {
        self.read_to_end(name, input, Vec::new())
    }

    /// Makes a model of loose constraints and declarations, in Minibex unless a format is given.
    ///
    /// Variables that are not declared range over all reals, and follow the declared ones in order
    /// of first use. A bare expression means `= 0`, comparisons chain, and `not`, `and` and `or` join them.
    ///
    /// ```
    /// # use boxshave_formats::Reader;
    /// let parsed = Reader::new().read_equations(&["x^2 + y^2 = 1", "y = sin(x)"], &["x in [-2, 2]"])?;
    /// assert_eq!(parsed.model().vars().len(), 2);
    /// # Ok::<(), boxshave_formats::ReadError>(())
    /// ```
    pub fn read_equations<S: AsRef<str>>(
        &self,
        equations: &[S],
        variables: &[S],
    ) -> Result<Parsed, ReadError> {
        let (name, format) = ("equations", self.format.unwrap_or(Format::Minibex));
        let bytes: usize = equations.iter().chain(variables).map(|text| text.as_ref().len()).sum();
        check_size(name, bytes + self.additions.bytes())?;
        let owned = |texts: &[S]| texts.iter().map(|text| text.as_ref().to_owned()).collect::<Vec<_>>();
        let (equations, variables) = (owned(equations), owned(variables));
        let mut parser = Parser::new(format, &self.additions);
        parser.read_loose(&equations, &variables)?;
        Parsed::new(name, format, parser)
    }

    fn read_to_end(&self, name: &str, input: impl io::Read, mut bytes: Vec<u8>) -> Result<Parsed, ReadError> {
        let mut input = input.take(FILE_BYTES as u64 + 1);
        input.read_to_end(&mut bytes).map_err(|error| ReadError::io(name, &error))?;
        check_size(name, bytes.len())?;
        self.read_text(name, &decode(bytes))
    }

    fn read_text(&self, name: &str, text: &str) -> Result<Parsed, ReadError> {
        let text = text.trim_start_matches('\u{feff}');
        check_size(name, text.len() + self.additions.bytes())?;
        let format = self.format.unwrap_or_else(|| Format::detect(name, text));
        let mut parser = Parser::new(format, &self.additions);
        parser.read_model(name, text)?;
        Parsed::new(name, format, parser)
    }
}

fn check_size(name: &str, bytes: usize) -> Result<(), ReadError> {
    if bytes > FILE_BYTES {
        let message = format!("`{name}` is larger than {} MiB", FILE_BYTES >> 20);
        return Err(ReadError::new(too_large(message), name, ""));
    }
    Ok(())
}

/// A model that was read, with its warnings.
#[derive(Clone, Debug)]
pub struct Parsed {
    model: Model,
    warnings: Vec<Warning>,
    name: String,
    format: Format,
}

impl Parsed {
    fn new(name: &str, format: Format, parser: Parser<'_>) -> Result<Self, ReadError> {
        let (model, warnings) = parser.finish()?;
        Ok(Self { model, warnings, name: name.to_owned(), format })
    }

    /// The model. Entries of arrays are named `x(1)` and `m(1,2)`, counting from 1, row by row.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// The model alone.
    pub fn into_model(self) -> Model {
        self.model
    }

    /// What the author should look at, in the order of the text.
    pub fn warnings(&self) -> &[Warning] {
        &self.warnings
    }

    /// The language that the model was read in.
    pub fn format(&self) -> Format {
        self.format
    }

    /// The name that the input was given, or `equations` for loose equations.
    pub fn name(&self) -> &str {
        &self.name
    }
}
