//! Saving, resuming, splitting and merging searches.

mod damage;
mod format;
mod resume;
mod support;
mod units;
