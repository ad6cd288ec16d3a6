//! `--plot`.

use insta::assert_snapshot;
use tempfile::tempdir;

use crate::support::{HC4, run};

fn plot(arguments: &[&str]) -> String {
    let folder = tempdir().unwrap();
    let path = folder.path().join("plot.svg");
    let solved = run(&[&["solve", "--plot", path.to_str().unwrap()], arguments, &HC4].concat());
    assert!(matches!(solved.code, Some(0 | 3)), "{}", solved.stderr);
    let svg = std::fs::read_to_string(path).unwrap();
    assert!(svg.ends_with("</svg>\n") && !svg.contains("NaN") && !svg.contains("inf"), "{svg}");
    svg
}

#[test]
fn roots_are_dots() {
    assert_snapshot!(plot(&["circle.bch"]));
}

#[test]
fn one_variable_is_drawn_on_a_line() {
    assert_snapshot!(plot(&["-e", "x >= 1"]));
}

#[test]
fn a_lone_root_is_drawn_in_the_middle() {
    for equation in ["x = 0", "3*x = 1e-200", "3*x = -1e200"] {
        assert!(
            plot(&["-e", equation, "-e", "3*y = 1"]).contains(r#"<circle cx="560" cy="559""#),
            "{equation}"
        );
    }
}

#[test]
fn an_empty_picture_says_so() {
    assert!(plot(&["-e", "x^2 + y^2 = -1"]).contains(">no solution<"));
}

#[test]
fn names_of_axes_may_hold_commas() {
    let svg = plot(&["-e", "m(1,2) = 1", "--var", "m[2][2]", "-t0", "--axes", "m(2, 1),m(1,2)"]);
    assert!(svg.contains("<title>Solutions in m(2,1) and m(1,2)</title>"), "{svg}");
}

#[test]
fn a_huge_paving_is_drawn_as_its_area() {
    let domains = ["--var", "x in [-1, 1]", "--var", "y in [-1, 1]"];
    let svg =
        plot(&[&["-e", "sin(30*x) * sin(30*y) + x*y - x*y >= 0.2", "--eps", "1e-3"], &domains[..]].concat());
    assert!(svg.contains(r#"class="inner""#) && svg.contains("<path stroke="));
    assert!(svg.len() < 600_000, "{} bytes", svg.len());
}

#[test]
fn x_goes_across_and_y_up() {
    let cases = [
        ("y = 2; x = 1", "x and y"),
        ("z = 3; y = 2; x = 1", "x and y"),
        ("y = 2; t = 1", "t and y"),
        ("b = 2; a = 1", "b and a"),
    ];
    for (equations, names) in cases {
        assert!(
            plot(&["-e", equations]).contains(&format!("<title>Solutions in {names}</title>")),
            "{equations}"
        );
    }
}

#[test]
fn only_a_box_without_an_end_gets_arrows() {
    // The legend has one more.
    for (equations, arrows) in
        [("x >= 1; y <= 2", 3), ("x >= 1; 0 <= y <= 2", 2), ("0 <= x <= 1; 0 <= y <= 2", 0), ("x^2 = -1", 0)]
    {
        let svg = plot(&["-e", equations]);
        assert_eq!(svg.matches(r#"class="arrow""#).count(), arrows, "{equations}");
        assert_eq!(svg.contains(">unbounded<"), arrows > 0, "{equations}");
    }
}
