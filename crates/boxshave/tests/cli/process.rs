//! Signals and pipes.

use std::io::Read;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Command};
use std::time::Duration;
use std::{fs, io, thread};

use crate::support::{ENDLESS, Run, boxes, boxshave};

const SIGINT: i32 = 2;
const SIGTERM: i32 = 15;

fn send(child: &Child, signal: i32) {
    let kill = format!("kill -{signal} {}", child.id());
    assert!(Command::new("sh").args(["-c", &kill]).status().unwrap().success());
}

/// Waits until a mask of signals in the process's status has this one, or does not.
fn wait_for_mask(child: &Child, mask: &str, signal: i32, is_set: bool) {
    for _ in 0..6000 {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id())).unwrap();
        let bits = status.lines().find_map(|line| line.strip_prefix(mask)).unwrap();
        if (u64::from_str_radix(bits.trim(), 16).unwrap() >> (signal - 1) & 1 == 1) == is_set {
            return;
        }
        thread::sleep(Duration::from_millis(10));
    }
    panic!("{mask} never changed");
}

/// Starts a search, and returns once it catches signals.
fn searching(arguments: &[&str]) -> Child {
    let child = boxshave(&[&["solve", "--timeout", "60"], arguments].concat()).spawn().unwrap();
    wait_for_mask(&child, "SigCgt:", SIGTERM, true);
    child
}

/// Starts a search whose output fills the pipe, and returns once it is stuck writing.
fn stuck() -> Child {
    let mut child = searching(&["ring.bch", "--json", "--eps", "0.01"]);
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    child
}

#[test]
fn a_signal_ends_the_search_and_loses_nothing() {
    for (signal, threads) in [(SIGINT, "-j1"), (SIGINT, "-j2"), (SIGTERM, "-j2")] {
        let child = searching(&[&["--json", threads], &ENDLESS[..]].concat());
        send(&child, signal);
        let stopped = Run::from(child.wait_with_output().unwrap());
        let report = stopped.json();
        assert_eq!((stopped.code, report["status"].as_str()), (Some(3), Some("interrupted")));
        assert!(boxes(&report).iter().any(|(_, bounds)| bounds[0][0] <= 0.0));
        assert!(boxes(&report).iter().any(|(kind, _)| *kind == "pending"));
    }
}

#[test]
fn a_second_ctrl_c_ends_at_once() {
    let mut child = stuck();
    send(&child, SIGINT);
    wait_for_mask(&child, "ShdPnd:", SIGINT, false);
    send(&child, SIGINT);
    assert_eq!(child.wait().unwrap().signal(), Some(SIGINT));
}

#[test]
fn a_repeated_sigterm_does_not_cut_the_output() {
    let child = stuck();
    for _ in 0..2 {
        send(&child, SIGTERM);
        wait_for_mask(&child, "ShdPnd:", SIGTERM, false);
    }
    let run = Run::from(child.wait_with_output().unwrap());
    assert_eq!(run.code, Some(0));
    assert!(run.stdout.ends_with("}}\n"));
}

#[test]
fn a_closed_pipe_is_no_error() {
    let closed = || io::pipe().unwrap().1;
    let commands: [&[&str]; 8] = [
        &["solve", "circle.bch"],
        &["solve", "ring.bch", "--json", "--eps", "0.05"],
        &["check", "circle.bch"],
        &["propagate", "circle.bch", "--trace"],
        &["graph", "circle.bch"],
        &["contractors"],
        &["completions", "bash"],
        &["--help"],
    ];
    for arguments in commands {
        let run = Run::from(boxshave(arguments).stdout(closed()).output().unwrap());
        assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""), "{arguments:?}");
    }
    let code = |arguments| boxshave(arguments).stdout(closed()).stderr(closed()).status().unwrap().code();
    assert_eq!(code(&["solve", "circle.bch", "--csv"]), Some(0));
    assert_eq!(code(&["solve", "circle.bch", "-t0"]), Some(3));
    assert_eq!(code(&["solve", "missing.bch", "--csv"]), Some(1));
}
