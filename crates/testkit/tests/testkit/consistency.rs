//! The three box algorithms return box-consistent bounds: the constraint cannot be refuted on the
//! canonical interval at either end. The checker supplies the cases, and shrinks a failure.
//!
//! A kernel adds terms in its own order and stops a few floats early, so it is allowed its rounding errors.

use boxshave::consistency::MOST_EVALUATIONS;
use boxshave::expr::{Evaluator, Projector};
use boxshave::interval::{Form, FormVisitor, Lanes};
use boxshave::prelude::*;
use boxshave_testkit::Soundness;

use crate::builtin::seed;
use crate::kernel::has_kernels;

register_contractor! {
    /// Runs a strategy on the first variable of the first constraint, and checks the result.
    name: expect_box_consistency,
    options: Expect {
        /// The position in `Form::ALL` of the arithmetic to judge in. Past its end, rounding errors are allowed.
        form: usize = 0,
    },
    around: |options, inner, context| {
        let inner = inner.clone();
        let first = choose(move |o| (o.index == 0 && o.var == o.constraint.variables()[0]).then(|| inner.clone()));
        let constraint = context.constraints().first().cloned();
        let is_real = |c: &Constraint| c.variables().first().is_some_and(|&x| !context.model().is_integer(x));
        let constraint = constraint.filter(is_real);
        Ok(Checked { inner: context.build(&first)?, constraint, form: Form::ALL.get(options.form).copied() })
    },
}

#[derive(Clone)]
struct Checked {
    inner: Box<dyn Contractor>,
    constraint: Option<Constraint>,
    form: Option<Form>,
}

impl Contractor for Checked {
    fn scope(&self) -> &[Var] {
        self.inner.scope()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        let start = domains.evaluations();
        domains.probe(|domains| {
            // An algorithm that reaches its limit of evaluations promises nothing.
            let has_finished = self.inner.contract(domains).is_ok()
                && !domains.should_stop()
                && domains.evaluations() - start < MOST_EVALUATIONS;
            if let Some(constraint) = self.constraint.as_ref().filter(|_| has_finished) {
                let edges = Edges(constraint, domains.as_slice());
                match self.form {
                    Some(form) => _ = form.dispatch(edges),
                    None => edges.assert_nearly_consistent(),
                }
            }
        });
        self.inner.contract(domains)
    }
}

struct Edges<'a>(&'a Constraint, &'a [Interval]);

impl Edges<'_> {
    fn assert_nearly_consistent(self) {
        let Self(constraint, bounds) = self;
        let blurred =
            |x: Interval| x * Interval::new(1.0 - 1e-14, 1.0 + 1e-14) + Interval::new(-1e-290, 1e-290);
        let (first, mut f) = (constraint.variables()[0].index(), Evaluator::new(constraint.tape().clone()));
        let x = bounds[first];
        for edge in [Interval::new(x.lo(), x.lo().next_up()), Interval::new(x.hi().next_down(), x.hi())] {
            let mut near: Vec<Interval> = bounds.iter().copied().map(blurred).collect();
            near[first] = blurred(edge);
            let value = f.evaluate(&near) - constraint.range();
            let ends = f.values().iter().flat_map(|it| [it.lo().abs(), it.hi().abs()]);
            let error = 1e-12 * ends.filter(|end| end.is_finite()).fold(0.0, f64::max);
            assert!(value.mig() <= error, "{edge:?}, an end of {x:?}, is refuted by {value:?}");
        }
    }
}

impl FormVisitor for Edges<'_> {
    type Output = ();

    fn visit<L: Lanes>(self) {
        let Self(constraint, bounds) = self;
        let x = bounds[constraint.variables()[0].index()];
        let mut projector = Projector::<L>::new(constraint);
        projector.load(bounds);
        for edge in [Interval::new(x.lo(), L::next_up(x.lo())), Interval::new(L::next_down(x.hi()), x.hi())] {
            assert!(projector.project(0).may_vanish(edge), "{edge:?}, an end of {x:?}, can be refuted");
        }
    }
}

fn check(name: &str, arithmetics: &[(&str, Form)]) {
    for (arith, form) in arithmetics.iter().filter(|(_, form)| form.is_available()) {
        let strategy: Strategy = format!("{name}(arith={arith})").parse().unwrap();
        let may_be_kernel = name != "bc3revise" && matches!(form, Form::Sse2 | Form::Avx2) && has_kernels();
        let form = Form::ALL.iter().position(|other| other == form).unwrap();
        let exact = Expect::default().form(form).of(strategy.clone());
        Soundness::of(if may_be_kernel { nearly_consistent(strategy) } else { exact })
            .seed(seed())
            .check()
            .unwrap();
    }
}

pub fn nearly_consistent(strategy: Strategy) -> Strategy {
    Expect::default().form(Form::ALL.len()).of(strategy)
}

const ARITHMETICS: [(&str, Form); 4] =
    [("scalar", Form::Scalar), ("sse2", Form::Sse2), ("f32", Form::F32), ("avx2", Form::Avx2)];

#[test]
fn bc3revise() {
    check("bc3revise", &ARITHMETICS);
}

#[test]
fn sbc() {
    check("sbc", &ARITHMETICS);
}

#[test]
fn vsbc() {
    check("vsbc", &ARITHMETICS[2..]);
}

#[test]
fn hc4_is_not_box_consistent() {
    for strategy in [expect_box_consistency(hc4()), nearly_consistent(hc4())] {
        let failure = Soundness::of(strategy).check().unwrap_err();
        assert!(failure.to_string().contains("refuted"), "{failure}");
    }
}
