//! Entries and slices of arrays.

use std::ops::Range;

use super::{Index, Machine, Scalar, Selector, Shape, Value, push};
use crate::fault::{Fault, Result};

/// The first and last index as written, or `None` for `:`.
type Selection = Option<(i64, i64)>;

impl Machine {
    pub(super) fn index(&mut self, index: Index) -> Result<Value> {
        if let (Selector::One, None, false) = (index.first, index.second, index.is_followed)
            && let [.., vector, Value::Scalar(Scalar::Exact(at))] = &self.stack[..]
            && let Some(entry) = entry_of(vector, *at, index.origin)
        {
            self.stack.truncate(self.stack.len() - 2);
            return Ok(entry.into());
        }
        let second = index.second.map(|selector| self.selection(selector)).transpose()?;
        let first = self.selection(index.first)?;
        let array = self.pop();
        let shape = array.shape();
        let (rows, columns) = match second {
            Some(second) => (first, second),
            // `m[0][j]` on a matrix of one row.
            None if index.is_followed && first == Some((0, 0)) => (first, None),
            None if shape.rows == 1 => (None, first),
            None => (first, None),
        };
        let rows = positions(rows, shape.rows, index.origin, shape)?;
        let columns = positions(columns, shape.columns, index.origin, shape)?;
        array.slice(rows, columns, &mut self.budget)
    }

    /// Runs [`Op::Entry`](super::Op::Entry).
    pub(super) fn entry(&mut self, index: u32) -> Result<()> {
        let array = self.pop();
        let shape = array.shape();
        if shape.is_vector()
            && let Some(entry) = array.entries().get((index as usize).wrapping_sub(1))
        {
            return push(&mut self.stack, || entry.clone().into());
        }
        let length = if shape.is_vector() { shape.len() } else { shape.rows };
        let rows = positions(Some((index.into(), index.into())), length, 1, shape)?;
        let row = array.slice(rows, 0..shape.columns, &mut self.budget)?;
        push(&mut self.stack, || row)
    }

    fn selection(&mut self, selector: Selector) -> Result<Selection> {
        if selector == Selector::All {
            return Ok(None);
        }
        let last = self.pop_scalar()?.integer("an index")?;
        let first = match selector {
            Selector::Between => self.pop_scalar()?.integer("an index")?,
            _ => last,
        };
        Ok(Some((first, last)))
    }
}

/// The commonest case of an index, if it is that.
fn entry_of(vector: &Value, index: f64, origin: u8) -> Option<Scalar> {
    let whole =
        Some(index as u32).filter(|&whole| f64::from(whole) == index && vector.shape().is_vector())?;
    vector.entries().get(whole.checked_sub(origin.into())? as usize).cloned()
}

fn positions(selection: Selection, length: usize, origin: u8, shape: Shape) -> Result<Range<usize>> {
    let Some((first, last)) = selection else {
        return Ok(0..length);
    };
    let position = |index: i64| {
        let position = usize::try_from(index - i64::from(origin)).ok().filter(|&it| it < length);
        position.ok_or_else(|| out_of_range(index, length, origin, shape))
    };
    if first > last {
        let fault = Fault::new(format!("the slice {first}:{last} is empty"));
        return Err(fault.hint("write the lower index first"));
    }
    Ok(position(first)?..position(last)? + 1)
}

#[cold]
fn out_of_range(index: i64, length: usize, origin: u8, shape: Shape) -> Fault {
    Fault::new(format!("index {index} is out of range for {shape}")).hint(match origin {
        _ if shape == Shape::SCALAR => "if this is a product, write `*` between its factors".into(),
        0 => format!("in square brackets, this index runs from 0 to {}", length - 1),
        _ => format!("in parentheses, this index runs from 1 to {length}"),
    })
}
