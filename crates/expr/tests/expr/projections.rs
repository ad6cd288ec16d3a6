//! Unary projections, in every arithmetic.

use boxshave_expr::{Expr, Projector};
use boxshave_interval::{Form, FormVisitor, Interval, Lanes};

use crate::random::{Sample, enclosure, is_thin, samples};
use crate::{iv, vars};

struct AgainstDirectEvaluation;

impl FormVisitor for AgainstDirectEvaluation {
    type Output = ();

    fn visit<L: Lanes>(self) {
        let (mut compared, mut tight) = (0, 0);
        for Sample { expr, points: [p, far], .. } in samples(5, 5000) {
            let constraint = expr.within(iv(1, 1));
            let mut projector = Projector::<L>::new(&constraint);
            projector.load(&p.map(Interval::point));
            for (position, var) in constraint.variables().iter().enumerate() {
                let mut q = p;
                q[var.index()] = far[var.index()];
                let (Some(at_p), Some(at_q)) = (enclosure(&expr, p), enclosure(&expr, q)) else { continue };
                let (from, to) = (Interval::point(p[var.index()]), Interval::point(q[var.index()]));
                let context = || format!("{expr:?} from {p:?} to {q:?} in {}", std::any::type_name::<L>());
                let mut g = projector.project(position);

                let values = g.value(L::pack(to, from));
                assert!(values.lane(0).overlaps(at_q - 1.0), "{}", context());
                assert!(L::COUNT == 1 || values.lane(1).overlaps(at_p - 1.0), "{}", context());

                let (value, slope) = g.value_and_slope(L::pack(from.hull(to), Interval::ENTIRE));
                g.value(L::splat(from.hull(to)));
                for slope in [slope.lane(0), g.slope().lane(L::COUNT - 1)] {
                    assert!((slope * (to - from)).overlaps(at_q - at_p), "{}: {slope:?}", context());
                }
                assert!(
                    value.lane(0).overlaps(at_p - 1.0) && value.lane(0).overlaps(at_q - 1.0),
                    "{}",
                    context()
                );
                compared += usize::from(is_thin(at_q));
                tight += usize::from(values.lane(0).width() < 1e-3 * at_q.mag().max(1.0));
            }
        }
        assert!(compared > 5000 && tight > compared * 95 / 100, "{tight} of {compared}");
    }
}

#[test]
fn values_and_slopes_agree_with_direct_evaluation() {
    for form in Form::ALL {
        form.dispatch(AgainstDirectEvaluation);
    }
}

struct AcrossAPole;

impl FormVisitor for AcrossAPole {
    type Output = ();

    fn visit<L: Lanes>(self) {
        let [x, ..] = vars();
        let mut projector = Projector::<L>::new(&(1 / x).equals(1));
        projector.load(&[iv(-4, 4)]);
        let slopes = projector.project(0).value_and_slope(L::pack(iv(-1, 1), iv(1, 2))).1;
        assert_eq!(slopes.lane(0), Interval::ENTIRE);
        assert!(L::COUNT == 1 || slopes.lane(1) == iv(-1, -0.25));
    }
}

#[test]
fn only_the_lane_with_a_pole_loses_its_slope() {
    for form in Form::ALL {
        form.dispatch(AcrossAPole);
    }
}

#[test]
fn the_other_variables_are_held_at_their_loaded_domains() {
    let [x, y, _] = vars();
    let mut projector = Projector::<Interval>::new(&(x * y + y).at_most(1));
    for (y, expected) in [(iv(1, 2), iv(3, f64::INFINITY)), (iv(-2, -1), iv(-9, f64::INFINITY))] {
        projector.load(&[iv(0, 9), y]);
        assert_eq!(projector.project(0).value(iv(3, 3)), expected);
    }
}

#[test]
fn a_projection_costs_only_what_depends_on_its_variable() {
    let [x, y, _] = vars();
    let rest: Expr = (1..100).map(|k| (k * y).sin()).sum();
    let mut projector = Projector::<Interval>::new(&(x.sqr() + rest).equals(0));
    projector.load(&[iv(0, 1); 2]);
    assert_eq!(projector.project(0).cost(), 2);
    assert!(projector.project(1).cost() > 200);
}

#[test]
fn a_load_does_not_depend_on_the_loads_before_it() {
    for Sample { expr, bounds, points: [p, _], .. } in samples(6, 500) {
        let constraint = expr.at_most(1);
        let (mut used, mut bounds) = (Projector::<Interval>::new(&constraint), bounds);
        used.load(&bounds);
        for (position, var) in constraint.variables().iter().enumerate() {
            let x = std::mem::replace(&mut bounds[var.index()], p[var.index()].into());
            let mut fresh = Projector::<Interval>::new(&constraint);
            let value = fresh.load(&bounds);
            let expected = fresh.project(position).value_and_slope(x);
            if position % 2 == 0 {
                used.load_for(position, &bounds);
                assert_eq!(used.project(position).value_and_slope(x), expected, "{expr:?}");
            }
            assert_eq!(used.load(&bounds), value, "{expr:?}");
            assert_eq!(value, constraint.evaluator().evaluate(&bounds), "{expr:?}");
            assert_eq!(used.project(position).value_and_slope(x), expected, "{expr:?}");
        }
    }
}
