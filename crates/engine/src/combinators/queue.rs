//! The queue of contractors that AC3 has woken.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::fmt;
use std::sync::Arc;

use crate::{Contractor, Domains, OptionValue, one_of};

type Priority = dyn Fn(&dyn Contractor, &Domains) -> f64 + Send + Sync;

/// Which woken contractor AC3 runs next.
#[derive(Clone, Default)]
pub struct QueueOrder(Kind);

#[derive(Clone, Default)]
enum Kind {
    #[default]
    Fifo,
    Cheapest,
    By(Arc<Priority>),
}

impl QueueOrder {
    /// The one that has waited longest.
    pub fn fifo() -> Self {
        Self(Kind::Fifo)
    }

    /// The one of least [`Contractor::cost`].
    pub fn cheapest() -> Self {
        Self(Kind::Cheapest)
    }

    /// The one of least `key`, which is computed when it wakes. Ties go to the one woken first.
    pub fn by(key: impl Fn(&dyn Contractor, &Domains) -> f64 + Send + Sync + 'static) -> Self {
        Self(Kind::By(Arc::new(key)))
    }
}

impl OptionValue for QueueOrder {
    fn from_text(text: &str) -> Result<Self, String> {
        one_of(text, &[("fifo", Self::fifo()), ("cheapest", Self::cheapest())])
    }

    fn to_text(&self) -> String {
        match self.0 {
            Kind::Fifo => "fifo",
            Kind::Cheapest => "cheapest",
            Kind::By(_) => "<closure>",
        }
        .to_owned()
    }
}

impl fmt::Debug for QueueOrder {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_text())
    }
}

/// Holds each contractor at most once.
#[derive(Clone)]
pub(super) struct Queue {
    order: QueueOrder,
    is_waiting: Vec<bool>,
    /// A ring with a place to spare, which holds those from `head` up to `tail`.
    line: Vec<u32>,
    head: usize,
    tail: usize,
    /// Key, arrival and contractor.
    heap: BinaryHeap<Reverse<(i64, u64, u32)>>,
    arrivals: u64,
}

/// An integer that sorts as the float does.
fn sortable(key: f64) -> i64 {
    let bits = key.to_bits().cast_signed();
    if bits < 0 { bits ^ i64::MAX } else { bits }
}

impl Queue {
    pub(super) fn new(order: QueueOrder, capacity: usize) -> Self {
        Self {
            order,
            is_waiting: vec![false; capacity],
            line: vec![0; (capacity + 1).next_power_of_two()],
            head: 0,
            tail: 0,
            heap: BinaryHeap::new(),
            arrivals: 0,
        }
    }

    /// Adds those that are not waiting, in order. The exception must not be waiting.
    #[inline]
    pub(super) fn push_all(
        &mut self,
        ids: &[u32],
        except: Option<u32>,
        contractors: &[Box<dyn Contractor>],
        domains: &Domains,
    ) {
        if !matches!(self.order.0, Kind::Fifo) {
            return ids
                .iter()
                .filter(|&&id| Some(id) != except)
                .for_each(|&id| self.push(id, contractors, domains));
        }
        let (last, mut tail) = (self.line.len() - 1, self.tail);
        // In a dense system the first change wakes all.
        if (tail.wrapping_sub(self.head) & last) + usize::from(except.is_some()) == self.is_waiting.len() {
            return;
        }
        // Whether one is waiting cannot be predicted, so this does without a branch.
        let (line, waiting, except) =
            (&mut self.line[..], &mut self.is_waiting[..], except.unwrap_or(u32::MAX));
        for &id in ids {
            let is_waiting = &mut waiting[id as usize];
            line[tail & last] = id;
            tail += usize::from(!*is_waiting & (id != except));
            *is_waiting |= id != except;
        }
        self.tail = tail & last;
    }

    #[inline]
    pub(super) fn push(&mut self, id: u32, contractors: &[Box<dyn Contractor>], domains: &Domains) {
        let key = match &self.order.0 {
            Kind::Fifo => return self.push_all(&[id], None, contractors, domains),
            _ if std::mem::replace(&mut self.is_waiting[id as usize], true) => return,
            Kind::Cheapest => contractors[id as usize].cost() as f64,
            Kind::By(key) => key(&*contractors[id as usize], domains),
        };
        self.arrivals += 1;
        self.heap.push(Reverse((sortable(key), self.arrivals, id)));
    }

    #[inline]
    pub(super) fn pop(&mut self) -> Option<u32> {
        let id = if self.head == self.tail {
            self.heap.pop().map(|Reverse((.., id))| id)?
        } else {
            let id = self.line[self.head];
            self.head = (self.head + 1) & (self.line.len() - 1);
            id
        };
        self.is_waiting[id as usize] = false;
        Some(id)
    }

    #[inline]
    pub(super) fn clear(&mut self) {
        while self.pop().is_some() {}
    }
}
