//! What the targets of both readers check.

use boxshave_engine::Propagator;
use boxshave_formats::{Format, Reader};
use boxshave_hc4::Hc4;

/// Larger models only slow the fuzzer down once they are read.
const LARGEST_BUILT: usize = 100;

/// Reads the bytes as a file in this format, as a file in no stated format, or as loose equations.
pub fn read(format: Format, bytes: &[u8]) {
    let reader = Reader::new().format(format);
    let outcome = match bytes {
        [b'?', file @ ..] => Reader::new().read_bytes("model", file),
        [b'!', loose @ ..] => {
            let text = String::from_utf8_lossy(loose);
            let (equation, variable) = text.split_once('\n').unwrap_or((&text, "x in [0, 1]"));
            reader.read_equations(&[equation], &[variable])
        }
        file => reader.read_bytes("model", file),
    };
    match outcome {
        Ok(parsed) => {
            assert!(parsed.warnings().iter().all(|it| it.to_string().starts_with("warning: ")));
            let model = parsed.model();
            if model.vars().len() + model.constraints().len() <= LARGEST_BUILT {
                Propagator::new(model, &Hc4::default().into()).expect("what is read is valid");
            }
        }
        Err(error) => assert!(error.to_string().starts_with("error: ")),
    }
}
