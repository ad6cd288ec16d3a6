//! From the bytes of a file to its text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// Decodes UTF-16, UTF-8 or Windows-1252, which includes Latin-1.
///
/// A wrong guess cannot change a model: outside comments, the few characters beyond ASCII that
/// have a meaning are read, and all others are errors.
pub(crate) fn decode(bytes: Vec<u8>) -> String {
    match encoding(&bytes) {
        encoding if encoding == UTF_8 => {
            String::from_utf8(bytes).unwrap_or_else(|error| decode_mixed(error.as_bytes()))
        }
        encoding => encoding.decode_without_bom_handling(&bytes).0.into_owned(),
    }
}

fn encoding(bytes: &[u8]) -> &'static Encoding {
    match (Encoding::for_bom(bytes), bytes) {
        (Some((encoding, _)), _) => encoding,
        // A model starts with an ASCII character, so one byte of its first code unit is 0.
        (None, [0, 1..=0x7f, ..]) => UTF_16BE,
        (None, [1..=0x7f, 0, ..]) => UTF_16LE,
        _ => UTF_8,
    }
}

/// A file edited on several systems may hold both UTF-8 and Windows-1252.
fn decode_mixed(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}
