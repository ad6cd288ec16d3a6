//! Replacing a file so that it is whole at every moment.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::checkpoint::unit::random_id;

/// As many links as Linux follows.
const MOST_LINKS: usize = 40;

/// Has `write` fill a file beside `path`, and renames that once it is on the disk.
#[doc(hidden)] // For the command line too.
pub fn replace_file(path: &Path, write: impl FnOnce(&mut File) -> io::Result<()>) -> io::Result<()> {
    // Renaming would replace a link or a device, where the user meant to write through it.
    let path = link_target(std::path::absolute(path)?)?;
    let previous = fs::metadata(&path).ok();
    if previous.as_ref().is_some_and(|previous| !previous.is_file()) {
        return Err(io::Error::other("it is not a regular file"));
    }
    // The name is random because a job that is tried again may run beside its first attempt.
    let draft = path.with_file_name(format!(".boxshave-{:016x}.tmp", random_id()));
    let mut file = File::create_new(&draft)?;
    if let Some(previous) = previous {
        // Some file systems have no permissions.
        let _ = file.set_permissions(previous.permissions());
    }
    let written = write(&mut file).and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&draft, &path)).inspect_err(|_| drop(fs::remove_file(&draft)))?;
    // Not every system can sync a directory. A power cut may then bring back the previous file.
    let _ = path.parent().map(|directory| File::open(directory)?.sync_all());
    Ok(())
}

/// Where a chain of links ends, whether or not a file is there.
fn link_target(mut path: PathBuf) -> io::Result<PathBuf> {
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { return Ok(path) };
        path = path.with_file_name("").join(target);
    }
    Err(io::Error::other("it is a loop of links"))
}
