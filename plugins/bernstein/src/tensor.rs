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

/// The matrix whose row `k` holds the coefficients of `x^k`, on `x`, padded to whole vectors.
#[inline(always)]
pub(crate) fn basis_change(degree: usize, x: Interval, matrix: &mut Vec<f64>) {
    let stride = (degree + 1).next_multiple_of(4);
    matrix.clear();
    matrix.resize((degree + 1) * stride, 0.0);
    matrix[0] = 1.0;
    // Column `j` is the blossom of each power at `j` upper bounds and the rest lower ones. Each round
    // gives every column one more argument, and starts a column that has upper bounds only.
    for count in 1..=degree {
        matrix[count] = 1.0;
        for k in (1..=count).rev() {
            let (kept, new) = ((count - k) as f64 / count as f64, k as f64 / count as f64);
            let (lower, row) = matrix[(k - 1) * stride..].split_at_mut(stride);
            row[count] = kept * row[count - 1] + new * x.hi() * lower[count - 1];
            row[..count]
                .iter_mut()
                .zip(&*lower)
                .for_each(|(entry, lower)| *entry = kept * *entry + new * x.lo() * lower);
        }
    }
}

/// Multiplies by `matrix` along the slowest axis, and makes that axis the fastest. After one turn for
/// each axis, the last first, they are in order again.
#[inline(always)]
pub(crate) fn turn(matrix: &[f64], width: usize, from: &[f64], to: &mut Vec<f64>) {
    // Each line is written in whole vectors, and the next overwrites its padding.
    to.resize(from.len() + 3, 0.0);
    match width {
        2 => turn_lines(matrix, 2, from, to),
        3 => turn_lines(matrix, 3, from, to),
        4 => turn_lines(matrix, 4, from, to),
        5 => turn_lines(matrix, 5, from, to),
        _ => turn_lines(matrix, width, from, to),
    }
    to.truncate(from.len());
}

#[inline(always)]
fn turn_lines(matrix: &[f64], width: usize, from: &[f64], to: &mut [f64]) {
    let (length, vectors) = (from.len() / width, width.div_ceil(4));
    let matrix = &matrix.as_chunks::<4>().0[..width * vectors];
    for line in 0..length {
        for vector in 0..vectors {
            let mut sum = [0.0; 4];
            for k in 0..width {
                let (entry, [a, b, c, d]) = (from[k * length + line], matrix[k * vectors + vector]);
                sum = [sum[0] + entry * a, sum[1] + entry * b, sum[2] + entry * c, sum[3] + entry * d];
            }
            to[line * width + 4 * vector..][..4].copy_from_slice(&sum);
        }
    }
}

#[inline(always)]
fn smaller(a: f64, b: f64) -> f64 {
    if b < a { b } else { a }
}

#[inline(always)]
fn larger(a: f64, b: f64) -> f64 {
    if b > a { b } else { a }
}

/// The least and the greatest of some entries.
#[inline(always)]
fn extremes(entries: &[f64]) -> [f64; 2] {
    let (vectors, rest) = entries.as_chunks::<8>();
    let mut range = [f64::INFINITY, f64::NEG_INFINITY];
    if !vectors.is_empty() {
        let [mut least, mut most] = [vectors[0]; 2];
        for vector in vectors {
            for lane in 0..8 {
                (least[lane], most[lane]) =
                    (smaller(least[lane], vector[lane]), larger(most[lane], vector[lane]));
            }
        }
        range = [least.into_iter().fold(range[0], smaller), most.into_iter().fold(range[1], larger)];
    }
    rest.iter().fold(range, |[least, most], &entry| [smaller(least, entry), larger(most, entry)])
}

/// For each position along an axis, the least and the greatest entry there.
#[inline(always)]
pub(crate) fn silhouette(
    tensor: &[f64],
    axis: Axis,
    [least, most]: &mut [Vec<f64>; 2],
    ranges: &mut Vec<[f64; 2]>,
) {
    // The slower axes are folded first, entry by entry, in pieces that are long enough for vectors.
    let mut piece = axis.stride * (axis.degree + 1);
    piece *= (1..=32 / piece).rfind(|blocks| tensor.len().is_multiple_of(blocks * piece)).unwrap_or(1);
    for folded in [&mut *least, &mut *most] {
        folded.clear();
        folded.extend_from_slice(&tensor[..piece]);
    }
    for next in tensor[piece..].chunks_exact(piece) {
        for ((least, most), &entry) in least.iter_mut().zip(&mut *most).zip(next) {
            (*least, *most) = (smaller(*least, entry), larger(*most, entry));
        }
    }
    ranges.clear();
    ranges.resize(axis.degree + 1, [f64::INFINITY, f64::NEG_INFINITY]);
    let runs = least.chunks_exact(axis.stride).zip(most.chunks_exact(axis.stride));
    for ((least, most), position) in runs.zip((0..=axis.degree).cycle()) {
        let [lo, hi] = ranges[position];
        ranges[position] = [smaller(lo, extremes(least)[0]), larger(hi, extremes(most)[1])];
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
