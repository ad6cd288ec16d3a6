//! An outcome as a table with one row for each box.

use std::io::{self, Write};

use crate::{Model, Outcome};

pub fn write(out: &mut impl Write, model: &Model, outcome: &Outcome) -> io::Result<()> {
    write!(out, "kind")?;
    for name in model.vars().map(|var| model.name(var)) {
        write!(out, ",{},{}", cell(&format!("{name}_lo")), cell(&format!("{name}_hi")))?;
    }
    writeln!(out)?;
    for solution in outcome.boxes() {
        write!(out, "{}", solution.kind())?;
        for x in solution.bounds() {
            // `Debug` is the shortest text that reads back exactly, with an exponent where needed.
            write!(out, ",{:?},{:?}", x.lo(), x.hi())?;
        }
        writeln!(out)?;
    }
    Ok(())
}

/// Text that stays one cell, and that no spreadsheet takes for a formula.
fn cell(text: &str) -> String {
    let guard = if text.trim_start().starts_with(['=', '+', '-', '@']) { "'" } else { "" };
    if text.contains([',', ';', '"', '\t', '\r', '\n']) {
        format!("\"{guard}{}\"", text.replace('"', "\"\""))
    } else {
        format!("{guard}{text}")
    }
}

#[cfg(test)]
mod tests {
    use super::cell;

    #[test]
    fn names_stay_text() {
        assert_eq!(cell("x(1)"), "x(1)");
        assert_eq!(cell("m(1,2)"), "\"m(1,2)\"");
        assert_eq!(cell("=1+1"), "'=1+1");
        assert_eq!(cell("\t@SUM(\"a\")"), "\"'\t@SUM(\"\"a\"\")\"");
    }
}
