//! Isolates a root of a square system by Newton steps on inflated boxes (Rump's ε-inflation).

use boxshave_expr::Var;
use boxshave_interval::Interval;
use boxshave_newton::{Block, Image, Method, SquareSystem};

use crate::boxes::{Bounds, is_inside, widened};

const MOST_INFLATIONS: usize = 12;
const MOST_TIGHTENINGS: usize = 8;
/// Half-widths of the uniqueness regions to try, relative to each coordinate's magnitude or scale.
const REGION_RADII: [f64; 2] = [1e-2, 1e-4];

pub(super) enum Isolated {
    Failed,
    /// The box holds no root.
    Empty,
    /// The region holds exactly one root, which lies in `root`.
    Root {
        root: Bounds,
        region: Bounds,
    },
}

#[derive(Clone)]
pub(super) struct Isolator {
    system: SquareSystem,
}

/// `x` with room for rounding errors and for a Newton step a tenth as long as `last_step`.
fn inflated(x: Interval, last_step: f64) -> Interval {
    widened(x, 0.75 * x.width() + 0.1 * last_step + 4.0 * f64::EPSILON * x.mag() + 1e-200)
}

impl Isolator {
    pub(super) fn new(blocks: &[Block]) -> Self {
        Self { system: SquareSystem::new(blocks) }
    }

    /// Looks for a root in or near `bounds`, with a region inside `limit`.
    pub(super) fn isolate(
        &mut self,
        bounds: &[Interval],
        limit: &[Interval],
        scales: &[f64],
        should_stop: &dyn Fn() -> bool,
    ) -> Isolated {
        let methods = [Method::Quick, Method::Thorough];
        for &method in &methods[..1 + usize::from(self.system.is_large_and_sparse())] {
            let mut region = self.with_unknowns(bounds, |x, _| inflated(x, 0.0));
            match self.system.step_until(&region, method, should_stop) {
                Image::Empty if is_inside(&region, limit) => return Isolated::Empty,
                Image::Unique => {}
                _ => match self.inflate(bounds, method, should_stop) {
                    Some(found) => region = found,
                    None => continue,
                },
            }
            if is_inside(&region, limit) {
                let root =
                    self.tighten(&region, scales.iter().copied().fold(1.0, f64::min), method, should_stop);
                let region = self.enlarge(region, bounds, limit, scales, method, should_stop);
                return Isolated::Root { root, region };
            }
        }
        Isolated::Failed
    }

    /// A tight box round a root, which Newton steps find from the middle of `bounds`. It holds exactly one root for
    /// each value of the variables that are no unknowns.
    pub(super) fn root_from(
        &mut self,
        bounds: &[Interval],
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Bounds> {
        let region = self.inflate(bounds, Method::Thorough, should_stop)?;
        Some(self.tighten(&region, 1.0, Method::Thorough, should_stop))
    }

    /// Whether the box surely holds at most one root.
    pub(super) fn is_injective(&mut self, bounds: &[Interval], should_stop: &dyn Fn() -> bool) -> bool {
        self.system.is_injective_until(bounds, Method::Thorough, should_stop)
    }

    pub(super) fn unknowns(&self) -> &[Var] {
        self.system.unknowns()
    }

    /// `bounds` with each unknown replaced by a function of its domain and its last image.
    fn with_unknowns(&self, bounds: &[Interval], f: impl Fn(Interval, Interval) -> Interval) -> Bounds {
        let mut result: Bounds = bounds.into();
        for (var, &image) in self.system.unknowns().iter().zip(self.system.image()) {
            result[var.index()] = f(bounds[var.index()], image);
        }
        result
    }

    /// A box that the last step mapped into its own interior, found from the middle of `bounds`.
    fn inflate(
        &mut self,
        bounds: &[Interval],
        method: Method,
        should_stop: &dyn Fn() -> bool,
    ) -> Option<Bounds> {
        let mut trial = self.with_unknowns(bounds, |x, _| inflated(Interval::point(x.mid()), 0.0));
        for _ in 0..MOST_INFLATIONS {
            match self.system.step_until(&trial, method, should_stop) {
                Image::Unique => return Some(trial),
                Image::Unknown => return None,
                _ if should_stop() => return None,
                _ => {
                    trial =
                        self.with_unknowns(&trial, |x, image| inflated(image, (image.mid() - x.mid()).abs()))
                }
            }
        }
        None
    }

    /// Narrows `region`, of which the last step proved that it holds one root.
    fn tighten(
        &mut self,
        region: &[Interval],
        least_scale: f64,
        method: Method,
        should_stop: &dyn Fn() -> bool,
    ) -> Bounds {
        let mut root = self.with_unknowns(region, Interval::intersect);
        let is_loose =
            |x: Interval| x.width() > 16.0 * f64::EPSILON * x.mag().max(f64::EPSILON * least_scale);
        for _ in 0..MOST_TIGHTENINGS {
            if !root.iter().copied().any(is_loose)
                || !matches!(
                    self.system.step_until(&root, method, should_stop),
                    Image::Unique | Image::Encloses
                )
            {
                break;
            }
            let next = self.with_unknowns(&root, Interval::intersect);
            let gains =
                root.iter().zip(&next).any(|(&x, next)| is_loose(x) && next.width() < 0.25 * x.width());
            root = next;
            if !gains {
                break;
            }
        }
        root
    }

    /// A larger region with no other root, which should take in `bounds`.
    fn enlarge(
        &mut self,
        region: Bounds,
        bounds: &[Interval],
        limit: &[Interval],
        scales: &[f64],
        method: Method,
        should_stop: &dyn Fn() -> bool,
    ) -> Bounds {
        let needs_more = !is_inside(bounds, &region);
        for radius in REGION_RADII.into_iter().chain(needs_more.then_some(0.0)) {
            let grow = |(index, &x): (usize, &Interval)| {
                widened(x, radius * x.mag().max(scales[index])).hull(bounds[index]).intersect(limit[index])
            };
            let larger: Bounds = region.iter().enumerate().map(grow).collect();
            if self.system.is_injective_until(&larger, method, should_stop) {
                return larger;
            }
        }
        region
    }
}
