//! Fredman's trick (Claims 10 and 11): the predicates of all cells are answered together.
//!
//! The order type of every cell is found by one program. Each value in it is tracked as a
//! polynomial in the parameters of up to three curves, and the first time that the sign of such a
//! polynomial is needed, a [batch](super::batch) finds it for all cells. Later needs cost nothing.
//! A polynomial with too many terms to write down has no useful batch, and is asked pair by pair.

use super::batch::{Batch, Curve, Grid};
use super::ring::Ring;
use crate::Sign;
use kpol_algebra::Polynomial;
use kpol_decision::{Phase, Value};
use rustc_hash::FxHashMap as HashMap;
use std::borrow::Borrow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Operations on terms that writing polynomials down may take: in one step, and in all. The first
/// admits every predicate on lines of total degree 3.
const EFFORT_ON_LINES: [usize; 2] = [300_000, 3_000_000];
const EFFORT_ON_CURVES: [usize; 2] = [2_000, 500_000];
/// A step this short is always taken.
const TRIFLE: usize = 24;
/// On curves, a longer polynomial is not factored.
const FACTORED_TERMS: usize = 60;
const ZERO: usize = 0;
const ONE: usize = 1;

/// A value, with the polynomial that gives it from the parameters of some curves.
#[derive(Clone)]
pub(super) struct Term {
    value: Value,
    /// `None` if the polynomial is too long.
    shape: Option<usize>,
    /// Variable `slot * parameters + j` of the shape is parameter j of the curve in that slot.
    curves: [Option<Curve>; 3],
}

impl Borrow<Value> for Term {
    fn borrow(&self) -> &Value {
        &self.value
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Operation {
    Add,
    Subtract,
    Multiply,
}

/// A sign, times batches with the slots that they take and whether they are squared.
type Recipe = (Sign, Vec<(Rc<Batch>, Vec<usize>, bool)>);
/// An operation on two shapes, with the slots that those of the second move to.
type Step = (Operation, usize, usize, [usize; 3]);

pub(super) struct Fredman<'a> {
    grid: &'a Grid<'a>,
    lines: bool,
    spent: Cell<usize>,
    batched: Phase<'a>,
    single: Phase<'a>,
    shapes: RefCell<Vec<(Polynomial, Option<Value>)>>,
    numbers: RefCell<HashMap<Polynomial, usize>>,
    constants: RefCell<HashMap<i32, Term>>,
    steps: RefCell<HashMap<Step, Option<usize>>>,
    recipes: RefCell<HashMap<usize, Recipe>>,
    batches: RefCell<HashMap<Polynomial, Rc<Batch>>>,
    lookups: Cell<u64>,
}

impl<'a> Fredman<'a> {
    pub(super) fn new(grid: &'a Grid<'a>, lines: bool, [batched, single]: [Phase<'a>; 2]) -> Self {
        let (shapes, numbers, constants, steps, recipes, batches, lookups) = Default::default();

        let fredman = Fredman {
            grid,
            lines,
            spent: Cell::new(0),
            batched,
            single,
            shapes,
            numbers,
            constants,
            steps,
            recipes,
            batches,
            lookups,
        };
        for value in [ZERO, ONE] {
            fredman.constant(value as i32);
        }
        fredman
    }

    /// A polynomial in the parameters, at one curve.
    pub(super) fn leaf(&self, polynomial: &Polynomial, curve: Curve) -> Term {
        let shape = self.number(polynomial.renamed(self.arity(), |v| v));
        let value = || Value::at(polynomial, |j| &self.grid.sets[j][curve[j]]);
        self.term(Some(shape), [Some(curve), None, None], value)
    }

    /// The pairs of a point and a surface in all batches, and the signs that were looked up there.
    pub(super) fn savings(&self) -> [u64; 2] {
        [self.batches.borrow().values().map(|batch| batch.pairs()).sum(), self.lookups.get()]
    }

    fn arity(&self) -> usize {
        3 * self.grid.sets.len()
    }

    fn number(&self, polynomial: Polynomial) -> usize {
        *self.numbers.borrow_mut().entry(polynomial).or_insert_with_key(|polynomial| {
            let mut shapes = self.shapes.borrow_mut();
            shapes.push((polynomial.clone(), polynomial.as_constant().map(Value::constant)));
            shapes.len() - 1
        })
    }

    fn term(
        &self,
        shape: Option<usize>,
        curves: [Option<Curve>; 3],
        value: impl FnOnce() -> Value,
    ) -> Term {
        match shape.and_then(|shape| self.shapes.borrow()[shape].1.clone()) {
            Some(value) => Term { value, shape, curves: [None; 3] },
            None => Term { value: value(), shape, curves },
        }
    }

    fn combine(&self, operation: Operation, a: &Term, b: &Term) -> Term {
        let (mut curves, mut slots) = (a.curves, [0; 3]);
        let mut shapes = a.shape.zip(b.shape);
        let others = if shapes.is_some() { b.curves } else { [None; 3] };
        for (slot, curve) in slots.iter_mut().zip(others).filter(|slot| slot.1.is_some()) {
            match curves.iter().position(|known| *known == curve || known.is_none()) {
                Some(free) => (*slot, curves[free]) = (free, curve),
                None => shapes = None,
            }
        }
        let shape = shapes.and_then(|(a, b)| {
            let step = (operation, a, b, slots);
            *self.steps.borrow_mut().entry(step).or_insert_with(|| self.expand(step))
        });
        self.term(shape, curves, || match operation {
            Operation::Add => &a.value + &b.value,
            Operation::Subtract => &a.value - &b.value,
            Operation::Multiply => &a.value * &b.value,
        })
    }

    fn expand(&self, (operation, a, b, slots): Step) -> Option<usize> {
        let (shapes, width) = (self.shapes.borrow(), self.grid.sets.len());
        let (a, b) = (&shapes[a].0, &shapes[b].0);
        let [m, n] = [a, b].map(|p| p.terms().len());
        let cost = if operation == Operation::Multiply { m * n } else { m + n };
        let [step, all] = if self.lines { EFFORT_ON_LINES } else { EFFORT_ON_CURVES };
        if cost > TRIFLE && (cost > step || self.spent.get() > all) {
            return None;
        }
        self.spent.set(self.spent.get() + cost);
        let b = b.renamed(self.arity(), |v| slots[v / width] * width + v % width);
        let result = match operation {
            Operation::Add => a + &b,
            Operation::Subtract => a - &b,
            Operation::Multiply => a * &b,
        };
        drop(shapes);
        Some(self.number(result))
    }

    fn recipe(&self, shape: usize) -> Recipe {
        let (polynomial, width) = (self.shapes.borrow()[shape].0.clone(), self.grid.sets.len());
        let (mut unit, factors) = (self.lines || polynomial.terms().len() <= FACTORED_TERMS)
            .then(|| polynomial.square_free_factors().ok())
            .flatten()
            .unwrap_or_else(|| (1.into(), vec![(polynomial, 1)]));

        let mut part = |(factor, exponent): (Polynomial, u32)| {
            let mut slots: Vec<usize> = factor.variables().iter().map(|v| v / width).collect();
            slots.dedup();
            let moved = |v: usize| slots.partition_point(|&s| s < v / width) * width + v % width;
            let (sign, factor) = factor.renamed(self.arity(), moved).normalized();
            unit *= if exponent % 2 == 1 { sign } else { 1.into() };
            let mut batches = self.batches.borrow_mut();
            let run = |factor: &Polynomial| Rc::new(Batch::new(factor, self.grid, &self.batched));
            (batches.entry(factor).or_insert_with_key(run).clone(), slots, exponent % 2 == 0)
        };
        let parts = factors.into_iter().map(&mut part).collect();
        (unit.cmp0().into(), parts)
    }
}

impl Ring for Fredman<'_> {
    type Item = Term;

