//! The steps of shaving, in every arithmetic.

use boxshave_consistency::{Slicer, join, newton_step_from_below, peel};
use boxshave_interval::{Form, FormVisitor, Interval, Lanes};

const INFINITY: f64 = f64::INFINITY;

fn iv(lo: impl Into<f64>, hi: impl Into<f64>) -> Interval {
    Interval::new(lo.into(), hi.into())
}

fn lanes<L: Lanes>(lo: impl Into<f64>, hi: impl Into<f64>) -> L {
    L::splat(iv(lo, hi))
}

macro_rules! in_every_form {
    ($(fn $name:ident<$L:ident>() $body:block)*) => {$(
        #[test]
        fn $name() {
            struct Check;
            impl FormVisitor for Check {
                type Output = ();
                fn visit<$L: Lanes>(self) $body
            }
            for form in Form::ALL {
                form.dispatch(Check);
            }
        }
    )*};
}

in_every_form! {
    fn an_edge_is_one_float_wide<L>() {
        for lo in [-INFINITY, -1.0, -0.0, 0.0, 1.0] {
            let (edge, remainder) = peel(lanes::<L>(lo, 2));
            assert_eq!([edge.lane(1), remainder.lane(1)], [iv(lo, L::next_up(lo)), iv(L::next_up(lo), 2)]);
        }
        assert_eq!(peel(lanes::<L>(1, 1)).0.lane(0), iv(1, 1));
        assert!(peel(L::splat(Interval::EMPTY)).0.lane(0).is_empty());
        let last = lanes::<L>(f64::MAX, INFINITY);
        assert_eq!([peel(last).0.lane(0), Slicer::new(0.0).slice(last).lane(0)], [last.lane(0); 2]);
    }

    fn the_first_slice_is_a_half<L>() {
        let cases = [(iv(-2, 4), 1), (Interval::ENTIRE, 0), (iv(4, INFINITY), 16), (iv(-INFINITY, -4), -16)];
        for (x, middle) in cases {
            assert_eq!(Slicer::new(0.0).slice(L::splat(x)).lane(1), iv(x.lo(), middle));
        }
        assert!(Slicer::new(0.0).slice(lanes::<L>(1e30, INFINITY)).lane(0).is_bounded());
    }

    fn joining_keeps_what_lies_between_the_slices<L>() {
        let nothing = [L::splat(Interval::EMPTY); 2];
        assert_eq!(join([lanes(0, 1), lanes(3, 4)], nothing).lane(0), iv(1, 3));
        assert!(join([lanes(0, 2), lanes(2, 4)], nothing).lane(0).is_empty());
        assert_eq!(join([lanes(0, 2), lanes(2, 4)], [lanes(1, 1.5), nothing[1]]).lane(0), iv(1, 1.5));
    }

    fn newton_follows_only_the_slopes_toward_zero<L>() {
        let step = |value, slope| {
            newton_step_from_below::<L>(lanes(0, 8), lanes(0, 0), L::splat(value), L::splat(slope)).lane(0)
        };
        assert_eq!(step(iv(2, 4), iv(-2, -1)), iv(1, 4));
        assert_eq!(step(iv(-4, -2), iv(-100, 2)), iv(1, 8));
        assert!(step(iv(2, 4), iv(0, 1)).is_empty());
        assert_eq!(step(iv(2, 4), Interval::ENTIRE), iv(0, 8));
        assert_eq!(step(iv(0, 4), iv(0, 0)), iv(0, 8));
        assert_eq!(step(Interval::EMPTY, iv(1, 1)), iv(0, 8));
    }

    fn a_side_is_left_once_little_can_be_gained<L>() {
        let goes_on = |thinnest, slope| {
            let mut slicer = Slicer::<L>::new(thinnest);
            slicer.adapt(lanes(0, 50), lanes(20, 50), L::splat(slope));
            slicer.should_shave(lanes(20, 100), lanes::<L>(1, 1).excludes_zero())
        };
        assert!(!goes_on(0.05, iv(1, 1.0625)));
        assert!(goes_on(0.05, iv(1, 2)) && goes_on(0.05, iv(-1, 1)) && goes_on(0.0, iv(1, 1)));
    }

    fn a_mirrored_pair_holds_the_domain_twice<L>() {
        let x = L::pack(iv(1, 2), iv(-2, -1));
        assert_eq!([0, 1].map(|lane| x.negate_second().lane(lane)), [iv(1, 2); 2]);
        assert_eq!([0, 1].map(|lane| x.exchange().lane(lane)), [x.lane(1), x.lane(0)]);
    }
}
