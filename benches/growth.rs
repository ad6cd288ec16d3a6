//! Tables of how time and memory grow with the size of a model.

use cpu_time::ProcessTime;
use peak_alloc::PeakAlloc;

use crate::support::{Fallible, print_head};

#[global_allocator]
static HEAP: PeakAlloc = PeakAlloc;

pub fn print_growth_head() {
    print_head(&["Model", "Seconds", "At 10 times", "Ratio", "Heap, MB", "At 10 times", "Ratio"]);
}

/// Prints the least time, and the peak of the heap, of `work` on a model and on one ten times as large.
pub fn print_growth(
    name: &str,
    texts: &[String; 2],
    repeats: u32,
    work: impl Fn(&str) -> Fallible,
) -> Fallible {
    let (mut seconds, mut megabytes) = ([f64::INFINITY; 2], [0.0; 2]);
    for size in (0..repeats).flat_map(|_| 0..2) {
        HEAP.reset_peak_usage();
        let (start, held) = (ProcessTime::now(), HEAP.current_usage());
        work(&texts[size])?;
        seconds[size] = start.elapsed().as_secs_f64().min(seconds[size]);
        megabytes[size] = (HEAP.peak_usage() - held) as f64 / 1e6;
    }
    let cells = |[a, b]: [f64; 2], digits: usize| format!("{a:.digits$} | {b:.digits$} | {:.1}", b / a);
    println!("| {name} | {} | {} |", cells(seconds, 3), cells(megabytes, 1));
    Ok(())
}
