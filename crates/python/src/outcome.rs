//! Outcomes, in the forms that `boxshave.Result` needs.

use boxshave::{Interval, Outcome};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

#[pyclass(name = "Outcome", module = "boxshave._native", frozen)]
pub struct PyOutcome(pub Outcome);

type Bounds = (f64, f64);

fn pair(x: Interval) -> Bounds {
    (x.lo(), x.hi())
}

#[pymethods]
impl PyOutcome {
    /// Reads the command line's JSON, which is also how an outcome is pickled.
    #[new]
    fn new(json: &str) -> PyResult<Self> {
        serde_json::from_str(json).map(Self).map_err(|error| PyValueError::new_err(error.to_string()))
    }

    fn __getnewargs__(&self) -> PyResult<(String,)> {
        Ok((self.json()?,))
    }

    fn json(&self) -> PyResult<String> {
        serde_json::to_string(&self.0).map_err(|error| PyValueError::new_err(error.to_string()))
    }

    fn report(&self, shows_all: bool) -> String {
        boxshave::cli::report(&self.0, shows_all)
    }

    fn verdict(&self) -> String {
        self.0.verdict()
    }

    fn status(&self) -> String {
        self.0.status().to_string()
    }

    fn variables(&self) -> &[String] {
        self.0.variables()
    }

    /// Every bound of every box, as doubles.
    fn bounds(&self) -> Vec<u8> {
        let intervals = self.0.boxes().iter().flat_map(|it| it.bounds());
        intervals.flat_map(|x| [x.lo(), x.hi()]).flat_map(f64::to_ne_bytes).collect()
    }

    /// For each box, its kind, its reason, and whether it surely holds a solution.
    fn labels(&self) -> Vec<(String, Option<String>, bool)> {
        let boxes = self.0.boxes().iter();
        boxes
            .map(|it| (it.kind().to_string(), it.reason().map(|it| it.to_string()), it.has_solution()))
            .collect()
    }

    /// For each piece, its bounds, its volume, and whether it surely holds a solution.
    fn pieces(&self) -> Vec<(Vec<Bounds>, Bounds, bool)> {
        let pieces = self.0.pieces().into_iter();
        pieces
            .map(|it| (it.bounds().iter().copied().map(pair).collect(), pair(it.volume()), it.has_solution()))
            .collect()
    }

    fn warnings(&self) -> Vec<String> {
        let notes = self.0.stats().notes.iter().filter_map(|note| note.strip_prefix("warning: "));
        notes.map(str::to_owned).chain(self.0.checkpoint_error().map(ToString::to_string)).collect()
    }
}
