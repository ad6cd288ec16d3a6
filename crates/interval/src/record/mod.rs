//! Intervals that write down what is done to them, for the code generator to compile.
//!
//! [`Whole`] and [`Split`] are [`Lanes`](crate::Lanes), so code that is generic over the arithmetic runs on them
//! unchanged. Inside [`record`], such a run leaves a [`Recording`].

mod graph;
mod paths;
mod registers;

use crate::lanes::Packed;
use crate::register::Register;
use crate::{Carried, Carrier, Lanes, Mask};
pub use graph::{Binary, Graph, Id, Node, Unary, Width};
pub use paths::{End, Leaf, Next, Path, Recording, Test, record};
use registers::{Recorded, node};

/// One interval, laid out as in a cell.
pub type Whole = Packed<Recorded<1>>;
/// Two intervals, or after `beside` four.
pub type Split = Packed<Recorded<2>>;

/// Makes the kernel give up if the mask holds in any lane.
pub fn give_up_where<L: Lanes>(mask: Mask<L>) {
    mask.0.any_rarely();
}

impl Whole {
    /// The interval in the cell that a link leads to.
    pub fn cell(link: u32) -> Self {
        Self(Recorded([node(Node::Cell(link))]))
    }

    /// As [`cell`](Self::cell), for an interval of one number.
    pub fn point(link: u32) -> Self {
        let x = Self::cell(link).0.seconds();
        Self(x.flip_signs().with_second(x))
    }

    /// What the last routine left in the first register.
    pub fn carried_in() -> Self {
        Self(Recorded([node(Node::Carried(0))]))
    }

    /// Its node.
    pub fn id(self) -> Id {
        self.0.0[0]
    }

    /// `self / factor`, for a factor that is positive and bounded.
    #[must_use]
    pub fn unscale(self, factor: Self) -> Self {
        Self(self.0.div_up(self.0.select(factor.0.seconds(), factor.0.firsts().flip_signs())))
    }

    /// Whether it is not within `other`. An empty interval is not.
    pub fn sticks_out_of(self, other: Self) -> Mask<Self> {
        Mask(self.0.not_at_most(other.0))
    }

    /// Whether it has other bounds than `other`. An empty interval has.
    pub fn differs_from(self, other: Self) -> Mask<Self> {
        self.sticks_out_of(other) | other.sticks_out_of(self)
    }
}

impl<const NODES: usize> Packed<Recorded<NODES>> {
    /// `x` in every lane.
    pub fn spread(x: Whole) -> Self {
        let bounds = [x.0.firsts(), x.0.seconds()];
        Self(Recorded(std::array::from_fn(|at| {
            if NODES == 1 { x.id() } else { bounds[at].map(Unary::Spread).0[0] }
        })))
    }

    /// The interval of the first lane.
    pub fn first(self) -> Whole {
        let [minus_lo, hi] = [self.0.0[0], self.0.0[NODES - 1]].map(|it| Recorded([it]));
        Packed(if NODES == 1 { minus_lo } else { minus_lo.with_second(hi.firsts()) })
    }

    /// Whether both are the same computation.
    pub fn is(self, other: Self) -> bool {
        self.0 == other.0
    }

    /// Starts a loop with this state, and gives the state of any round.
    pub fn start_loop<S: Carried<Self>>(state: S) -> S {
        let initial = Self::nodes_of(state);
        paths::with(|recorder| recorder.initial = Some(initial));
        let mut count = 0;
        let mut next = || {
            count += 1;
            node(Node::Carried((count - 1).min(u8::MAX.into()) as u8))
        };
        state.carried(&mut Carrier(&mut |_, are_intervals| {
            Recorded(if are_intervals { std::array::from_fn(|_| next()) } else { [next(); NODES] })
        }))
    }

    /// The registers to carry into the next round of a loop.
    pub fn nodes_of<S: Carried<Self>>(state: S) -> Vec<Id> {
        let mut nodes = Vec::new();
        _ = state.carried(&mut Carrier(&mut |register: Recorded<NODES>, are_intervals| {
            // Numbers and masks have the same node for both bounds.
            nodes.extend_from_slice(&register.0[..if are_intervals { NODES } else { 1 }]);
            register
        }));
        nodes
    }
}

impl Split {
    /// Both pairs as four intervals, on which only arithmetic and functions make sense.
    #[must_use]
    pub fn beside(self, other: Self) -> Self {
        Self(self.0.zip(Binary::Join, other.0))
    }

    /// The two pairs of four intervals.
    pub fn halves(self) -> [Self; 2] {
        [Unary::Low, Unary::High].map(|half| Self(self.0.map(half)))
    }
}
