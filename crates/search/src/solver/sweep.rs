//! Many searches with one solver.

use boxshave_expr::Var;
use boxshave_interval::Interval;

use super::Solver;
use crate::{Outcome, SolveError};

impl Solver<'_> {
    /// Replaces a variable's domain, or the value of a [parameter](boxshave_engine::Model::parameter), for the
    /// searches to come. A bad value makes the next search fail.
    ///
    /// ```
    /// # use boxshave_engine::Model;
    /// # use boxshave_search::Solver;
    /// let mut model = Model::new();
    /// let (side, area) = (model.var("side", 0..), model.parameter("area", 1.0));
    /// model.add(side.sqr().equals(area));
    ///
    /// let mut solver = Solver::new(&model);
    /// for length in [2.0, 3.0, 4.0] {
    ///     let outcome = solver.set(area, length * length).search()?;
    ///     assert!(outcome.boxes()[0][side].contains(length));
    /// }
    /// # Ok::<(), boxshave_search::SolveError>(())
    /// ```
    pub fn set(&mut self, var: Var, domain: impl Into<Interval>) -> &mut Self {
        if let Err(error) = self.try_set(var, domain.into()) {
            self.bad_domain.get_or_insert(error);
        }
        self
    }

    /// Sets every domain, in declaration order, such as to a box of an earlier outcome.
    pub fn within(&mut self, bounds: &[Interval]) -> &mut Self {
        let (given, vars) = (bounds.len(), self.model.vars());
        if given != vars.len() {
            let message = format!("the box has {given} intervals, but the model {} variables", vars.len());
            self.bad_domain.get_or_insert(SolveError::Setting(message));
            return self;
        }
        vars.zip(bounds).fold(self, |solver, (var, &domain)| solver.set(var, domain))
    }

    /// As [`solve`](Self::solve), but keeps the solver and the strategy that it has built. Each search
    /// starts afresh, with the whole of every limit.
    ///
    /// # Errors
    /// As [`solve`](Self::solve), or if a bad domain was [set](Self::set).
    pub fn search(&mut self) -> Result<Outcome, SolveError> {
        self.solve_with(|solver, clock| {
            let built = solver.built.take().map_or_else(|| solver.build(Some(clock)), Ok)?;
            Ok(solver.built.insert(built).clone())
        })
    }

    fn try_set(&mut self, var: Var, domain: Interval) -> Result<(), SolveError> {
        if self.resumption.from.is_some() {
            return Err(SolveError::Setting(
                "a resumed search keeps the domains that it began with".to_owned(),
            ));
        }
        let before = self.model.vars().nth(var.index()).map(|var| self.model.domain(var));
        self.model.to_mut().set_domain(var, domain)?;
        // Plugins choose what to do by which variables are unknown, and which unbounded.
        let sort = |x: Interval| (x.is_point(), x.is_bounded());
        if before.map(sort) != Some(sort(domain)) {
            self.built = None;
        }
        Ok(())
    }
}
