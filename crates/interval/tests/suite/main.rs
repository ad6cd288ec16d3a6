//! Conformance and property tests. `BOXSHAVE_TEST_EFFORT=100` draws a hundred times as many cases.

mod decimal;
mod enclosure;
mod forms;
mod itf1788;
mod oracle;
mod random;
mod reverse;
mod sets;
