//! Encodings, format detection and loose equations.

use boxshave_formats::Format::{self, Minibex, RealPaver};
use boxshave_formats::Reader;

use crate::support::*;

const MINIBEX: &str = "// Moré\nVariables\n\tx in [0, 9];\nConstraints // à\n\t2×x = 1;\nend\n";
const REALPAVER: &str = "# Moré\nVariables\n\tx in [0, 9];\nConstraints # à\n\t2×x == 1;\n";

/// The text as various editors save it.
fn saved_forms(text: &str) -> Vec<Vec<u8>> {
    let mut forms = Vec::new();
    for ending in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', ending);
        let marked = format!("\u{feff}{text}");
        for text in [&text, &marked, text.trim_end()] {
            forms.push(text.as_bytes().to_vec());
            forms.push(text.encode_utf16().flat_map(u16::to_le_bytes).collect());
            forms.push(text.encode_utf16().flat_map(u16::to_be_bytes).collect());
        }
        forms.push(text.chars().map(|c| u8::try_from(c).unwrap()).collect());
    }
    forms
}

#[test]
fn saved_files_read_as_clean_ones() {
    for (format, text) in [(Minibex, MINIBEX), (RealPaver, REALPAVER)] {
        for bytes in saved_forms(text) {
            let parsed = Reader::new().read("-", &bytes[..]).unwrap();
            assert_eq!(parsed.format(), format);
            assert_residuals(parsed.model(), &[3.0], &[5.0]);
        }
        for bytes in saved_forms(&text.replace("×x", "×y")) {
            let error = Reader::new().read_bytes("-", &bytes).unwrap_err();
            assert_eq!((error.line(), error.column()), (Some(5), Some(4)));
        }
    }
}

#[test]
fn a_legacy_comment_does_not_spoil_utf8_elsewhere() {
    let bytes = [b"// \x93quoted\x94 \x80\n", "Variables x; Constraints −x = 1; end".as_bytes()].concat();
    assert_residuals(Reader::new().read_bytes("-", &bytes).unwrap().model(), &[3.0], &[-4.0]);
}

#[test]
fn the_format_comes_from_the_option_then_the_extension_then_the_content() {
    assert!(Reader::new().read_str("m.RP", MINIBEX).is_err());
    assert!(Reader::new().read_str("m.mbx", REALPAVER).is_err());
    assert!(Reader::new().format(Minibex).read_str("m.rp", MINIBEX).is_ok());
    let contents = [
        (Minibex, "Variables x in [0, 1]; Constraints x == 1; END\n"),
        (Minibex, "Variables x; Constraints x = #3ff0000000000000; end"),
        (Minibex, "/* # */ Variables x; Constraints x = 1; end"),
        (Minibex, "// #1\nVariables x; Constraints x = 1; end // the rest"),
        (RealPaver, "Variables x in [0, 1]; Constraints x <= 1;"),
        (RealPaver, "Variables end in [0, 1]; Constraints 1 <= end;"),
        (RealPaver, "#1 see a://b\nVariables x in [0, 1]; Constraints x = 1; # end"),
        (RealPaver, "Variables x in [0, 1]; Constraints x == #add\n 1;"),
    ];
    for (format, text) in contents {
        let parsed = Reader::new().read_str("model.txt", text).unwrap_or_else(|it| panic!("{it}"));
        assert_eq!(parsed.format(), format, "{text}");
    }
}

#[test]
fn a_format_prints_as_it_parses() {
    for format in [Minibex, RealPaver] {
        assert_eq!(format.to_string().to_uppercase().parse(), Ok(format));
    }
    let error = "ampl".parse::<Format>().unwrap_err();
    assert_eq!(error.to_string(), "unknown format `ampl`: expected `minibex` or `realpaver`");
}

#[test]
fn loose_equations_declare_their_variables() {
    let equations = ["z = y^-1*|x|", "y = sum(k=1:2, v(k)); a >= 1"];
    let parsed = Reader::new().read_equations(&equations, &["x in [-2,2]", "v[2] in [0, inf]"]).unwrap();
    assert_eq!(names(parsed.model()), ["x", "v(1)", "v(2)", "z", "y", "a"]);
    let (lowest, highest) = (f64::NEG_INFINITY, f64::INFINITY);
    assert_eq!(
        domains(parsed.model())[..4],
        [(-2.0, 2.0), (0.0, highest), (0.0, highest), (lowest, highest)]
    );
    assert_residuals(parsed.model(), &[-2.0, 1.0, 2.0, 7.0, 4.0, 0.0], &[6.5, 1.0, -1.0]);
    assert!(parsed.warnings().is_empty());
}

#[test]
fn loose_equations_can_be_realpaver() {
    let parsed =
        Reader::new().format(RealPaver).read_equations(&["b == 1 -> x >= 2"], &["b binary"]).unwrap();
    assert_eq!([[0.0, 1.0], [1.0, 1.0]].map(|it| holds(parsed.model(), &it)), [true, false]);
}

#[test]
fn an_unreadable_file_is_named() {
    for path in ["no/such/model.bch", "src"] {
        let error = Reader::new().read_file(path).unwrap_err();
        assert!(error.to_string().starts_with(&format!("error: cannot read `{path}`: ")), "{error}");
        assert_eq!(error.line(), None);
    }
}
