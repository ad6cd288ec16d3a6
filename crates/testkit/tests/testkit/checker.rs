//! The checker catches contractors that are unsound on purpose.

use boxshave::Target;
use boxshave::expr::Step;
use boxshave::prelude::*;
use boxshave_testkit::Soundness;
use insta::assert_snapshot;

type Rule = fn(&Constraint, &mut Domains) -> Result<(), Infeasible>;

#[derive(Clone)]
struct ByRule(Constraint, Rule);

impl Contractor for ByRule {
    fn scope(&self) -> &[Var] {
        self.0.variables()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        (self.1)(&self.0, domains)
    }
}

fn by_rule(target: &Target<'_>, rule: Rule) -> Result<ByRule, BuildError> {
    Ok(ByRule(target.constraint().clone(), rule))
}

/// For a constraint `a * slot + b in range`, where the sum is the last step: a, and range - b.
fn last_sum(constraint: &Constraint) -> Option<(Interval, Interval)> {
    let Some(Step::Sum(sum)) = constraint.tape().steps().last() else { return None };
    let [term] = constraint.tape().terms(sum) else { return None };
    Some((term.coefficient(), constraint.range() - sum.offset()))
}

fn solve_linear<const IS_SOUND: bool>(
    constraint: &Constraint,
    domains: &mut Domains,
) -> Result<(), Infeasible> {
    let (Some((a, b)), [x], [_]) = (last_sum(constraint), constraint.variables(), constraint.tape().steps())
    else {
        return Ok(());
    };
    let is_nearest = !IS_SOUND && a.is_point() && b.is_point();
    domains.narrow(*x, if is_nearest { (b.lo() / a.lo()).into() } else { b / a })
}

fn solve_square<const IS_SOUND: bool>(
    constraint: &Constraint,
    domains: &mut Domains,
) -> Result<(), Infeasible> {
    let (Some((a, b)), [x], [Step::Sqr(0), _]) =
        (last_sum(constraint), constraint.variables(), constraint.tape().steps())
    else {
        return Ok(());
    };
    let root = (b / a).sqrt();
    domains.narrow(*x, if IS_SOUND { root.hull(-root) } else { root })
}

fn newton_step<const IS_SOUND: bool>(
    constraint: &Constraint,
    domains: &mut Domains,
) -> Result<(), Infeasible> {
    let &[x] = constraint.variables() else { return Ok(()) };
    let mut f = constraint.evaluator();
    f.evaluate(domains.as_slice());
    // The unsound version passes over jumps too, so that only a pole can give it away.
    let is_pole = !f.is_defined() && !f.evaluate(domains.as_slice()).is_bounded();
    if !f.is_continuous() && (IS_SOUND || !is_pole) {
        return Ok(());
    }
    let (slope, center) = (f.gradient()[0], Interval::point(domains[x].mid()));
    let value = f.evaluate_with(|_, _| center) - constraint.range();
    if value.is_empty() {
        return Ok(());
    }
    domains.narrow(x, center - value.mul_rev(slope, center - domains[x]))
}

macro_rules! with_and_without_fault {
    ($($name:ident $options:ident $rule:ident;)*) => {$(
        register_contractor! {
            /// Unsound unless mended.
            name: $name,
            options: $options {
                /// Whether the fault is left out.
                mended: bool = false,
            },
            per_constraint: |options, target| by_rule(target, if options.mended { $rule::<true> } else { $rule::<false> }),
        }
    )*};
}

with_and_without_fault! {
    faulty_rounding Rounding solve_linear;
    faulty_root Root solve_square;
    faulty_newton Pole newton_step;
}

/// The report for the first seed, once other seeds have caught the fault too.
fn caught(faulty: Strategy, mended: impl Into<Strategy>) -> String {
    Soundness::of(mended).cases(3000).check().unwrap();
    let mut reports =
        (0..10).map(|seed| Soundness::of(faulty.clone()).seed(seed).check().unwrap_err().to_string());
    let first = reports.next().unwrap();
    reports.for_each(|report| assert!(report.contains("lost a solution") && report.len() < 500, "{report}"));
    first
}

#[test]
fn rounding_to_nearest_is_caught() {
    assert_snapshot!(caught(faulty_rounding(), Rounding::default().mended(true)));
}

#[test]
fn dropping_a_branch_of_a_square_root_is_caught() {
    assert_snapshot!(caught(faulty_root(), Root::default().mended(true)));
}

#[test]
fn a_newton_step_across_a_pole_is_caught() {
    assert_snapshot!(caught(faulty_newton(), Pole::default().mended(true)));
}

