//! Lets expressions that differ only in their variables share one [`Code`].
//!
//! A model repeats a few shapes, mostly in a row, so each thread remembers the latest that it has lowered.

use std::cell::Cell;
use std::sync::{Arc, Weak};

use crate::dag::{Dag, Id};
use crate::listing::Listing;
use crate::lower::lower;
use crate::tape::Code;
use crate::{Expr, Node, Tape};

const MOST_SHAPES: usize = 32;
/// Longer expressions seldom repeat, and a thread would hold their memory for good.
const MOST_NODES: usize = 512;
const MOST_SPARE_NODES: usize = 4096;

/// The code of a listing with one root, which is its last node.
struct Shape {
    fingerprint: u64,
    nodes: Vec<Node<Id>>,
    code: Weak<Code>,
}

#[derive(Default)]
struct Compiler {
    listing: Listing,
    /// The one that was used last comes first.
    shapes: Vec<Shape>,
}

thread_local! {
    static COMPILER: Cell<Option<Box<Compiler>>> = const { Cell::new(None) };
}

pub(crate) fn compile<'a>(expressions: impl IntoIterator<Item = &'a Expr>) -> Tape {
    // It is taken out, because the iterator or a registered function may compile a tape too.
    let mut compiler = COMPILER.try_with(Cell::take).ok().flatten().unwrap_or_default();
    compiler.listing.load(expressions);
    let tape = Tape::new(compiler.code(), &compiler.listing);
    if compiler.listing.nodes.len() > MOST_SPARE_NODES {
        compiler.listing = Listing::default();
    }
    _ = COMPILER.try_with(|place| place.set(Some(compiler)));
    tape
}

impl Compiler {
    fn code(&mut self) -> Arc<Code> {
        let Self { listing, shapes } = self;
        let lowered = || {
            let (dag, roots) = Dag::build(listing);
            Arc::new(lower(&dag, &roots))
        };
        // Constants that were folded under other settings must not outlive them.
        let is_sound = boxshave_interval::check_environment().is_ok();
        if listing.roots.len() != 1 || listing.nodes.len() > MOST_NODES || !is_sound {
            return lowered();
        }
        let is_same =
            |shape: &Shape| shape.fingerprint == listing.fingerprint && shape.nodes == listing.nodes;
        match shapes.iter().position(is_same) {
            Some(position) => shapes[..=position].rotate_right(1),
            None => {
                shapes.truncate(MOST_SHAPES - 1);
                let (fingerprint, nodes) = (listing.fingerprint, listing.nodes.clone());
                shapes.insert(0, Shape { fingerprint, nodes, code: Weak::new() });
            }
        }
        shapes[0].code.upgrade().unwrap_or_else(|| {
            let code = lowered();
            shapes[0].code = Arc::downgrade(&code);
            code
        })
    }
}
