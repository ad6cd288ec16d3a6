//! The three box algorithms return box-consistent bounds: the constraint cannot be refuted on the
//! canonical interval at either end. The checker supplies the cases, and shrinks a failure.

use boxshave::consistency::MOST_EVALUATIONS;
use boxshave::expr::Projector;
use boxshave::interval::{Form, FormVisitor, Lanes};
use boxshave::prelude::*;
use boxshave_testkit::Soundness;

use crate::builtin::seed;

register_contractor! {
    /// Runs a strategy on the first variable of the first constraint, and checks the result.
    name: expect_box_consistency,
    options: Expect {
        /// The position in `Form::ALL` of the arithmetic to judge in.
        form: usize = 0,
    },
    around: |options, inner, context| {
        let inner = inner.clone();
        let first = choose(move |o| (o.index == 0 && o.var == o.constraint.variables()[0]).then(|| inner.clone()));
        let constraint = context.constraints().first().cloned();
        let is_real = |c: &Constraint| c.variables().first().is_some_and(|&x| !context.model().is_integer(x));
        let constraint = constraint.filter(is_real);
        Ok(Checked { inner: context.build(&first)?, constraint, form: Form::ALL[options.form] })
    },
}

#[derive(Clone)]
struct Checked {
    inner: Box<dyn Contractor>,
    constraint: Option<Constraint>,
    form: Form,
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
                self.form.dispatch(Edges(constraint, domains.as_slice()));
            }
        });
        self.inner.contract(domains)
    }
}

struct Edges<'a>(&'a Constraint, &'a [Interval]);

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
        let form = Form::ALL.iter().position(|other| other == form).unwrap();
        Soundness::of(Expect::default().form(form).of(strategy)).seed(seed()).check().unwrap();
    }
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
    let failure = Soundness::of(expect_box_consistency(hc4())).check().unwrap_err();
    assert!(failure.to_string().contains("can be refuted"), "{failure}");
}