fn two_roots() -> (Model, Var, Interval) {
    let mut model = Model::new();
    let x = model.var("x", ..);
    model.add(x.sqr().equals(2));
    (model, x, Interval::point(2.0).sqrt())
}

#[test]
fn every_given_solution_is_checked() {
    let (model, x, root) = two_roots();
    let positive = contractor_fn("positive", [x], move |domains| domains.narrow(x, Interval::NON_NEGATIVE));
    let check = Soundness::of(positive).on(&model, [root]);
    check.clone().check().unwrap();
    assert_snapshot!(check.on(&model, [-root]).check().unwrap_err());
}

#[test]
fn state_left_from_an_earlier_box_is_caught() {
    let (model, x, root) = two_roots();
    let mut seen = Interval::ENTIRE;
    let stale = contractor_fn("stale", [x], move |domains| {
        seen = seen.intersect(domains[x]);
        domains.narrow(x, seen)
    });
    assert_snapshot!(Soundness::of(stale).on(&model, [root]).check().unwrap_err());
}

#[test]
fn a_panic_becomes_a_failure() {
    let (model, x, root) = two_roots();
    let bounded_only = contractor_fn("bounded_only", [x], move |domains| {
        assert!(domains[x].is_bounded(), "no middle");
        Ok(())
    });
    let report = Soundness::of(bounded_only).on(&model, [root]).check().unwrap_err().to_string();
    for part in ["panicked at", "checker.rs", "no middle", "inf"] {
        assert!(report.contains(part), "{report}");
    }
}

#[test]
fn a_check_that_checks_nothing_fails() {
    let idle = contractor_fn("idle", [], |_| Ok(()));
    assert!(Soundness::of(idle).check().unwrap_err().to_string().contains("narrowed nothing"));
    let refusing: Strategy = "sbc(arith=hybrid)".parse().unwrap();
    assert!(Soundness::of(refusing).check().unwrap_err().to_string().contains("an option of vsbc only"));
}

#[test]
fn a_given_solution_must_be_one() {
    let (model, ..) = two_roots();
    let error =
        |values: &[f64]| Soundness::of(hc4()).on(&model, values.to_vec()).check().unwrap_err().to_string();
    assert_eq!(error(&[1.0, 2.0]), "solution 1: it has 2 values for 1 variables");
    assert_eq!(error(&[f64::NAN]), "solution 1: [empty] is no value in the domain of `x`");
    assert!(error(&[1.414]).contains("does not satisfy its model"));
}

#[test]
fn of_a_wide_enclosure_only_a_part_must_stay() {
    let (model, ..) = two_roots();
    Soundness::of(hc4()).on(&model, [1.41..=1.42]).check().unwrap();
}

/// Runs hc4, and leaves all but the first variable out of its scope.
#[derive(Clone)]
struct Secretive(Box<dyn Contractor>);

impl Contractor for Secretive {
    fn scope(&self) -> &[Var] {
        self.0.scope().get(..1).unwrap_or_default()
    }

    fn contract(&mut self, domains: &mut Domains) -> Result<(), Infeasible> {
        self.0.contract(domains)
    }
}

register_contractor! {
    /// Understates its scope.
    name: faulty_scope,
    around: |_, inner, context| Ok(Secretive(context.build(inner)?)),
}

#[test]
#[should_panic = "a variable outside its scope"]
fn a_scope_that_leaves_a_variable_out_is_caught() {
    Soundness::of(faulty_scope(hc4())).check().unwrap();
}

#[test]
fn reading_and_narrowing_outside_the_scope_are_told_apart() {
    let mut model = Model::new();
    let (x, y) = (model.var("x", 0..=10), model.var("y", 2..=4));
    let mistake = |strategy: Strategy| {
        let mut propagator = Propagator::builder().check_scopes(true).build(&model, &strategy).unwrap();
        propagator.propagate().unwrap();
        propagator.error().map(ToString::to_string)
    };
    let copy = move |domains: &mut Domains| domains.narrow(x, domains[y]);
    assert_eq!(mistake(contractor_fn("copy", [x, y], copy)), None);
    assert_eq!(
        mistake(contractor_fn("copy", [x], copy)).unwrap(),
        "`copy` reads a variable outside its scope"
    );
    let clamp = contractor_fn("clamp", [y], move |domains| domains.narrow(x, Interval::new(0.0, 8.0)));
    assert_eq!(mistake(clamp).unwrap(), "`clamp` narrows a variable outside its scope");
}
