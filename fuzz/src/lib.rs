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
            let mut lines = text.split('\n');
            let (equation, variable) =
                (lines.next().unwrap_or_default(), lines.next().unwrap_or("x in [0, 1]"));
            lines.fold(reader, with_addition).read_equations(&[equation], &[variable])
        }
        [b'+', both @ ..] => {
            let text = String::from_utf8_lossy(both);
            let (additions, file) = text.split_once("\n\n").unwrap_or(("", &text));
            additions.lines().fold(reader, with_addition).read_str("model", file)
        }
        file => reader.read_bytes("model", file),
    };
    match outcome {
        Ok(parsed) => {
            assert!(parsed.warnings().iter().all(|it| it.to_string().starts_with("warning: ")));
            let model = parsed.model();
            if model.vars().len() + model.constraints().len() <= LARGEST_BUILT {
                let built = Propagator::new(model, &Hc4::default().into());
                assert!(
                    built.err().is_none_or(|it| it.to_string().contains("alternate")),
                    "what is read is valid"
                );
            }
        }
        Err(error) => assert!(error.to_string().starts_with("error: ")),
    }
}

fn with_addition(reader: Reader, line: &str) -> Reader {
    match line.split_at_checked(1) {
        Some(("E", text)) => reader.exists(text),
        Some(("A", text)) => reader.for_all(text),
        Some(("T", text)) => reader.alias(text),
        _ => reader.constant(line),
    }
}
