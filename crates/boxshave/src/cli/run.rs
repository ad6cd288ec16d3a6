//! Runs a solver for someone who may watch it and may stop it.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::failure::Failure;
use super::text::counted;
use crate::{Outcome, Progress, Solver};

/// A shorter search shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(500);
const BAR_STEPS: u64 = 10_000;

/// Solves, with a progress bar on a terminal. Ctrl-C and SIGTERM end the search early.
pub fn solve(solver: Solver<'_>) -> Result<Outcome, Failure> {
    let signalled =
        catch_signals().map_err(|error| Failure::Other(format!("cannot catch signals: {error}")))?;
    let mut solver = solver.cancel_on(signalled).without_cleanup();
    if io::stderr().is_terminal() {
        solver = solver.on_progress(progress_bar());
    }
    Ok(solver.solve()?)
}

/// A flag that the first signal sets. A Ctrl-C after that ends the process. A SIGTERM does not,
/// since `timeout` and job schedulers send one to the process and another to its group.
fn catch_signals() -> io::Result<Arc<AtomicBool>> {
    let signalled = Arc::new(AtomicBool::new(false));
    // Handlers run in this order, so the first one sees the flag as earlier signals left it.
    flag::register_conditional_default(SIGINT, Arc::clone(&signalled))?;
    flag::register(SIGINT, Arc::clone(&signalled))?;
    flag::register(SIGTERM, Arc::clone(&signalled))?;
    Ok(signalled)
}

/// A hook that draws the bar, and clears it when dropped.
fn progress_bar() -> impl FnMut(&Progress) {
    let mut first: Option<Progress> = None;
    let mut bar = None;
    move |progress| {
        if progress.elapsed < first.get_or_insert(*progress).elapsed + PATIENCE {
            return;
        }
        let bar = bar.get_or_insert_with(|| {
            let style = ProgressStyle::with_template("[{bar:20}] {wide_msg}").expect("the template is valid");
            ProgressBar::new(BAR_STEPS).with_style(style.progress_chars("=> "))
        });
        let seconds = progress.elapsed.as_secs_f64();
        bar.set_position((progress.share * BAR_STEPS as f64) as u64);
        bar.set_message(format!(
            "{:.1}% in {seconds:.0} s, {:.0} nodes/s, {}",
            (1e3 * progress.share).floor() / 10.0,
            progress.nodes as f64 / seconds,
            counted(progress.solutions, "solution"),
        ));
    }
}
