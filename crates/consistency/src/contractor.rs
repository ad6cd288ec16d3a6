//! Applies a box algorithm to each variable of one constraint.

use std::sync::Arc;

use boxshave_engine::{BuildError, Contractor, Domains, Infeasible, Scope, Target};
use boxshave_expr::{Constraint, Projection, Projector, Var};
use boxshave_interval::{Form, FormVisitor, Interval, Lanes, vectorized};
use smallvec::SmallVec;

use crate::Arith;
use crate::kernel::{Fused, Lazy, Library};

/// A way to make one domain box consistent.
pub trait BoxAlgorithm: Copy + Send + 'static {
    /// The part of `domain` between the outermost quasi-zeros of `g`, or the empty interval.
    /// It may be rounded outward to the precision of `L`.
    ///
    /// Mark it `#[inline(always)]`, so that it compiles to the instructions of `L`.
    fn narrow<L: Lanes>(self, g: &mut Projection<'_, L>, domain: Interval) -> Interval;

    /// Whether a [line](Projection::is_line) is solved by one division, in place of [`narrow`](Self::narrow).
    fn skips_lines(self) -> bool {
        false
    }

    /// Its kernels, which [`Rounds`](crate::Rounds) provides.
    #[doc(hidden)]
    fn library(self, _: Form) -> Option<Arc<Library>> {
        None
    }
}

/// The contractor that runs `algorithm` on the target's variables.
///
/// # Errors
/// If the processor lacks the arithmetic, or it is [`Arith::Hybrid`].
pub fn box_contractor(
    algorithm: impl BoxAlgorithm,
    arith: Arith,
    target: &Target<'_>,
) -> Result<Box<dyn Contractor>, BuildError> {
    build(algorithm, arith, target, false)
}

/// As [`box_contractor`], for one that may be called seldom. It compiles a kernel only once it has done enough work.
///
/// # Errors
/// As [`box_contractor`].
pub fn lazy_box_contractor(
    algorithm: impl BoxAlgorithm,
    arith: Arith,
    target: &Target<'_>,
) -> Result<Box<dyn Contractor>, BuildError> {
    build(algorithm, arith, target, true)
}

fn build(
    algorithm: impl BoxAlgorithm,
    arith: Arith,
    target: &Target<'_>,
    is_lazy: bool,
) -> Result<Box<dyn Contractor>, BuildError> {
    let form = match arith {
        Arith::Scalar => Form::Scalar,
        Arith::Best | Arith::Sse2 => Form::Sse2,
        Arith::F32 => Form::F32,
        Arith::Avx2 => Form::Avx2,
        Arith::Hybrid => return Err(BuildError::new("`arith=hybrid` is an option of vsbc only")),
    };
    if !form.is_available() {
        return Err(BuildError::new("this processor has no AVX2; leave out `arith`"));
    }
    let plain = move |constraint: &Constraint, variables: &[Var]| {
        form.dispatch(Factory { algorithm, constraint, variables }).expect("the form is available")
    };
    let fused = move |constraint: &Constraint, variables: &[Var]| -> Option<Box<dyn Contractor>> {
        Some(Fused::new(&*algorithm.library(form)?, constraint, variables, plain)?.into())
    };
    let (constraint, variables) = (target.constraint(), target.variables());
    // A kernel rounds in its own way, so a snapshot must not depend on whether there is one.
    Ok(if target.is_reproducible() {
        plain(constraint, variables)
    } else if is_lazy {
        let (size, kept) =
            (constraint.tape().cost() + 4 * variables.len(), (constraint.clone(), variables.to_vec()));
        Lazy::new(plain(constraint, variables), size, move || fused(&kept.0, &kept.1)).into()
    } else {
        fused(constraint, variables).unwrap_or_else(|| plain(constraint, variables))
    })
}

/// The rough cost of a call, in interval operations.
pub(crate) fn cost(constraint: &Constraint, variables: usize) -> usize {
    constraint.tape().cost() + 100 * variables
}

struct Factory<'a, A> {
    algorithm: A,
    constraint: &'a Constraint,
    variables: &'a [Var],
}

impl<A: BoxAlgorithm> FormVisitor for Factory<'_, A> {
    type Output = Box<dyn Contractor>;

    fn visit<L: Lanes>(self) -> Self::Output {
        let constraint = self.constraint;
        let repeated = constraint.tape().repeated_variables();
        let positions = (0..).zip(constraint.variables().iter().copied());
        let targets = positions.filter(|(_, var)| self.variables.binary_search(var).is_ok());
        let (first, second) = targets.partition(|(_, var)| repeated.binary_search(var).is_ok());
        Box::new(BoxContractor::<A, L> {
            algorithm: self.algorithm,
            projector: Projector::new(constraint),
            groups: [first, second],
            scope: constraint.variables().into(),
            range: constraint.range(),
            tape_cost: constraint.tape().cost(),
            cost: cost(constraint, self.variables.len()),
        })
    }
}

#[derive(Clone)]
struct BoxContractor<A, L> {
    algorithm: A,
    projector: Projector<L>,
    /// The repeated variables, then the others, each with its position in the scope. Narrowing a
    /// repeated variable tightens the other projections, so the box is loaded again in between.
    groups: [SmallVec<[(u32, Var); 4]>; 2],
    scope: Scope,
    range: Interval,
    tape_cost: usize,
    cost: usize,
}

impl<A: BoxAlgorithm, L: Lanes> BoxContractor<A, L> {
    #[inline(always)]
    fn narrow_each(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let mut is_stale = true;
        for (index, group) in self.groups.iter().enumerate() {
            if is_stale && (!group.is_empty() || (index == 0 && self.groups[1].is_empty())) {
                let value = match (&self.groups[0][..], &self.groups[1][..]) {
                    (&[(only, _)], []) | ([], &[(only, _)]) => {
                        self.projector.load_for(only as usize, domains.as_slice())
                    }
                    _ => Some(self.projector.load(domains.as_slice())),
                };
                if let Some(value) = value {
                    domains.record_work(1, 2 * self.tape_cost);
                    if !value.overlaps(self.range) {
                        return Err(Infeasible);
                    }
                    if value.is_subset(self.range) && self.projector.is_defined() {
                        return Ok(());
                    }
                }
                is_stale = false;
            }
            for &(position, var) in group {
                if self.projector.is_consistent(position as usize) {
                    continue;
                }
                let mut g = self.projector.project(position as usize);
                let narrowed = if g.is_line() && self.algorithm.skips_lines() {
                    let (at_zero, slope) = g.value_and_slope(L::splat(Interval::ZERO));
                    (-at_zero / slope).lane(0)
                } else {
                    self.algorithm.narrow(&mut g, domains[var])
                };
                domains.record_work(g.evaluations(), g.evaluations() as usize * (2 * g.cost() + 4));
                if !domains[var].is_subset(narrowed) {
                    is_stale = true;
                    domains.narrow(var, narrowed)?;
                }
                if domains.should_stop() {
                    return Ok(());
                }
            }
        }
        Ok(())
    }
}

impl<A: BoxAlgorithm, L: Lanes> Contractor for BoxContractor<A, L> {
    fn scope(&self) -> &[Var] {
        &self.scope
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        match L::FORM {
            Form::Avx2 | Form::Scalar => vectorized!(self.narrow_each(domains)),
            _ => self.narrow_each(domains),
        }
    }

    fn is_idempotent(&self) -> bool {
        self.groups[0].len() <= 1
    }

    fn cost(&self) -> usize {
        self.cost
    }
}
