//! `--output`, and files that cannot be written.

use std::fs;

use tempfile::tempdir;

use crate::support::{ENDLESS, Run, boxshave, models, run};

#[test]
fn the_format_comes_from_the_flag_or_else_the_name() {
    let folder = tempdir().unwrap();
    let written = |name, flags: &[&str]| {
        let path = folder.path().join(name);
        fs::write(&path, "older and longer\n".repeat(1000)).unwrap();
        let solved = run(&[&["solve", "paper/rob.bch", "-o", path.to_str().unwrap()], flags].concat());
        assert_eq!((solved.code, solved.stdout.as_str()), (Some(0), ""));
        assert!(solved.stderr.starts_with("Exactly 16 solutions, each proved.\n"), "{}", solved.stderr);
        let text = fs::read_to_string(path).unwrap();
        assert!(!text.contains("older"));
        text
    };
    assert!(written("out.txt", &[]).contains("Solution 16 "));
    assert!(written("out.json", &[]).starts_with(r#"{"format":1,"#));
    assert!(written("out.CSV", &[]).starts_with("kind,"));
    assert!(written("out.json", &["--csv"]).starts_with("kind,"));
}

#[test]
fn an_unwritable_path_is_reported_before_the_search() {
    for (option, path) in [("--output", "no/such/folder"), ("--plot", "no/such/folder"), ("--output", "edge")]
    {
        let failed = run(&[&["solve", "--timeout", "60", option, path], &ENDLESS[..]].concat());
        assert_eq!((failed.code, failed.stdout.as_str()), (Some(1), ""));
        assert!(failed.stderr.starts_with(&format!("error: cannot write `{path}`: ")), "{}", failed.stderr);
    }
}

#[test]
fn a_refused_command_changes_no_file() {
    let folder = tempdir().unwrap();
    let model = fs::read_to_string(models().join("circle.bch")).unwrap();
    fs::write(folder.path().join("m.bch"), &model).unwrap();
    fs::write(folder.path().join("old"), "kept").unwrap();
    let mistakes: [&[&str]; 4] = [
        &["-o", "./m.bch"],
        &["--plot", "m.bch"],
        &["-o", "new", "--plot", "./new"],
        &["-o", "old", "--plot", "new", "--axes", "z"],
    ];
    for mistake in mistakes {
        let output = boxshave(&["solve", "m.bch"]).args(mistake).current_dir(&folder).output().unwrap();
        assert_eq!(Run::from(output).code, Some(2), "{mistake:?}");
    }
    assert_eq!(fs::read_to_string(folder.path().join("m.bch")).unwrap(), model);
    assert_eq!(fs::read_to_string(folder.path().join("old")).unwrap(), "kept");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 2);
}

#[test]
fn standard_output_is_not_emptied() {
    let folder = tempdir().unwrap();
    let log = folder.path().join("log");
    fs::write(&log, "earlier\n").unwrap();
    for name in ["-", "/dev/stdout"] {
        let appending = fs::File::options().append(true).open(&log).unwrap();
        boxshave(&["solve", "-e", "x = 1", "--csv", "-o", name]).stdout(appending).output().unwrap();
    }
    let table = "kind,x_lo,x_hi\nunique,1.0,1.0\n";
    assert_eq!(fs::read_to_string(log).unwrap(), format!("earlier\n{table}{table}"));
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_loses_no_result() {
    for option in ["--output", "--plot"] {
        let failed = run(&["solve", "circle.bch", "--json", option, "/dev/full"]);
        assert_eq!(failed.code, Some(1));
        assert!(failed.stderr.contains("error: cannot write `/dev/full`: No space"), "{}", failed.stderr);
        assert_eq!(failed.json()["boxes"].as_array().unwrap().len(), 2);
    }
    let full = fs::File::create("/dev/full").unwrap();
    let failed = Run::from(boxshave(&["solve", "circle.bch"]).stdout(full).output().unwrap());
    assert_eq!(failed.code, Some(1));
    assert!(failed.stderr.starts_with("error: cannot write to standard output: "), "{}", failed.stderr);
}

/// A limit on the size of files fails a write as a full disk does.
#[cfg(target_os = "linux")]
#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("old"), "kept").unwrap();
    std::os::unix::fs::symlink("old", folder.path().join("link")).unwrap();
    let solve = |limit: &str, option: &str| {
        let script = format!(
            "trap '' XFSZ; ulimit -f {limit}; exec \"$0\" solve -e 'x^2 + y^2 = 1' --eps 0.1 {option} link"
        );
        let mut shell = std::process::Command::new("sh");
        Run::from(
            shell
                .args(["-c", &script, env!("CARGO_BIN_EXE_boxshave")])
                .current_dir(&folder)
                .output()
                .unwrap(),
        )
    };
    for option in ["--output", "--plot"] {
        let failed = solve("1", option);
        assert!(failed.code == Some(1) && failed.stderr.contains("cannot write `link`"), "{}", failed.stderr);
        assert_eq!(fs::read_to_string(folder.path().join("old")).unwrap(), "kept");
    }
    assert_eq!(solve("unlimited", "--plot").code, Some(0));
    assert!(fs::read_to_string(folder.path().join("old")).unwrap().starts_with("<svg"));
    assert!(folder.path().join("link").is_symlink() && fs::read_dir(&folder).unwrap().count() == 2);
}
