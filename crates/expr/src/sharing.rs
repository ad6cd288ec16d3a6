//! Lets expressions that differ only in their variables share one [`Code`].
//!
//! A model repeats a few shapes, mostly in a row, so each thread remembers the latest that it has lowered.

use std::cell::Cell;
use std::sync::{Arc, Weak};

use boxshave_interval::check_environment;

use crate::dag::{Dag, Id};
use crate::listing::Listing;
use crate::lower::lower;
use crate::tape::Code;
use crate::{Expr, Node, Tape};

const MOST_SHAPES: usize = 32;
/// Longer expressions seldom repeat, and a thread would hold their memory for good.
const MOST_NODES: usize = 512;

/// A listing, and its code while any tape has that.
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

/// The expression's tape, unless it is one that is not shared.
pub(crate) fn tape_of(expr: &Expr) -> Option<Tape> {
    // Constants that were folded under other settings must not outlive them.
    if expr.size() > MOST_NODES || check_environment().is_err() {
        return None;
    }
    // It is taken out, because a registered function may compile a tape too.
    let mut compiler = COMPILER.try_with(Cell::take).ok()?.unwrap_or_default();
    compiler.listing.load(expr);
    let (code, listing) = (compiler.code(), &compiler.listing);
    let tape = Tape::new(code, |rank| listing.variables[rank], listing.mixes_models);
    COMPILER.set(Some(compiler));
    Some(tape)
}

impl Compiler {
    fn code(&mut self) -> Arc<Code> {
        let Self { listing, shapes } = self;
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
            let code = Arc::new(lower(&Dag::of_list(&listing.nodes)));
            shapes[0].code = Arc::downgrade(&code);
            code
        })
    }
}
