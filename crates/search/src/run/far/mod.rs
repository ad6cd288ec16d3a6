//! The far field: the part of an unbounded domain outside a cube round the origin.
//!
//! A radius is in units of each variable's scale, so the cube is one only in those units.

mod effort;
mod survey;

use boxshave_interval::Interval;

use crate::boxes::Bounds;
pub(crate) use effort::Effort;
pub(crate) use survey::{INFINITELY_FAR, Survey};

/// The first radius. The others are this times a power of ten, which keeps roots off their faces.
pub(crate) const CORE: f64 = 10.000_837;
/// There are two slabs for each far variable, which in a large model would fill the memory.
const MOST_FAR_VARIABLES: usize = 200;

/// The least radius of the series that is beyond `radius`.
pub(crate) fn next_radius(radius: f64) -> f64 {
    let mut series = std::iter::successors(Some(CORE), |radius| Some(radius * 10.0));
    series.find(|&next| next > radius || next == f64::INFINITY).unwrap_or(f64::INFINITY)
}

/// A box, and the variables in which it reaches far.
#[derive(Clone)]
pub(crate) struct Field {
    pub(crate) domain: Bounds,
    /// The position and the scale of each far variable.
    pub(crate) far: Vec<(usize, f64)>,
}

impl Field {
    /// The field of a box, if some variable reaches as far as `radius`.
    pub(crate) fn reaching(domain: Bounds, scales: &[f64], radius: f64) -> Option<Self> {
        let scales = scales.iter().copied().enumerate();
        let far: Vec<_> = scales.filter(|&(index, scale)| domain[index].mag() >= radius * scale).collect();
        (1..=MOST_FAR_VARIABLES).contains(&far.len()).then_some(Self { domain, far })
    }

    /// A radius that no point of the box is nearer than.
    pub(crate) fn distance(&self, bounds: &[Interval]) -> f64 {
        let distances = self.far.iter().map(|&(index, scale)| bounds[index].mig() / scale);
        (distances.fold(0.0, f64::max) * (1.0 - 1e-14)).min(f64::MAX)
    }

    /// A radius that no point of the domain is beyond.
    pub(crate) fn reach(&self) -> f64 {
        self.far.iter().map(|&(index, scale)| self.domain[index].mag() / scale).fold(0.0, f64::max)
    }

    /// The part of a box within the cube.
    pub(crate) fn inside(&self, bounds: &[Interval], radius: f64) -> Option<Bounds> {
        let mut inside: Bounds = bounds.into();
        for &(index, scale) in &self.far {
            let edge = edge(radius, scale);
            inside[index] = Some(inside[index].intersect((-edge..=edge).into())).filter(|x| !x.is_empty())?;
        }
        Some(inside)
    }

    /// Slabs that cover the domain outside the cube, and share only faces.
    pub(crate) fn outside(&self, radius: f64) -> Vec<Bounds> {
        let (mut slabs, mut rest) = (Vec::new(), self.domain.clone());
        if radius == 0.0 {
            return vec![rest];
        }
        for &(index, scale) in &self.far {
            let (x, edge) = (rest[index], edge(radius, scale));
            for (side, reaches) in [((..=-edge).into(), x.lo() < -edge), ((edge..).into(), x.hi() > edge)] {
                if reaches {
                    rest[index] = x.intersect(side);
                    slabs.push(rest.clone());
                }
            }
            rest[index] = x.intersect((-edge..=edge).into());
            if rest[index].is_empty() {
                break;
            }
        }
        slabs
    }
}

fn edge(radius: f64, scale: f64) -> f64 {
    (radius * scale).min(f64::MAX)
}
