//! Random systems whose roots are all known.
//!
//! Set `BOXSHAVE_TEST_SEED` to run other cases than the usual ones.

use boxshave_engine::{Infeasible, Model, Strategy, contractor_fn};
use boxshave_expr::{Constraint, Expr};
use boxshave_interval::Interval;
use boxshave_search::{Kind, Outcome, Solution, Solver, Status};
use fastrand::Rng;

use crate::support::strategy;

const CASES: u64 = 360;
/// Where a domain is split, as a share of its width.
const SPLIT: f64 = 0.4637;
/// A simple root must be proved if other roots and the edge of the feasible set are this far away.
const CLEARANCE: f64 = 1e-4;

/// The invertible change of variables `v[to] += factor * v[from]^power`.
struct Shear {
    to: usize,
    from: usize,
    factor: f64,
    power: i32,
}

/// A root of the equations, which a domain or an inequality may rule out.
#[derive(Debug)]
struct Root {
    at: Vec<Interval>,
    is_regular: bool,
    /// Encloses how far it is inside the feasible set.
    depth: Interval,
}

fn pick<T: Copy>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())]
}

/// A polynomial in `u` that vanishes at 0, and its roots, each with whether it is simple and apart.
fn polynomial(rng: &mut Rng, u: &Expr, may_be_hard: bool) -> (Expr, Vec<(Interval, bool)>) {
    let mut thirds = [-5, -3, -2, -1, 1, 2, 3, 4];
    rng.shuffle(&mut thirds);
    let thirds = [&[0], &thirds[..rng.usize(..3)]].concat();
    let (mut factors, mut roots) = (Vec::new(), Vec::new());
    for third in thirds {
        let (factor, root) = (3 * u - third, Interval::from(third) / 3.0);
        match rng.u8(..6) {
            0 if may_be_hard => {
                factors.push(factor.powi(rng.i32(2..=3)));
                roots.push((root, false));
            }
            1 | 2 if may_be_hard => {
                let gap = 0.5_f64.powi(rng.i32(6..=36));
                factors.extend([&factor - gap, factor]);
                roots.extend([root, root + Interval::point(gap) / 3.0].map(|at| (at, gap > 3.0 * CLEARANCE)));
            }
            _ => {
                factors.push(factor);
                roots.push((root, true));
            }
        }
    }
    (factors.into_iter().product(), roots)
}

/// A coordinate on the first split plane, on a second, on the edge, or anywhere.
fn coordinate(rng: &mut Rng, domain: Interval) -> f64 {
    let (lo, hi) = (domain.lo(), domain.hi());
    let split = |lo: f64, hi: f64| lo * (1.0 - SPLIT) + hi * SPLIT;
    let (first, anywhere) = (split(lo, hi), lo + rng.f64() * (hi - lo));
    pick(rng, &[first, first, first, split(lo, first), split(first, hi), lo, hi, 0.0, anywhere])
}

/// One polynomial in each of some sheared coordinates, so the roots are a sheared grid.
fn planted(rng: &mut Rng) -> (Model, Vec<Root>) {
    let size = pick(rng, &[1, 2, 2, 2, 3]);
    let domains: Vec<Interval> = (0..size).map(|_| (-rng.i32(1..=4)..=rng.i32(1..=4)).into()).collect();
    let origin: Vec<f64> = domains.iter().map(|&domain| coordinate(rng, domain)).collect();
    let mut model = Model::new();
    let vars: Vec<_> = (0..size).map(|i| model.var(format!("x{i}"), domains[i])).collect();

    let mut shears = Vec::new();
    let mut sheared: Vec<Expr> = vars.iter().zip(&origin).map(|(var, &at)| var - at).collect();
    for _ in 0..if size == 1 { 0 } else { rng.usize(..=size) } {
        let to = rng.usize(..size);
        let (from, factor) = ((to + rng.usize(1..size)) % size, pick(rng, &[-1.0, -0.5, 0.25, 1.0]));
        let power = if shears.is_empty() { rng.i32(1..=2) } else { 1 };
        sheared[to] = &sheared[to] + factor * sheared[from].powi(power);
        shears.push(Shear { to, from, factor, power });
    }

    let mut grid = vec![(Vec::new(), true)];
    let mut previous = Expr::from(0);
    for (axis, u) in sheared.iter().enumerate() {
        let (polynomial, roots) = polynomial(rng, u, axis == 0);
        model.add((&polynomial + pick(rng, &[0.0, 0.5, -1.0]) * previous).equals(0));
        previous = polynomial;
        let extended = |(at, is_regular): &(Vec<Interval>, bool), &(root, is_simple): &(Interval, bool)| {
            ([at, &[root][..]].concat(), *is_regular && is_simple)
        };
        grid = grid.iter().flat_map(|point| roots.iter().map(move |root| extended(point, root))).collect();
    }

    // The inequality may pass through a root, or within a hair of one.
    let limit = rng.bool().then(|| origin[0] + pick(rng, &[0.0, 1e-12, -1e-12, 0.5, -0.5]));
    limit.into_iter().for_each(|limit| model.add(vars[0].at_most(limit)));
    let root = |(mut at, is_regular): (Vec<Interval>, bool)| {
        for shear in shears.iter().rev() {
            at[shear.to] = at[shear.to] - shear.factor * at[shear.from].powi(shear.power);
        }
        at.iter_mut().zip(&origin).for_each(|(x, &origin)| *x = *x + origin);
        let depths = at.iter().zip(&domains).flat_map(|(&x, domain)| [x - domain.lo(), domain.hi() - x]);
        let depth = depths.chain(limit.map(|limit| limit - at[0])).reduce(Interval::min).unwrap();
        Root { at, is_regular, depth }
    };
    (model, grid.into_iter().map(root).collect())
}

