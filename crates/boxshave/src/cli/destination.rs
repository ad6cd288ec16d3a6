//! Writing to standard output and to files, so that no failure goes unnoticed.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use boxshave_search::replace_file;

use super::failure::Failure;
use super::text::printable;

const BUFFER_BYTES: usize = 1 << 16;

/// One type for every destination, whose small writes need no dynamic call.
pub type Sink<'a> = BufWriter<&'a mut dyn Write>;

fn buffered(out: &mut dyn Write, write: impl FnOnce(&mut Sink<'_>) -> io::Result<()>) -> io::Result<()> {
    let mut sink = BufWriter::with_capacity(BUFFER_BYTES, out);
    write(&mut sink)?;
    sink.flush()
}

/// Writes to standard output. A reader that has seen enough, as `head` does, is no failure.
pub fn to_stdout(write: impl FnOnce(&mut Sink<'_>) -> io::Result<()>) -> Result<(), Failure> {
    match buffered(&mut io::stdout().lock(), write) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Failure::Other(format!("cannot write to standard output: {error}")))
        }
        _ => Ok(()),
    }
}

/// Writes to standard error, as far as it can be written to.
pub fn to_stderr(write: impl FnOnce(&mut Sink<'_>) -> io::Result<()>) {
    let _ = buffered(&mut io::stderr().lock(), write);
}

/// A file that was found writable, and is left as it is until there is something to write.
pub struct OutputFile {
    path: PathBuf,
    /// The reader of a named pipe would take the closing of this for the end.
    _existing: Option<File>,
}

impl OutputFile {
    pub fn check(path: &Path) -> Result<Self, Failure> {
        let existing = match File::create_new(path) {
            Ok(probe) => {
                drop(probe);
                fs::remove_file(path).map(|()| None)
            }
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                File::options().append(true).create(true).open(path).map(Some)
            }
            Err(error) => Err(error),
        };
        let existing = existing.map_err(|error| cannot_write(path, &error))?;
        if is_replaceable(path) {
            // The new content is first written beside the file, so its folder must be writable too.
            let trial = replace_file(path, |_| Err(ErrorKind::Interrupted.into()));
            trial.or_else(|error| {
                if error.kind() == ErrorKind::Interrupted { Ok(()) } else { Err(cannot_write(path, &error)) }
            })?;
        }
        Ok(Self { path: path.to_owned(), _existing: existing })
    }

    pub fn path(&self) -> &Path {
        &self.path
    }

    /// Replaces the file's content. A regular file is whole at every moment, with the old content or the new.
    pub fn write(&self, write: impl FnOnce(&mut Sink<'_>) -> io::Result<()>) -> Result<(), Failure> {
        let written = if is_replaceable(&self.path) {
            replace_file(&self.path, |file| buffered(file, write))
        } else {
            File::create(&self.path).and_then(|mut file| buffered(&mut file, write))
        };
        written.map_err(|error| cannot_write(&self.path, &error))
    }
}

/// A device or a pipe is written through, and so is a descriptor that the shell has opened, as `/dev/fd/3`.
fn is_replaceable(path: &Path) -> bool {
    !["/dev/fd", "/dev/stderr", "/proc"].iter().any(|it| path.starts_with(it))
        && fs::metadata(path).ok().is_none_or(|metadata| metadata.is_file())
}

fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::Other(format!("cannot write `{}`: {error}", printable(&path.to_string_lossy())))
}

/// Whether writing to one path would replace what is at the other. Neither need exist.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    let resolved = |path: &Path| match path.canonicalize() {
        Ok(real) => real.is_file().then_some(real),
        Err(_) => {
            Some(std::path::absolute(path).ok()?.parent()?.canonicalize().ok()?.join(path.file_name()?))
        }
    };
    resolved(a).is_some_and(|a| Some(a) == resolved(b))
}
