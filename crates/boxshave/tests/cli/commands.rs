//! Help, and the commands other than `solve`.

use insta::assert_snapshot;

use crate::support::{run, run_with_input, transcript};

#[test]
fn help() {
    assert_snapshot!(transcript(&[&["--help"], &["solve", "--help"], &["propagate", "--help"]]));
}

#[test]
fn contractors_are_listed_with_their_options() {
    let listing = run(&["contractors"]).stdout;
    for plugin in boxshave::plugins().unwrap() {
        let is_entry = |entry: &&str| entry.trim_start().split(['(', '\n']).next() == Some(plugin.name());
        let entry = listing.split("\n\n").find(is_entry).unwrap();
        assert!(entry.contains(&plugin.summary()), "{entry}");
        for option in plugin.options() {
            assert!(entry.contains(&format!("{}={} ", option.name, option.default)), "{entry}");
        }
    }
    for signature in ["  hc4\n", "  seq(S, ...)\n", "  fixpoint(S)\n", "  switch(S, S)\n"] {
        assert!(listing.contains(signature), "{listing}");
    }
}

#[test]
fn check() {
    assert_snapshot!(transcript(&[
        &["check", "ladder.rp"],
        &["check", "paper/bt-10.bch"],
        &["check", "-e", "x <= y", "--var", "x in [0, 1]", "--var", "z in [0, 1]"],
    ]));
}

#[test]
fn propagate() {
    assert_snapshot!(transcript(&[
        &["propagate", "circle.bch", "-s", "hc4"],
        &["propagate", "circle.bch", "-s", "hc4", "--trace", "--stats"],
        &["propagate", "-e", "x >= 2", "-e", "x^2 <= 1", "-s", "hc4", "--trace"],
    ]));
}

#[test]
fn graph() {
    assert_snapshot!(transcript(&[&["graph", "circle.bch"]]));
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = run(&["completions", shell]);
        assert_eq!(script.code, Some(0));
        assert!(script.stdout.contains("max-solutions") && script.stdout.contains("boxshave"), "{shell}");
    }
}

#[test]
fn standard_input_is_read_in_either_format() {
    let realpaver = "Variables x in [0, 4]; Constraints x^2 == 4;";
    let checked = |arguments: &[&str]| run_with_input(arguments, realpaver);
    assert!(checked(&["check", "-"]).stdout.starts_with("<stdin>: a valid realpaver model."));
    assert_eq!(checked(&["check", "-", "--format", "minibex"]).code, Some(1));
    let minibex = "Variables x in [0, 4]; Constraints x^2 = 4; end";
    assert!(run_with_input(&["solve", "-"], minibex).stdout.starts_with("Exactly 1 solution"));
}

#[test]
fn warnings_go_to_standard_error() {
    let model = "Variables x, y in [0, 4]; Constraints x = 1; y = 2; end";
    let solved = run_with_input(&["solve", "-", "--json"], model);
    assert!(solved.stderr.starts_with("warning: "), "{}", solved.stderr);
    assert_eq!(solved.json()["status"], "complete");
}
