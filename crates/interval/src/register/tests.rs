//! The portable pair, which no [`Form`](crate::Form) hands out on x86-64, against `Interval`.

use super::Portable;
use crate::lanes::Packed;
use crate::{Interval, Lanes};

fn results<L: Lanes>(x: L, y: L) -> Vec<L> {
    let factor = L::splat(Interval::new(0.1, 3.0));
    let mut results =
        vec![-x, x + y, x - y, x * y, x / y, x.intersect(y), x.hull(y), x.add_scaled(y, factor)];
    results.extend([x.sqr(), x.sqrt(), x.powi(0), x.powi(5), x.powi(-6)]);
    results.extend([x.exp(), x.ln(), x.sin(), x.cos(), x.sinh(), x.cosh()]);
    results
}

#[test]
fn the_portable_pair_agrees_with_one_interval() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut bound = || {
        let any = f64::from_bits(rng.u64(..f64::MAX.to_bits()));
        let choices = [0.0, 5e-324, 1.0, f64::MAX, f64::INFINITY, any, rng.f64(), 9.0 * rng.f64()];
        choices[rng.usize(..choices.len())] * if rng.bool() { 1.0 } else { -1.0 }
    };
    for _ in 0..20_000 {
        let [a, b, c, d] =
            [(); 4].map(|()| (bound(), bound())).map(|(p, q)| Interval::new(p.min(q), p.max(q)));
        let pairs = results::<Packed<Portable<4>>>(Lanes::pack(a, b), Lanes::pack(c, d));
        for ((pair, first), second) in pairs.into_iter().zip(results(a, c)).zip(results(b, d)) {
            assert_eq!([pair.lane(0), pair.lane(1)], [first, second], "{a:?} {b:?} {c:?} {d:?}");
            assert_eq!(pair.zero_mask(), first.zero_mask() | second.zero_mask() << 1);
            assert_eq!(pair.empty_mask(), first.empty_mask() | second.empty_mask() << 1);
        }
    }
}
