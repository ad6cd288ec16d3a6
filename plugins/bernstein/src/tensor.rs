//! Tensors of coefficients in plain floats, and the change from powers to the Bernstein basis.
//!
//! # Rounding
//!
//! A Bernstein coefficient of `x^k` is a convex combination of products of `k` bounds, so it is at
//! most `m^k`, where `m` is the domain's magnitude. Each of the `d` steps of its recurrence rounds
//! four times, and the sum along an axis `d + 1` times. So every coefficient of the result is within
//! `Σ (5 d + 2) u` times `Σ |c| Π m^k` of the true one, to first order in `u = 2^-53`.

use std::collections::BTreeMap;

use boxshave_expr::Var;
use boxshave_interval::Interval;

#[derive(Clone, Copy)]
pub(crate) struct Axis {
    pub(crate) var: Var,
    pub(crate) degree: usize,
    /// The distance between neighbours along it.
    pub(crate) stride: usize,
}

#[derive(Clone)]
pub(crate) struct Shape {
    pub(crate) axes: Vec<Axis>,
    pub(crate) size: usize,
}

impl Shape {
    /// The least shape that holds these degrees, unless it has more than `most` entries.
    pub(crate) fn new(degrees: impl Iterator<Item = (Var, usize)>, most: usize) -> Option<Self> {
        let mut highest = BTreeMap::new();
        for (var, degree) in degrees {
            let highest = highest.entry(var).or_insert(1);
            *highest = degree.max(*highest);
        }
        let mut shape = Self { axes: Vec::new(), size: 1 };
        for (var, degree) in highest {
            shape.axes.push(Axis { var, degree, stride: shape.size });
            shape.size = Some(shape.size * (degree + 1)).filter(|&size| size <= most)?;
        }
        Some(shape)
    }

    pub(crate) fn degrees(&self) -> impl Iterator<Item = (Var, usize)> {
        self.axes.iter().map(|axis| (axis.var, axis.degree))
    }

    pub(crate) fn stride(&self, var: Var) -> usize {
        self.axes.iter().find(|axis| axis.var == var).map_or(0, |axis| axis.stride)
    }

    /// The multiply-adds of one change of basis.
    pub(crate) fn operations(&self) -> usize {
        self.size * self.axes.iter().map(|axis| axis.degree + 1).sum::<usize>()
    }

    /// The relative error of one change of basis, with as much again to spare.
    pub(crate) fn rounding(&self) -> f64 {
        self.axes.iter().map(|axis| 5 * axis.degree + 2).sum::<usize>() as f64 * f64::EPSILON
    }
}

/// The matrix whose row `j` holds coefficient `j` of each power, on `x`.
#[inline(always)]
pub(crate) fn basis_change(degree: usize, x: Interval, matrix: &mut Vec<f64>) {
    let width = degree + 1;
    matrix.clear();
    matrix.resize(width * width, 0.0);
    matrix[0] = 1.0;
    // Row `j` is the blossom of each power at `j` upper bounds and the rest lower ones. Each round
    // gives every row one more argument, and starts a row that has upper bounds only.
    for count in 1..=degree {
        matrix.copy_within((count - 1) * width..count * width, count * width);
        for k in (1..=count).rev() {
            let (kept, new) = ((count - k) as f64 / count as f64, k as f64 / count as f64);
            for (j, row) in matrix.chunks_exact_mut(width).enumerate().take(count + 1) {
                row[k] = kept * row[k] + new * if j == count { x.hi() } else { x.lo() } * row[k - 1];
            }
        }
    }
}

/// Multiplies by `matrix` along the slowest axis, and makes that axis the fastest. After one turn for
/// each axis, the last first, they are in order again.
#[inline(always)]
pub(crate) fn turn(matrix: &[f64], width: usize, from: &[f64], line: &mut Vec<f64>, to: &mut [f64]) {
    let length = from.len() / width;
    for (j, row) in matrix.chunks_exact(width).enumerate() {
        line.clear();
        line.resize(length, 0.0);
        for (&weight, slice) in row.iter().zip(from.chunks_exact(length)) {
            line.iter_mut().zip(slice).for_each(|(sum, entry)| *sum += weight * entry);
        }
        to[j..].iter_mut().step_by(width).zip(&*line).for_each(|(entry, &sum)| *entry = sum);
    }
}

/// For each position along an axis, the least and the greatest entry there.
#[inline(always)]
pub(crate) fn silhouette(tensor: &[f64], axis: Axis, ranges: &mut Vec<[f64; 2]>) {
    ranges.clear();
    ranges.resize(axis.degree + 1, [f64::INFINITY, f64::NEG_INFINITY]);
    for block in tensor.chunks_exact(axis.stride * (axis.degree + 1)) {
        for (run, [least, most]) in block.chunks_exact(axis.stride).zip(&mut *ranges) {
            for &entry in run {
                *least = if entry < *least { entry } else { *least };
                *most = if entry > *most { entry } else { *most };
            }
        }
    }
}

/// Roughly the rise along an axis: the total of its last face less that of its first.
#[inline(always)]
pub(crate) fn rise(tensor: &[f64], axis: Axis) -> f64 {
    let of_block = |block: &[f64]| {
        let (first, last) = (&block[..axis.stride], &block[axis.degree * axis.stride..]);
        last.iter().zip(first).map(|(last, first)| last - first).sum::<f64>()
    };
    tensor.chunks_exact(axis.stride * (axis.degree + 1)).map(of_block).sum::<f64>() * (axis.degree + 1) as f64
}
