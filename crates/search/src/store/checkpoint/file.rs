//! The envelope round a checkpoint's body, and its way to the disk.

use std::cmp::Ordering;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use crate::replace_file;

const SIGNATURE: &[u8; 20] = b"boxshave checkpoint\n";
const VERSION: u32 = 4;
const CHECKSUM_BYTES: u64 = 4;

fn header(version: u32, body_length: u64) -> Vec<u8> {
    [SIGNATURE.as_slice(), &version.to_le_bytes(), &body_length.to_le_bytes()].concat()
}

fn checksum(version: u32, body: &[u8]) -> [u8; 4] {
    let mut hasher = crc32fast::Hasher::new();
    hasher.update(&header(version, body.len() as u64));
    hasher.update(body);
    hasher.finalize().to_le_bytes()
}

/// At most `length` bytes, with memory only for those that are there.
fn read_up_to(file: &File, length: u64) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    file.take(length).read_to_end(&mut bytes).map_err(cannot_read)?;
    Ok(bytes)
}

fn cannot_read(error: io::Error) -> String {
    format!("cannot read the checkpoint: {error}")
}

pub(super) fn has_signature(path: &Path) -> bool {
    let mut start = [0; SIGNATURE.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
        && start == *SIGNATURE
}

/// The version and the body, once the envelope has proved sound.
pub(super) fn read(path: &Path) -> Result<(u32, Vec<u8>), String> {
    const TRUNCATED: &str = "the checkpoint is truncated";
    let file = File::open(path).map_err(cannot_read)?;
    let field = |length: usize| read_up_to(&file, length as u64);
    if !SIGNATURE.starts_with(&field(SIGNATURE.len())?) {
        return Err("this is not a boxshave checkpoint".to_owned());
    }
    let version = u32::from_le_bytes(field(4)?.try_into().or(Err(TRUNCATED))?);
    match version {
        1..=VERSION => {}
        0 => return Err("the checkpoint is damaged: there is no format version 0".to_owned()),
        newer => {
            return Err(format!(
                "the checkpoint has format version {newer}, and this boxshave reads up to version \
                 {VERSION}: use a newer boxshave"
            ));
        }
    }
    let length = u64::from_le_bytes(field(8)?.try_into().or(Err(TRUNCATED))?);
    let expected = length.saturating_add(CHECKSUM_BYTES);
    let mut body = read_up_to(&file, expected.saturating_add(1))?;
    match (body.len() as u64).cmp(&expected) {
        Ordering::Less => Err(format!("{TRUNCATED}: it lacks {} of its bytes", expected - body.len() as u64)),
        Ordering::Greater => Err("the checkpoint is damaged: it is longer than its header says".to_owned()),
        Ordering::Equal if body.split_off(length as usize) == checksum(version, &body) => Ok((version, body)),
        Ordering::Equal => Err("the checkpoint is damaged: its checksum does not match".to_owned()),
    }
}

pub(super) fn write(path: &Path, version: u32, body: &[u8]) -> io::Result<()> {
    let parts = [&header(version, body.len() as u64), body, &checksum(version, body)];
    replace_file(path, |file| parts.into_iter().try_for_each(|part| file.write_all(part)))
}
