//! Bad files get an error, and never a panic.

use std::fs;
use std::io::Write;

use boxshave_search::{Checkpoint, SolveError, Solver};
use tempfile::NamedTempFile;

use crate::format::VERSION_1;
use crate::support::*;

const VERSION_AT: usize = 20;
const HEADER_BYTES: usize = 32;

fn load(bytes: &[u8]) -> Result<Checkpoint, String> {
    let mut file = NamedTempFile::new().unwrap();
    file.write_all(bytes).unwrap();
    Checkpoint::load(&file).map_err(|error| error.to_string())
}

/// The file with a checksum that matches.
fn sealed(mut bytes: Vec<u8>) -> Vec<u8> {
    bytes.truncate(bytes.len() - 4);
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

fn small() -> Vec<u8> {
    bytes_of(&saved_by(weak(&grid()).max_nodes(2)))
}

#[test]
fn every_truncation_is_named() {
    let bytes = small();
    for length in 0..bytes.len() {
        assert!(load(&bytes[..length]).unwrap_err().contains("truncated"), "at {length}");
    }
    assert!(load(&[bytes, vec![0]].concat()).unwrap_err().contains("longer than its header says"));
}

#[test]
fn every_altered_byte_is_noticed() {
    let bytes = small();
    for position in 0..bytes.len() {
        let mut altered = bytes.clone();
        altered[position] ^= 1 << (position % 8);
        let error = load(&altered).unwrap_err();
        assert!(position < HEADER_BYTES || error.contains("checksum does not match"), "{error}");
    }
}

#[test]
fn newer_and_foreign_files_are_named() {
    let mut bytes = small();
    bytes[VERSION_AT] = 5;
    assert!(load(&sealed(bytes)).unwrap_err().contains("format version 5"));
    assert!(load(b"variables x; constraints x = 1; end").unwrap_err().contains("not a boxshave checkpoint"));
    assert!(Checkpoint::load("absent.ckpt").unwrap_err().to_string().starts_with("absent.ckpt: cannot read"));
}

#[test]
fn a_missing_plugin_is_named() {
    let mut bytes = small();
    let position = bytes.windows(3).position(|word| word == b"hc4").unwrap();
    bytes[position..][..3].copy_from_slice(b"own");
    let saved = load(&sealed(bytes)).unwrap();
    let error = Solver::resume(&saved).solve().unwrap_err().to_string();
    assert!(error.contains("lacks a plugin") && error.contains("unknown contractor `own`"), "{error}");
}

#[test]
fn malformed_files_with_a_valid_checksum_cause_no_panic() {
    let paving = saved_by(weak(&circle()).max_nodes(12));
    let unit = weak(&grid()).timeout(std::time::Duration::ZERO).split(1).unwrap().remove(0);
    let originals = [fs::read(VERSION_1).unwrap(), bytes_of(&paving), bytes_of(&unit)];
    let floats = [f64::NAN, f64::INFINITY, f64::NEG_INFINITY, f64::MAX, -1.0].map(f64::to_bits);
    let words = [[0, 1, 2, 1 << 40, u64::MAX], floats].concat();
    let (mut random, mut refused) = (fastrand::Rng::with_seed(1), 0);
    for round in 0..3000 {
        let mut bytes = originals[round % originals.len()].clone();
        let position = random.usize(HEADER_BYTES..bytes.len() - 8);
        if random.bool() {
            bytes[position] = random.u8(..);
        } else {
            bytes[position..][..8].copy_from_slice(&words[random.usize(..words.len())].to_le_bytes());
        }
        match load(&sealed(bytes)) {
            Ok(saved) => {
                let _ = Checkpoint::merge([saved.clone(), saved.clone()]).map(|whole| whole.outcome());
                let result = Solver::resume(&saved).threads(1).max_nodes(5).solve();
                assert!(!matches!(result, Err(SolveError::Panicked(_))), "round {round}: {result:?}");
            }
            Err(error) => {
                assert!(error.contains("malformed"), "{error}");
                refused += 1;
            }
        }
    }
    assert!(refused > 1000);
}
