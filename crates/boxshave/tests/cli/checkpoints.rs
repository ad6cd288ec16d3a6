//! `--checkpoint`, `resume`, `split` and `merge`.

use std::f64::consts::PI;
use std::path::PathBuf;
use std::process::Command;
use std::time::Duration;
use std::{fs, thread};

use tempfile::TempDir;

use crate::support::{Run, boxes, boxshave};

/// Its 1,000 roots are the multiples of π in each coordinate, so no strategy is quick on it.
const LATTICE: &str = "variables x in [1, 32]; y in [1, 32]; z in [1, 32];
    constraints sin(x) + sin(y)/2 = 0; sin(y) + sin(z)/2 = 0; sin(z) + sin(x)/2 = 0; end";
const SOLVE: &str = "solve lattice.bch --strategy hc4 -j1";

/// A directory with the model in it.
struct Desk(TempDir);

impl Desk {
    fn new() -> Self {
        let desk = Self(TempDir::new().unwrap());
        fs::write(desk.path("lattice.bch"), LATTICE).unwrap();
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn command(&self, line: &str) -> Command {
        let mut command = boxshave(&line.split(' ').collect::<Vec<_>>());
        command.current_dir(&self.0);
        command
    }

    #[track_caller]
    fn run(&self, line: &str, code: i32) -> Run {
        let run = Run::from(self.command(line).output().unwrap());
        assert_eq!(run.code, Some(code), "{line}: {}", run.stderr);
        run
    }

    #[track_caller]
    fn fails(&self, line: &str, code: i32, message: &str) {
        let run = self.run(line, code);
        assert!(run.stdout.is_empty() && run.stderr.contains(message), "{line}: {}", run.stderr);
    }
}

#[track_caller]
fn assert_every_root_once(run: &Run) {
    let report = run.json();
    assert_eq!((report["status"].as_str(), report.get("unit")), (Some("complete"), None));
    let found = boxes(&report);
    assert_eq!(found.len(), 1000);
    for (index, (kind, bounds)) in (0..).zip(found) {
        let root = [index / 100, index / 10 % 10, index % 10].map(|digit: i32| f64::from(digit + 1) * PI);
        let is_there = bounds.iter().zip(root).all(|(x, at)| x.iter().all(|bound| (bound - at).abs() < 1e-9));
        assert!(kind == "unique" && is_there, "{kind} {bounds:?} in place of {root:?}");
    }
}

#[test]
fn a_search_killed_at_twenty_random_moments_proves_the_same_roots() {
    let (desk, mut random) = (Desk::new(), fastrand::Rng::with_seed(20));
    let unbroken = desk.run(&format!("{SOLVE} --json"), 0);
    assert_every_root_once(&unbroken);
    let effort = &unbroken.json()["stats"];
    let (nodes, seconds) = (effort["nodes"].as_u64().unwrap(), effort["seconds"].as_f64().unwrap());

    // The limit keeps work for every round, however late a signal comes on a busy machine.
    let options = format!("--checkpoint-every 0 --max-nodes {}", nodes / 25);
    let (size, mut kills) = (|| fs::metadata(desk.path("run.ckpt")).map_or(0, |file| file.len()), 0);
    for round in 0..20 {
        let resume = format!("resume run.ckpt -j{}", 1 + round % 2);
        let start = if round == 0 { format!("{SOLVE} --checkpoint run.ckpt") } else { resume };
        // Each round first saves some work, which makes the file grow.
        let grown = size() + 500;
        let mut child = desk.command(&format!("{start} {options}")).spawn().unwrap();
        while size() < grown && child.try_wait().unwrap().is_none() {
            thread::sleep(Duration::from_micros(200));
        }
        thread::sleep(Duration::from_secs_f64(random.f64() * seconds / 25.0));
        child.kill().unwrap();
        let ended = Run::from(child.wait_with_output().unwrap());
        assert_eq!(ended.stderr, "");
        kills += usize::from(ended.code != Some(3));
    }
    let so_far = desk.run("merge run.ckpt --json", 3).json();
    assert!(kills > 0, "every round reached its limit first");
    assert!(boxes(&so_far).iter().any(|(kind, _)| *kind == "unique"));
    assert_every_root_once(&desk.run("resume run.ckpt --json", 0));
}

#[test]
fn sixteen_units_are_solved_in_any_order_and_merged() {
    let desk = Desk::new();
    let listing = desk.run("split lattice.bch --strategy hc4 --units 16 --directory units", 0).stdout;
    let mut units: Vec<&str> = listing.lines().collect();
    assert_eq!((units.len(), fs::read_dir(desk.path("units")).unwrap().count()), (16, 16));
    fastrand::Rng::with_seed(16).shuffle(&mut units);
    for unit in &units[1..] {
        assert!(desk.run(&format!("resume {unit}"), 0).stdout.starts_with("In unit "));
    }
    desk.fails(&format!("merge {}", units[1..].join(" ")), 1, " is missing");
    desk.run("merge units --checkpoint whole.ckpt", 3);
    assert_every_root_once(&desk.run("resume whole.ckpt --json", 0));

    assert!(desk.run(&format!("resume {} --json", units[0]), 0).json()["unit"].is_string());
    assert_every_root_once(&desk.run(&format!("merge {} units --json", units.join(" ")), 0));
    desk.run("split lattice.bch --strategy hc4 --units 16 --directory other", 0);
    desk.fails("merge units other/unit-3.ckpt", 1, "unit-3.ckpt: this unit belongs to another run");
}

#[test]
fn a_checkpoint_needs_no_model_and_can_be_split() {
    let desk = Desk::new();
    let stopped = desk.run(&format!("{SOLVE} --max-nodes 500 --checkpoint run.ckpt"), 3);
    assert!(stopped.stdout.contains("To go on, run `resume run.ckpt`."));
    fs::remove_file(desk.path("lattice.bch")).unwrap();
    let saved = fs::read(desk.path("run.ckpt")).unwrap();
    desk.run("resume run.ckpt --max-nodes 500 --checkpoint later.ckpt", 3);
    assert_eq!(fs::read(desk.path("run.ckpt")).unwrap(), saved);

    desk.run("split later.ckpt -n 2", 0);
    desk.run("split unit-1.ckpt -n 2 -d parts", 0);
    for unit in ["unit-0.ckpt", "parts/unit-0.ckpt", "parts/unit-1.ckpt"] {
        desk.run(&format!("resume {unit}"), 0);
    }
    assert_every_root_once(&desk.run("merge . parts --json", 0));
}

#[test]
fn mistakes_are_named_and_destroy_nothing() {
    let desk = Desk::new();
    desk.run(&format!("{SOLVE} --max-nodes 9 --checkpoint run.ckpt"), 3);
    let saved = fs::read(desk.path("run.ckpt")).unwrap();
    fs::write(desk.path("cut.ckpt"), &saved[..saved.len() / 2]).unwrap();
    desk.run("split run.ckpt -n 1 -d units", 0);

    for command in ["resume", "split -n 2", "merge run.ckpt"] {
        desk.fails(&format!("{command} cut.ckpt"), 1, "cut.ckpt: the checkpoint is truncated");
    }
    desk.fails("resume lattice.bch", 1, "not a boxshave checkpoint");
    desk.fails("resume run.ckpt -o run.ckpt", 2, "would write over");
    desk.fails("merge run.ckpt -o run.ckpt", 2, "would write over");
    desk.fails("solve lattice.bch --checkpoint lattice.bch", 2, "would write over the model");
    desk.fails("solve lattice.bch --checkpoint absent/run.ckpt", 1, "cannot save the checkpoint");
    desk.fails("solve lattice.bch --checkpoint-every 5", 2, "needs --checkpoint");
    desk.fails("split run.ckpt -n 0", 2, "from 1 to 100000");
    desk.fails("split run.ckpt -n 2 --eps 1", 2, "has its own search options");
    desk.fails("split run.ckpt -n 2 -d units", 1, "may hold results");
    assert_eq!(fs::read(desk.path("run.ckpt")).unwrap(), saved);
}

#[cfg(unix)]
#[test]
fn a_full_disk_leaves_the_previous_checkpoint_and_prints_the_results() {
    let desk = Desk::new();
    desk.run(&format!("{SOLVE} --max-nodes 9 --checkpoint run.ckpt"), 3);
    // A limit on the size of files makes writes fail as a full disk does.
    let script = "trap '' XFSZ; ulimit -f 16; exec \"$0\" resume run.ckpt --checkpoint-every 0 --json";
    let mut shell = Command::new("sh");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_boxshave")]).current_dir(&desk.0);
    let full = Run::from(shell.output().unwrap());
    assert_every_root_once(&full);
    assert_eq!(full.code, Some(1));
    assert!(full.stderr.contains("error: run.ckpt: cannot save the checkpoint"), "{}", full.stderr);
    assert!(full.stderr.matches("the search goes on").count() <= 1);

    assert_eq!(fs::read_dir(&desk.0).unwrap().count(), 2, "a draft is left behind");
    assert_every_root_once(&desk.run("resume run.ckpt --json", 0));
}

#[test]
fn a_search_is_the_same_on_every_back_end_and_resumes_on_another() {
    let desk = Desk::new();
    let on = |back_end: &str, line: &str| {
        Run::from(desk.command(line).env("BOXSHAVE_JIT", back_end).output().unwrap())
    };
    let whole = on("off", &format!("{SOLVE} --json")).json();
    for (first, second) in [("always", "off"), ("off", "always")] {
        assert_eq!(on(first, &format!("{SOLVE} --json")).json()["boxes"], whole["boxes"]);
        on(first, &format!("{SOLVE} --max-nodes 700 --checkpoint {first}.ckpt"));
        assert_every_root_once(&on(second, &format!("resume {first}.ckpt --json")));
    }
}

#[test]
fn the_json_of_a_finished_search_keeps_its_order_and_its_lists() {
    let desk = Desk::new();
    desk.run("solve -e x=1 --strategy hc4 --checkpoint done.ckpt", 0);
    for command in ["merge", "resume"] {
        let text = desk.run(&format!("{command} done.ckpt --json --stats"), 0).stdout;
        assert!(text.starts_with(r#"{"format":1,"status""#), "{text}");
        assert!(text.ends_with(concat!(r#","contractors":[],"notes":[]}}"#, "\n")), "{text}");
    }
}

#[test]
fn no_command_saves_over_another_unit() {
    let desk = Desk::new();
    desk.run("split lattice.bch --strategy hc4 -n 2", 0);
    desk.run("split lattice.bch --strategy hc4 -n 1 -d other", 0);
    desk.run("resume unit-1.ckpt", 0);
    let finished = fs::read(desk.path("unit-1.ckpt")).unwrap();
    let commands = ["resume unit-0.ckpt", "resume other/unit-0.ckpt", SOLVE, "merge other"];
    let errors = commands.map(|line| desk.run(&format!("{line} --checkpoint unit-1.ckpt"), 1).stderr);
    insta::assert_snapshot!(errors.concat());
    assert_eq!(fs::read(desk.path("unit-1.ckpt")).unwrap(), finished);
    for _ in 0..2 {
        desk.run("resume unit-0.ckpt --checkpoint copy.ckpt --max-nodes 5", 3);
    }
}
