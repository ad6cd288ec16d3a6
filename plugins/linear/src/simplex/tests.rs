//! The simplex against the enumeration of every vertex.

use boxshave_interval::{Simd, SimdVisitor, with_best_simd};
use fastrand::Rng;

use super::{Simplex, Verdict};

const TOLERANCE: f64 = 1e-4;

/// The product of the entries and the point lies within the bounds.
type Slab = (Vec<f64>, [f64; 2]);

fn product(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

fn holds(slabs: &[Slab], point: &[f64]) -> bool {
    slabs
        .iter()
        .all(|(entries, [lo, hi])| (lo - TOLERANCE..=hi + TOLERANCE).contains(&product(entries, point)))
}

/// The one point where the planes meet. Each is its entries and then its right-hand side.
fn meeting_point(mut planes: Vec<Vec<f64>>) -> Option<Vec<f64>> {
    let size = planes.len();
    for column in 0..size {
        let best =
            (column..size).max_by(|&a, &b| planes[a][column].abs().total_cmp(&planes[b][column].abs()))?;
        planes.swap(column, best);
        let pivot = planes[column][column];
        if pivot.abs() <= 1e-9 {
            return None;
        }
        let unit: Vec<f64> = planes[column].iter().map(|entry| entry / pivot).collect();
        for plane in &mut planes {
            let factor = plane[column];
            plane.iter_mut().zip(&unit).for_each(|(entry, unit)| *entry -= factor * unit);
        }
        planes[column] = unit;
    }
    Some(planes.iter().map(|plane| plane[size]).collect())
}

fn vertices(slabs: &[Slab], columns: usize) -> Vec<Vec<f64>> {
    let planes: Vec<Vec<f64>> = slabs
        .iter()
        .flat_map(|(entries, bounds)| bounds.map(|bound| [entries, &[bound][..]].concat()))
        .collect();
    let subsets = (0_u32..1 << planes.len()).filter(|subset| subset.count_ones() as usize == columns);
    let chosen =
        |subset: u32| (0..planes.len()).filter(|i| subset >> i & 1 == 1).map(|i| planes[i].clone()).collect();
    subsets.filter_map(|subset| meeting_point(chosen(subset))).filter(|point| holds(slabs, point)).collect()
}

/// The columns' own slabs, then the rows. Quarters make ties, zeros, equations and parallel rows common.
fn program(rng: &mut Rng, columns: usize) -> Vec<Slab> {
    let unit = |column| ((0..columns).map(|other| f64::from(other == column)).collect(), [-1.0, 1.0]);
    let mut slabs: Vec<Slab> = (0..columns).map(unit).collect();
    for _ in 0..rng.usize(1..=3) {
        let mut quarters = |range| f64::from(rng.i32(range)) / 4.0;
        let (lo, width) = (quarters(-4..=2), quarters(0..=4));
        slabs.push(((0..columns).map(|_| quarters(-4..=4)).collect(), [lo, lo + width]));
    }
    slabs
}

/// The least of `objective` that the rows, added up with these multipliers, allow on the columns' bounds.
fn dual_bound(
    slabs: &[Slab],
    mut objective: Vec<f64>,
    multipliers: impl Iterator<Item = (usize, f64)>,
) -> f64 {
    let least = |weight: f64, [lo, hi]: [f64; 2]| (weight * lo).min(weight * hi);
    let mut bound = 0.0;
    for (row, multiplier) in multipliers {
        let (entries, bounds) = &slabs[objective.len() + row];
        objective.iter_mut().zip(entries).for_each(|(cost, entry)| *cost -= multiplier * entry);
        bound += least(multiplier, *bounds);
    }
    bound + objective.iter().zip(slabs).map(|(&cost, slab)| least(cost, slab.1)).sum::<f64>()
}

#[test]
fn each_warm_started_program_agrees_with_the_vertices_and_its_multipliers_prove_it() {
    with_best_simd(Programs);
}

struct Programs;

impl SimdVisitor for Programs {
    type Output = ();

    fn visit<S: Simd>(self) {
        let (mut simplex, mut optimal, mut infeasible) = (Simplex::default(), 0, 0);
        for seed in 0..400 {
            let rng = &mut Rng::with_seed(seed);
            let columns = rng.usize(1..=4);
            let mut slabs = program(rng, columns);
            // Unused columns lead to the code for each width.
            simplex.clear(columns + rng.usize(..52));
            for (entries, bounds) in &slabs[columns..] {
                simplex.add_row(*bounds).as_flattened_mut()[..columns].copy_from_slice(entries);
            }
            for _ in 0..6 {
                let (column, sign) = (rng.usize(..columns), if rng.bool() { 1.0 } else { -1.0 });
                let least =
                    vertices(&slabs, columns).iter().map(|vertex| sign * vertex[column]).reduce(f64::min);
                let verdict = simplex.minimise::<S>(column, sign);
                let mut objective = vec![0.0; columns];
                let Some(least) = least else {
                    assert!(matches!(verdict, Verdict::Infeasible(_)), "seed {seed}: {verdict:?}");
                    let proves = |side: f64| {
                        let multipliers =
                            simplex.multipliers(verdict).map(|(row, weight)| (row, side * weight));
                        dual_bound(&slabs, objective.clone(), multipliers) > TOLERANCE
                    };
                    assert!(proves(1.0) || proves(-1.0), "seed {seed}: the multipliers prove nothing");
                    infeasible += 1;
                    break;
                };
                assert_eq!(verdict, Verdict::Optimal, "seed {seed}");
                let point: Vec<f64> = (0..columns).map(|column| simplex.value(column)).collect();
                assert!(holds(&slabs, &point), "seed {seed}: {point:?} is infeasible");
                objective[column] = sign;
                for found in
                    [sign * point[column], dual_bound(&slabs, objective, simplex.multipliers(verdict))]
                {
                    assert!((found - least).abs() < TOLERANCE, "seed {seed}: {found} is not {least}");
                }
                optimal += 1;
                if rng.bool() {
                    let [lo, hi] = slabs[column].1;
                    slabs[column].1 =
                        if rng.bool() { [lo, lo.max(hi - 0.5)] } else { [hi.min(lo + 0.5), hi] };
                    simplex.restrict(column, slabs[column].1);
                }
            }
        }
        assert!(optimal > 500 && infeasible > 50, "{optimal} optimal and {infeasible} infeasible");
    }
}
