//! Shows that a box holds a root, regular or not, by the topological degree of the equations on it.
//!
//! In one variable that is a change of sign. In general, take the points of the box's boundary where
//! all equations but one hold and that one is positive. If their orientations do not cancel, the
//! equations cannot be nonzero throughout the box (Kronecker).

use boxshave_engine::Model;
use boxshave_expr::{Constraint, Var};
use boxshave_interval::Interval;

use crate::boxes::Bounds;

/// Finds all roots of a model if they are few and regular.
pub(crate) type FindRoots<'a> = dyn FnMut(&Model) -> Option<Vec<Bounds>> + 'a;

/// The degree up to its sign, if it can be told. The equations must be continuous on the box, and as
/// many as `unknowns`.
pub(super) fn degree(
    model: &Model,
    equations: &[Constraint],
    unknowns: &[Var],
    bounds: &[Interval],
    find_roots: &mut FindRoots<'_>,
) -> Option<i32> {
    // The others must be regular on the boundary, which depends on the one that is left out.
    (0..equations.len()).rev().find_map(|left_out| {
        let mut others = equations.to_vec();
        let last = others.remove(left_out);
        let mut degree = 0;
        for (position, &across) in unknowns.iter().enumerate() {
            let along: Vec<Var> = unknowns.iter().copied().filter(|&var| var != across).collect();
            let x = bounds[across.index()];
            for (side, at) in [(-1, x.lo()), (1, x.hi())] {
                let mut face: Bounds = bounds.into();
                face[across.index()] = at.into();
                let orientation = if position % 2 == 0 { side } else { -side };
                for point in zeros_on(model, &others, &along, face, find_roots)? {
                    if sign(last.evaluator().evaluate(&point) - last.range())? > 0 {
                        degree += orientation * sign_of_jacobian(&others, &along, &point)?;
                    }
                }
            }
        }
        Some(degree)
    })
}

/// Every root of the equations on a face, provided that none is on its rim.
fn zeros_on(
    model: &Model,
    equations: &[Constraint],
    along: &[Var],
    face: Bounds,
    find_roots: &mut FindRoots<'_>,
) -> Option<Vec<Bounds>> {
    if equations.is_empty() {
        return Some(vec![face]);
    }
    let mut on_face = Model::new();
    model.vars().for_each(|var| _ = on_face.var(model.name(var), face[var.index()]));
    equations.iter().for_each(|equation| on_face.add(equation.clone()));
    let is_interior =
        |root: &Bounds| along.iter().all(|var| root[var.index()].is_interior(face[var.index()]));
    find_roots(&on_face).filter(|roots| roots.iter().all(is_interior))
}

fn sign(x: Interval) -> Option<i32> {
    if x.is_empty() || x.contains(0.0) { None } else { Some(x.hi().signum() as i32) }
}

/// The sign of the determinant, by Gaussian elimination on intervals.
fn sign_of_jacobian(equations: &[Constraint], unknowns: &[Var], point: &[Interval]) -> Option<i32> {
    let row = |equation: &Constraint| {
        let mut evaluator = equation.evaluator();
        evaluator.evaluate(point);
        let gradient = evaluator.gradient();
        let entry = |var| equation.variables().binary_search(var).map_or(Interval::ZERO, |at| gradient[at]);
        unknowns.iter().map(entry).collect::<Vec<_>>()
    };
    let (mut rows, mut product): (Vec<_>, i32) = (equations.iter().map(row).collect(), 1);
    for column in 0..unknowns.len() {
        let best =
            (0..rows.len()).max_by(|&a, &b| rows[a][column].mig().total_cmp(&rows[b][column].mig()))?;
        let pivot = rows.remove(best);
        product *= sign(pivot[column])? * if best % 2 == 0 { 1 } else { -1 };
        for row in &mut rows {
            let factor = row[column] / pivot[column];
            row.iter_mut().zip(&pivot).for_each(|(entry, &above)| *entry -= factor * above);
        }
    }
    Some(product)
}
