//! JSON and CSV.

use boxshave::Solver;
use boxshave::formats::Reader;
use serde_json::json;

use crate::support::{ENDLESS, boxes, models, run};

#[test]
fn bounds_read_back_exactly() {
    let model = Reader::new().read_file(models().join("ring.bch")).unwrap().into_model();
    let outcome = Solver::new(&model).eps(0.1).threads(1).solve().unwrap();
    let bounds = |it: &boxshave::Solution| it.bounds().iter().map(|x| [x.lo(), x.hi()]).collect::<Vec<_>>();
    let expected: Vec<_> = outcome.boxes().iter().map(|it| (it.kind().to_string(), bounds(it))).collect();
    assert!(expected.len() > 100);

    let solve = |format| run(&["solve", "ring.bch", "--eps", "0.1", "-j1", format]);
    let report = solve("--json").json();
    assert!(boxes(&report).into_iter().map(|(kind, it)| (kind.to_owned(), it)).eq(expected.clone()));

    let table = solve("--csv").stdout;
    assert_eq!(table.lines().next(), Some("kind,x_lo,x_hi,y_lo,y_hi"));
    let rows = table.lines().skip(1).map(|line| {
        let (kind, cells) = line.split_once(',').unwrap();
        let cells: Vec<f64> = cells.split(',').map(|cell| cell.parse().unwrap()).collect();
        (kind.to_owned(), cells.as_chunks().0.to_vec())
    });
    assert!(rows.eq(expected));
}

#[test]
fn the_report_has_its_fields_and_spells_out_infinities() {
    let solved = run(&["solve", "-e", "x >= 1", "--eps", "inf", "--max-nodes", "0", "--json"]);
    assert_eq!((solved.code, solved.stderr.as_str()), (Some(3), ""));
    let mut report = solved.json();
    assert!(report["stats"]["seconds"].take().is_f64());
    let expected = json!({
        "format": 1,
        "status": "limit",
        "eps": "inf",
        "variables": ["x"],
        "boxes": [{"kind": "pending", "bounds": [["-inf", "inf"]]}],
        "stats": {"nodes": 0, "evaluations": 0, "seconds": null},
    });
    assert_eq!(report, expected);
}

#[test]
fn statistics_go_inside_the_report() {
    let report = run(&["solve", "-e", "x^2 = -1", "-s", "hc4", "--json", "--stats"]).json();
    let rows = report["stats"]["contractors"].as_array().unwrap();
    let hc4 = rows.iter().find(|row| row["name"] == "hc4").unwrap();
    assert_eq!((&hc4["calls"], &hc4["narrowings"], &hc4["refutations"]), (&json!(1), &json!(0), &json!(1)));
    assert!(hc4["seconds"].is_f64() && hc4["reduction"].is_f64() && report["stats"]["notes"].is_array());
}

#[test]
fn a_table_quotes_names_and_leaves_the_rest_to_standard_error() {
    let solved = run(&["solve", "-e", "m(1,2) = 1", "--var", "m[2][2]", "--csv", "--stats", "-t0"]);
    let lines: Vec<&str> = solved.stdout.lines().collect();
    assert!(lines[0].starts_with(r#"kind,"m(1,1)_lo","m(1,1)_hi","m(1,2)_lo","#), "{lines:?}");
    assert_eq!(lines[1..], [format!("pending{}", ",-inf,inf".repeat(4))]);
    assert!(solved.stderr.starts_with("Out of time. ") && solved.stderr.contains("refutations"));
}

#[test]
fn a_timeout_leaves_the_rest_pending() {
    let solved = run(&[&["solve", "--json", "--timeout", "0.2"], &ENDLESS[..]].concat());
    let report = solved.json();
    assert_eq!((solved.code, report["status"].as_str()), (Some(3), Some("timeout")));
    assert!(boxes(&report).iter().any(|(kind, bounds)| *kind == "pending" && bounds[0][1] == 1e9));
}
