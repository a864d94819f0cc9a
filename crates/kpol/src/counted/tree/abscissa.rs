//! Polynomials in x as an ordered ring: each has its sign just right of a root, or far to the left.
//!
//! That is how the arcs of two curves are ordered between two events without a number to sample at.

use super::real_roots::Roots;
use super::ring::Ring;
use crate::Sign;
use rustc_hash::FxHashMap as HashMap;
use std::cell::RefCell;
use std::rc::Rc;

/// One real root of one of a cell's event polynomials.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Event {
    pub(super) source: usize,
    pub(super) root: usize,
}

/// How a polynomial is made from others, by their numbers.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Constant(i32),
    Add(usize, usize),
    Subtract(usize, usize),
    Multiply(usize, usize),
    Derivative(usize),
}

/// The signs of a polynomial at all roots of a source, or with none, its one sign far to the left.
#[derive(PartialEq, Eq, Hash)]
struct Question {
    polynomial: usize,
    source: Option<usize>,
}

/// The polynomials of one cell, numbered so that none is built or asked about twice.
pub(super) struct Axis<'a, R: Ring> {
    pub(super) ring: &'a R,
    /// The polynomials whose roots are events.
    pub(super) sources: Vec<Roots<R::Item>>,
    polynomials: RefCell<Vec<Rc<[R::Item]>>>,
    built: RefCell<HashMap<Operation, usize>>,
    signs: RefCell<HashMap<Question, Vec<Sign>>>,
}

impl<'a, R: Ring> Axis<'a, R> {
    pub(super) fn new(ring: &'a R) -> Axis<'a, R> {
        let (polynomials, built, signs) = Default::default();
        Axis { ring, sources: Vec::new(), polynomials, built, signs }
    }

    pub(super) fn insert(&self, coefficients: Vec<R::Item>) -> usize {
        let mut polynomials = self.polynomials.borrow_mut();
        polynomials.push(self.ring.trimmed(coefficients).into());
        polynomials.len() - 1
    }

    pub(super) fn get(&self, id: usize) -> Rc<[R::Item]> {
        self.polynomials.borrow()[id].clone()
    }

    /// The ring just right of an event; with none, left of them all.
    pub(super) fn after(&self, event: Option<Event>) -> After<'_, R> {
        After { axis: self, event }
    }

    fn build(&self, operation: Operation) -> usize {
        let ring = self.ring;
        let termwise = |a, b, combine: fn(&R, &R::Item, &R::Item) -> R::Item| {
            let (a, b, zero) = (self.get(a), self.get(b), ring.constant(0));
            let term = |i| combine(ring, a.get(i).unwrap_or(&zero), b.get(i).unwrap_or(&zero));
            (0..a.len().max(b.len())).map(term).collect()
        };
        *self.built.borrow_mut().entry(operation).or_insert_with(|| {
            self.insert(match operation {
                Operation::Constant(value) => vec![ring.constant(value)],
                Operation::Add(a, b) => termwise(a, b, R::add),
                Operation::Subtract(a, b) => termwise(a, b, R::subtract),
                Operation::Multiply(a, b) => ring.product(&self.get(a), &self.get(b)),
                Operation::Derivative(a) => ring.derivative(&self.get(a)),
            })
        })
    }

    fn sign(&self, id: usize, event: Option<Event>) -> Sign {
        let p = self.get(id);
        // A constant has the same sign everywhere.
        let event = event.filter(|_| p.len() > 1);
        let question = Question { polynomial: id, source: event.map(|event| event.source) };
        let mut known = self.signs.borrow_mut();
        let signs = known.entry(question);
        match event {
            Some(Event { source, root }) => {
                signs.or_insert_with(|| self.sources[source].signs(self.ring, &p))[root]
            }
            None => signs.or_insert_with(|| vec![self.far_left(&p)])[0],
        }
    }

    /// The highest term that is not zero decides.
    fn far_left(&self, p: &[R::Item]) -> Sign {
        let mut signs = p.iter().enumerate().rev().map(|(power, c)| (power, self.ring.sign(c)));
        let top = signs.find(|&(_, sign)| sign != Sign::Zero);
        top.map_or(Sign::Zero, |(power, sign)| if power % 2 == 1 { -sign } else { sign })
    }
}

/// The ring whose items are the numbers of an axis' polynomials.
pub(super) struct After<'a, R: Ring> {
    axis: &'a Axis<'a, R>,
    event: Option<Event>,
}

impl<R: Ring> Ring for After<'_, R> {
    type Item = usize;

    fn constant(&self, value: i32) -> usize {
        self.axis.build(Operation::Constant(value))
    }

    fn add(&self, a: &usize, b: &usize) -> usize {
        self.axis.build(Operation::Add(*a, *b))
    }

    fn subtract(&self, a: &usize, b: &usize) -> usize {
        self.axis.build(Operation::Subtract(*a, *b))
    }

    fn multiply(&self, a: &usize, b: &usize) -> usize {
        self.axis.build(Operation::Multiply(*a, *b))
    }

    /// Right of a root, that of the first derivative that is not zero at it.
    fn sign(&self, a: &usize) -> Sign {
        match self.axis.sign(*a, self.event) {
            Sign::Zero if self.event.is_some() && self.axis.get(*a).len() > 1 => {
                self.sign(&self.axis.build(Operation::Derivative(*a)))
            }
            sign => sign,
        }
    }

    fn is_plainly_zero(&self, a: &usize) -> bool {
        self.axis.get(*a).is_empty()
    }
}