/// Never narrows a box, so that the split planes fall exactly where the roots were put.
fn refuting(model: &Model) -> Strategy {
    let tested = |constraint: &Constraint| (constraint.evaluator(), constraint.range());
    let mut tests: Vec<_> = model.constraints().iter().map(tested).collect();
    contractor_fn("refute", model.vars(), move |domains| {
        let may_hold = tests.iter_mut().all(|(f, range)| f.evaluate(domains.as_slice()).overlaps(*range));
        may_hold.then_some(()).ok_or(Infeasible)
    })
}

fn check(outcome: &Outcome, roots: &[Root]) -> Result<(), String> {
    let meets =
        |found: &Solution, root: &Root| found.bounds().iter().zip(&root.at).all(|(x, &y)| x.overlaps(y));
    for root in roots {
        let kinds: Vec<Kind> =
            outcome.boxes().iter().filter(|found| meets(found, root)).map(Solution::kind).collect();
        let proofs = kinds.iter().filter(|&&kind| kind == Kind::Unique).count();
        let fault = match root.depth.lo() {
            0.0.. if kinds.is_empty() => "is lost",
            _ if proofs > 1 => "is proved twice",
            _ if proofs > 0 && root.depth.hi() < 0.0 => "is proved but infeasible",
            _ if outcome.status() != Status::Complete => continue,
            CLEARANCE.. if root.is_regular && kinds != [Kind::Unique] => "should be in one box, a unique one",
            _ => continue,
        };
        return Err(format!("{root:?} {fault}: {kinds:?}"));
    }
    let is_false = |found: &&Solution| roots.iter().filter(|root| meets(found, root)).count() != 1;
    match outcome.of_kind(Kind::Unique).iter().find(is_false).or(outcome.of_kind(Kind::Inner).first()) {
        Some(found) => Err(format!("{found:?} is a false proof")),
        None => Ok(()),
    }
}

#[test]
fn no_root_is_lost_or_proved_twice_and_no_proof_is_false() {
    let seed: u64 = std::env::var("BOXSHAVE_TEST_SEED").map_or(0, |seed| seed.parse().unwrap());
    let (mut proved, mut unfinished) = (0, 0);
    for case in seed * CASES..(seed + 1) * CASES {
        let rng = &mut Rng::with_seed(case);
        let (model, roots) = planted(rng);
        let texts = ["auto", "auto", "hc4", "vsbc", "seq(hc4, newton)", "seq(acid(hc4), linear)"];
        let strategy =
            texts.get(rng.usize(..texts.len() + 2)).map_or(refuting(&model), |text| strategy(text));
        let branching = pick(rng, &["smear", "round-robin", "largest-first"]);
        let order = pick(rng, &["depth-first", "breadth-first"]);
        let (threads, eps) = (pick(rng, &[1, 2, 5]), pick(rng, &[1e-6, 1e-6, 1e-9]));
        let solver = Solver::new(&model).strategy(strategy.clone()).threads(threads).eps(eps);
        let solver = solver.branching(branching.parse().unwrap()).order(order.parse().unwrap());
        let outcome = solver.max_nodes(200_000).solve().unwrap();

        if let Err(fault) = check(&outcome, &roots) {
            let constraints: Vec<_> = model.constraints().iter().map(|c| model.describe(c)).collect();
            panic!("case {case}, {strategy}, {branching}, {order}, eps {eps}: {fault}\n{constraints:#?}");
        }
        proved += outcome.of_kind(Kind::Unique).len() as u64;
        unfinished += u64::from(outcome.status() != Status::Complete);
    }
    // A search that never narrows can drown.
    assert!(
        proved > CASES && unfinished <= CASES / 100,
        "{proved} roots proved, {unfinished} cases unfinished"
    );
}
