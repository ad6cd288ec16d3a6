//! What `solve` shows a person.

use insta::assert_snapshot;

use crate::support::{HC4, Run, boxshave, run, transcript};

fn solving(commands: &[&[&str]]) -> String {
    let commands: Vec<Vec<&str>> = commands.iter().map(|it| [&["solve"], *it, &HC4].concat()).collect();
    transcript(&commands.iter().map(Vec::as_slice).collect::<Vec<_>>())
}

/// As [`solving`], less the numbers, which depend on where the search splits.
fn wording(commands: &[&[&str]]) -> String {
    let mask = |word: &str| {
        let number = word.trim_matches(['[', ']', '(', ')', ',']);
        if number.parse::<f64>().is_ok() { word.replace(number, "#") } else { word.to_owned() }
    };
    let line = |line: &str| {
        let is_output = !line.starts_with(['$', '[']);
        if is_output { line.split(' ').map(mask).collect::<Vec<_>>().join(" ") } else { line.to_owned() }
    };
    solving(commands).lines().map(line).collect::<Vec<_>>().join("\n")
}

#[test]
fn complete_searches() {
    assert_snapshot!(solving(&[
        &["circle.bch"],
        &["-e", "-x^2 = -2", "--var", "x in [0, 9]"],
        &["-e", "x^2 = -1"],
        &["-e", "x^2 = 2", "--no-proofs"],
        &["-e", "x >= 1", "--var", "x in [0, 2]"],
        &["-e", "x = y"],
    ]));
}

#[test]
fn partly_proved_searches() {
    assert_snapshot!(wording(&[
        &["-e", "(x^2 - 3)^2 * (x^2 - 7) = 0", "--var", "x in [0, 9]"],
        &["ring.bch", "--eps", "0.2"],
        &["-e", "x^3 - 3*x + 2 = 0"],
        &["-e", "x + y = exp(x*y)", "-e", "x^2 - y = 3"],
    ]));
}

#[test]
fn a_chosen_precision_is_named() {
    let eps = run(&["solve", "ring.bch", "--json", "-j1"]).json()["eps"].as_f64().unwrap();
    assert!(eps > 1e-6);
    let text = run(&["solve", "ring.bch", "-j1"]).stdout;
    assert!(text.contains(&format!("The solver chose the precision {eps}. ")), "{text}");
}

#[test]
fn early_stops() {
    let roots = ["-e", "sin(x) = 0.5", "--var", "x in [0, 1000]"];
    let with = |option, value| [&roots[..], &[option, value]].concat();
    assert_snapshot!(wording(&[
        &with("--timeout", "0"),
        &with("--max-nodes", "1"),
        &with("--max-solutions", "1"),
        &with("--max-boxes", "2"),
    ]));
}

#[test]
fn long_lists_are_cut_unless_all_are_asked_for() {
    let count = |arguments: &[&str], start| {
        run(arguments).stdout.lines().filter(|line| line.starts_with(start)).count()
    };
    let roots = ["solve", "-e", "sin(x) = 0.5", "--var", "x in [0, 100]", "--all"];
    assert_eq!(count(&roots[..5], "Solution "), 10);
    assert_eq!(count(&roots[..5], "... and 22 more solutions (--all lists them)"), 1);
    assert_eq!(count(&roots, "Solution "), 32);

    let variables = ["solve", "paper/ef-30.bch", "--all"];
    assert_eq!(count(&variables[..2], "  x("), 20);
    assert_eq!(count(&variables[..2], "  ... and 10 more variables (--all lists them)"), 1);
    assert_eq!(count(&variables, "  x("), 30);
}

#[test]
fn statistics_follow_the_solutions() {
    assert_snapshot!(solving(&[&["-e", "x = 2", "--stats"]]));
}

#[test]
fn colour_is_for_those_who_want_it() {
    let is_colored = |variables: &[&str], equation| {
        let mut command = boxshave(&["solve", "-e", equation]);
        let run = Run::from(command.envs(variables.iter().map(|name| (name, "1"))).output().unwrap());
        (run.stdout + &run.stderr).contains('\x1b')
    };
    for equation in ["x = 1", "x = = 1"] {
        assert!(!is_colored(&[], equation));
        assert!(is_colored(&["CLICOLOR_FORCE"], equation));
        assert!(!is_colored(&["CLICOLOR_FORCE", "NO_COLOR"], equation));
    }
}

#[test]
fn sets() {
    let solve = |more: &[&'static str]| [&["solve", "--eps", "0.1"], &HC4[..], more].concat();
    assert_snapshot!(transcript(&[
        &solve(&["-e", "x^2 + y^2 <= r^2 and not abs(x) < 1", "--const", "r = 2"]),
        &solve(&["-e", "x^2 + y^2 = 1"]),
        &solve(&[
            "-e",
            "abs(p - q) <= x",
            "--var",
            "x in [0, 9]",
            "--exists",
            "p in [0, 4]",
            "--forall",
            "q in [0, 4]"
        ]),
        &solve(&[
            "-e",
            "abs(p - q) <= x",
            "--var",
            "x in [1, 9]",
            "--forall",
            "q in [0, 4]",
            "--exists",
            "p in [0, 4]"
        ]),
    ]));
}

#[test]
fn the_verdict_names_the_variables_that_go_far() {
    let cases = [
        ("sin(t) = 0.5", "with |t| under"),
        ("u = sin(t); u = 0.5", "with |t| under"),
        ("sin(t) = 0.5; u = t", "with |t| and |u| under"),
        ("sin(t) = 0.5; a = t; b = t; c = t; d = t", "with all 5 variables under"),
    ];
    for (equations, expected) in cases {
        let text = run(&["solve", "-j1", "-e", equations]).stdout;
        assert!(text.lines().next().unwrap().contains(expected), "{text}");
    }
}

#[test]
fn a_declaration_that_no_equation_uses_is_a_warning() {
    for (flag, text) in [("--var", "X in [0, 2]"), ("--const", "X = 1"), ("--exists", "X"), ("--forall", "X")]
    {
        let Run { code, stderr, .. } = run(&["check", "-e", "x^2 = 2", flag, text]);
        assert!(
            code == Some(0) && stderr.contains("uses `X`") && stderr.contains("did you mean `x`?"),
            "{stderr}"
        );
    }
}