    fn constant(&self, value: i32) -> Term {
        let make = || {
            let shape = self.number(Polynomial::constant(self.arity(), value));
            Term { value: Value::constant(value), shape: Some(shape), curves: [None; 3] }
        };
        self.constants.borrow_mut().entry(value).or_insert_with(make).clone()
    }

    fn add(&self, a: &Term, b: &Term) -> Term {
        match (a.shape, b.shape) {
            (_, Some(ZERO)) => a.clone(),
            (Some(ZERO), _) => b.clone(),
            _ => self.combine(Operation::Add, a, b),
        }
    }

    fn subtract(&self, a: &Term, b: &Term) -> Term {
        if b.shape == Some(ZERO) { a.clone() } else { self.combine(Operation::Subtract, a, b) }
    }

    fn multiply(&self, a: &Term, b: &Term) -> Term {
        match (a.shape, b.shape) {
            (Some(ZERO), _) | (_, Some(ONE)) => a.clone(),
            (_, Some(ZERO)) | (Some(ONE), _) => b.clone(),
            _ => self.combine(Operation::Multiply, a, b),
        }
    }

    fn dot<'t>(&self, pairs: impl Iterator<Item = (&'t Term, &'t Term)>) -> Term {
        let (mut sum, mut rest) = (self.constant(0), [Vec::new(), Vec::new()]);
        for (a, b) in pairs {
            if [a, b].iter().any(|term| term.shape == Some(ZERO)) || a.shape.and(b.shape).is_some()
            {
                sum = self.add(&sum, &self.multiply(a, b));
            } else {
                rest[0].push(a.value.clone());
                rest[1].push(b.value.clone());
            }
        }
        if rest[0].is_empty() {
            return sum;
        }
        self.add(
            &sum,
            &Term { value: Value::dot(&rest[0], &rest[1]), shape: None, curves: [None; 3] },
        )
    }

    fn sign(&self, a: &Term) -> Sign {
        let Some(shape) = a.shape else { return self.single.sign(&a.value) };
        let mut recipes = self.recipes.borrow_mut();
        let (unit, parts) = recipes.entry(shape).or_insert_with(|| self.recipe(shape));
        self.lookups.set(self.lookups.get() + parts.len() as u64);
        parts.iter().fold(*unit, |product, (batch, slots, squared)| {
            let sign = batch.sign(self.grid, |slot| a.curves[slots[slot]].unwrap_or_default());
            if *squared { product * sign * sign } else { product * sign }
        })
    }

    fn is_plainly_zero(&self, a: &Term) -> bool {
        a.shape == Some(ZERO)
    }
}
