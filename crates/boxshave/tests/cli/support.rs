//! Starting the executable, and reading what it said.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Output, Stdio};

use serde_json::Value;

/// Snapshots name a strategy, so that they do not change with the default.
pub const HC4: [&str; 4] = ["--strategy", "hc4", "--threads", "1"];

/// One root at the start of the search, then more work than any test waits for.
pub const ENDLESS: [&str; 12] = [
    "-e",
    "x * (sin(1e5*x)^2 + cos(1e5*x)^2 - 0.999) = 0",
    "--var",
    "x in [0, 1e9]",
    "--eps",
    "1e-12",
    "--strategy",
    "hc4",
    "--branching",
    "largest-first",
    "--order",
    "depth-first",
];

pub fn models() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../../examples/models")
}

/// The executable, in the folder of the example models.
pub fn boxshave(arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_boxshave"));
    command.args(arguments).current_dir(models());
    command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE").env_remove("CLICOLOR");
    command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    command
}

pub struct Run {
    pub code: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }
}

impl Run {
    pub fn json(&self) -> Value {
        serde_json::from_str(&self.stdout).unwrap_or_else(|error| panic!("{error}: {}", self.stderr))
    }
}

pub fn run(arguments: &[&str]) -> Run {
    boxshave(arguments).output().unwrap().into()
}

pub fn run_with_input(arguments: &[&str], input: &str) -> Run {
    let mut child = boxshave(arguments).stdin(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(input.as_bytes()).unwrap();
    child.wait_with_output().unwrap().into()
}

/// The kind and bounds of each box of a JSON report.
pub fn boxes(report: &Value) -> Vec<(&str, Vec<[f64; 2]>)> {
    let real = |x: &Value| x.as_f64().unwrap_or_else(|| x.as_str().unwrap().parse().unwrap());
    let bounds = |entry: &Value| {
        entry["bounds"].as_array().unwrap().iter().map(|x| [real(&x[0]), real(&x[1])]).collect()
    };
    let entries = report["boxes"].as_array().unwrap();
    entries.iter().map(|entry| (entry["kind"].as_str().unwrap(), bounds(entry))).collect()
}

/// Runs commands and shows each with its output and exit code. Times and effort are masked.
pub fn transcript(commands: &[&[&str]]) -> String {
    let quoted =
        |word: &&str| if word.contains([' ', '(']) { format!("'{word}'") } else { (*word).to_owned() };
    let show = |arguments: &&[&str]| {
        let Run { code, stdout, stderr } = run(arguments);
        let command: Vec<String> = arguments.iter().map(quoted).collect();
        let stdout = stdout.lines().map(|line| masked(line) + "\n");
        let stderr = stderr.lines().map(|line| format!("! {}", masked(line)).trim_end().to_owned() + "\n");
        let output: String = stdout.chain(stderr).collect();
        format!("$ boxshave {}\n{output}[exit {}]\n", command.join(" "), code.unwrap())
    };
    commands.iter().map(show).collect::<Vec<_>>().join("\n").replace("boxshave.exe", "boxshave")
}

fn masked(line: &str) -> String {
    if line.starts_with("Searched ") {
        return "Searched [effort]".to_owned();
    }
    // Time is the last column of the statistics, and its width varies.
    let timed = line.strip_suffix(" ms").or_else(|| line.strip_suffix(" s"));
    let rest = timed.and_then(|line| line.rsplit_once(' ')).map(|(rest, _)| rest);
    let rest = rest.or_else(|| line.strip_suffix("  time"));
    rest.map_or_else(|| line.to_owned(), |rest| format!("{}  [time]", rest.trim_end()))
}
