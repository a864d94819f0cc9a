//! Fredman's trick (Claims 10 and 11): the predicates of all cells are answered together.
//!
//! The order type of every cell is found by one program. Each value in it carries its formula: a
//! polynomial in the parameters of up to three curves. The first time that the sign of a formula is
//! needed, a [batch](super::batch) finds it for all cells, and later needs cost nothing. A formula
//! with too many terms to write down has no useful batch, and is asked pair by pair.

use super::batch::{Batch, Curve, Grid, SLOTS, position};
use super::ring::Ring;
use crate::Sign;
use kpol_algebra::Polynomial;
use kpol_decision::{Phase, Value};
use rustc_hash::FxHashMap as HashMap;
use std::borrow::Borrow;
use std::cell::{Cell, RefCell};
use std::rc::Rc;

/// Operations on terms that writing formulas down may take. More effort batches more predicates,
/// and takes more time and memory. These and the next two are rough choices.
struct Effort {
    in_one_step: usize,
    in_all: usize,
}

/// It admits every predicate on lines of total degree 3.
const EFFORT_ON_LINES: Effort = Effort { in_one_step: 300_000, in_all: 3_000_000 };
const EFFORT_ON_CURVES: Effort = Effort { in_one_step: 2_000, in_all: 500_000 };
/// A step of this many operations is taken even when the effort is spent.
const SHORT_STEP: usize = 24;
/// On curves, a formula with more terms is not factored.
const FACTORED_TERMS: usize = 60;

/// A place in [`Memo::formulas`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct FormulaId(usize);

const ZERO: Option<FormulaId> = Some(FormulaId(0));
const ONE: Option<FormulaId> = Some(FormulaId(1));

struct Formula {
    polynomial: Polynomial,
    /// Its value, if it has no variable.
    constant: Option<Value>,
}

/// A value, with the formula that gives it from the parameters of some curves.
#[derive(Clone)]
pub(super) struct Term {
    value: Value,
    /// `None` if it is too long.
    formula: Option<FormulaId>,
    /// The curve in each slot of the formula.
    curves: [Option<Curve>; SLOTS],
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

/// An operation on two formulas.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Combination {
    operation: Operation,
    left: FormulaId,
    right: FormulaId,
    /// Where each slot of the right one moves to. Those of the left one stay.
    moved: [usize; SLOTS],
}

/// A formula as a sign times factors that each have a batch.
struct Factored {
    unit: Sign,
    factors: Vec<BatchedFactor>,
}

struct BatchedFactor {
    batch: Rc<Batch>,
    /// The formula's slot for each of the batch's.
    slots: Vec<usize>,
    is_squared: bool,
}

/// What the cells share, so that none repeats the algebra or the tests of another.
#[derive(Default)]
struct Memo {
    formulas: RefCell<Vec<Formula>>,
    ids: RefCell<HashMap<Polynomial, FormulaId>>,
    constants: RefCell<HashMap<i32, Term>>,
    /// `None` for one that is too long.
    combinations: RefCell<HashMap<Combination, Option<FormulaId>>>,
    factored: RefCell<HashMap<FormulaId, Factored>>,
    batches: RefCell<HashMap<Polynomial, Rc<Batch>>>,
    effort_spent: Cell<usize>,
    lookups: Cell<u64>,
}

/// The ring of [`Term`]s.
pub(in crate::counted) struct Fredman<'a> {
    grid: &'a Grid<'a>,
    lines: bool,
    /// Finds the sign of a predicate for all cells.
    find_batch: &'a dyn Fn(&Polynomial) -> Batch,
    pair_by_pair: Phase<'a>,
    memo: Memo,
}

impl<'a> Fredman<'a> {
    pub(super) fn new(
        grid: &'a Grid<'a>,
        lines: bool,
        find_batch: &'a dyn Fn(&Polynomial) -> Batch,
        pair_by_pair: Phase<'a>,
    ) -> Self {
        let fredman = Fredman { grid, lines, find_batch, pair_by_pair, memo: Memo::default() };
        let first_formulas = [0, 1].map(|value| fredman.constant(value).formula);
        debug_assert!(first_formulas == [ZERO, ONE]);
        fredman
    }

    /// A polynomial in the parameters, at one curve.
    pub(super) fn leaf(&self, polynomial: &Polynomial, curve: Curve) -> Term {
        let formula = self.intern(polynomial.renamed(self.arity(), |v| v));
        let value = || Value::at(polynomial, |j| &self.grid.sets[j][position(curve, j)]);
        self.term(Some(formula), [Some(curve), None, None], value)
    }

    /// The pairs of a point and a surface in all batches.
    pub(super) fn batch_pairs(&self) -> u64 {
        self.memo.batches.borrow().values().map(|batch| batch.pairs).sum()
    }

    /// The signs that were taken from batches.
    pub(super) fn lookups(&self) -> u64 {
        self.memo.lookups.get()
    }

    /// The sign of a formula for some curves of one cell, from its batches.
    pub(super) fn sign_at(&self, id: FormulaId, curves: &[Curve]) -> Sign {
        self.look_up(id, |slot| curves[slot])
    }

    fn look_up(&self, id: FormulaId, in_slot: impl Fn(usize) -> Curve) -> Sign {
        let mut factored = self.memo.factored.borrow_mut();
        let Factored { unit, factors } = factored.entry(id).or_insert_with(|| self.factor(id));
        self.memo.lookups.set(self.lookups() + factors.len() as u64);
        factors.iter().fold(*unit, |product, BatchedFactor { batch, slots, is_squared }| {
            let curve = |slot: usize| in_slot(slots[slot]);
            let sign = batch.sign(self.grid, curve);
            if *is_squared { product * sign * sign } else { product * sign }
        })
    }

    fn arity(&self) -> usize {
        SLOTS * self.grid.sets.len()
    }

    /// The number of a polynomial in the parameters of the slots.
    pub(super) fn intern(&self, polynomial: Polynomial) -> FormulaId {
        *self.memo.ids.borrow_mut().entry(polynomial).or_insert_with_key(|polynomial| {
            let mut formulas = self.memo.formulas.borrow_mut();
            let constant = polynomial.as_constant().map(Value::constant);
            formulas.push(Formula { polynomial: polynomial.clone(), constant });
            FormulaId(formulas.len() - 1)
        })
    }

    /// A formula that cancels to a constant keeps no input and no curve.
    fn term(
        &self,
        formula: Option<FormulaId>,
        curves: [Option<Curve>; SLOTS],
        value: impl FnOnce() -> Value,
    ) -> Term {
        match formula.and_then(|id| self.memo.formulas.borrow()[id.0].constant.clone()) {
            Some(value) => Term { value, formula, curves: [None; SLOTS] },
            None => Term { value: value(), formula, curves },
        }
    }

    fn combine(&self, operation: Operation, a: &Term, b: &Term) -> Term {
        let mut curves = a.curves;
        let formula = a.formula.zip(b.formula).and_then(|(left, right)| {
            let key =
                Combination { operation, left, right, moved: merge_slots(&b.curves, &mut curves)? };
            *self.memo.combinations.borrow_mut().entry(key).or_insert_with(|| self.expand(key))
        });
        self.term(formula, curves, || match operation {
            Operation::Add => &a.value + &b.value,
            Operation::Subtract => &a.value - &b.value,
            Operation::Multiply => &a.value * &b.value,
        })
    }

    /// Writes a combination down, if the effort allows.
    fn expand(
        &self,
        Combination { operation, left, right, moved }: Combination,
    ) -> Option<FormulaId> {
        let (formulas, width) = (self.memo.formulas.borrow(), self.grid.sets.len());
        let [a, b] = [left, right].map(|id| &formulas[id.0].polynomial);
        let [m, n] = [a, b].map(|p| p.terms().len());
        let cost = if operation == Operation::Multiply { m * n } else { m + n };
        let effort = if self.lines { EFFORT_ON_LINES } else { EFFORT_ON_CURVES };
        let spent = self.memo.effort_spent.get();
        if cost > SHORT_STEP && (cost > effort.in_one_step || spent > effort.in_all) {
            return None;
        }
        self.memo.effort_spent.set(spent + cost);
        let b = b.renamed(self.arity(), |v| moved[v / width] * width + v % width);
        let result = match operation {
            Operation::Add => a + &b,
            Operation::Subtract => a - &b,
            Operation::Multiply => a * &b,
        };
        drop(formulas);
        Some(self.intern(result))
    }

    /// Factors are shorter than their product, often on fewer curves, and shared with other formulas.
    fn factor(&self, id: FormulaId) -> Factored {
        let polynomial = self.memo.formulas.borrow()[id.0].polynomial.clone();
        let is_short = self.lines || polynomial.terms().len() <= FACTORED_TERMS;
        let (unit, powers) = match is_short.then(|| polynomial.square_free_factors()) {
            Some(Ok(factored)) => factored,
            _ => (1.into(), vec![(polynomial, 1)]),
        };
        let mut factored = Factored { unit: unit.cmp0().into(), factors: Vec::new() };
        for (factor, exponent) in powers {
            // In the first slots and normalized, a factor has one form wherever it occurs.
            let width = self.grid.sets.len();
            let mut slots: Vec<usize> = factor.variables().iter().map(|v| v / width).collect();
            slots.dedup();
            let moved = |v: usize| slots.partition_point(|&s| s < v / width) * width + v % width;
            let (scale, factor) = factor.renamed(self.arity(), moved).normalized();
            let is_squared = exponent % 2 == 0;
            if scale < 0 && !is_squared {
                factored.unit = -factored.unit;
            }
            factored.factors.push(BatchedFactor { batch: self.batch(factor), slots, is_squared });
        }
        factored
    }

    fn batch(&self, predicate: Polynomial) -> Rc<Batch> {
        let find = |predicate: &Polynomial| Rc::new((self.find_batch)(predicate));
        self.memo.batches.borrow_mut().entry(predicate).or_insert_with_key(find).clone()
    }
}

/// Gives each of `curves` the slot that has it, or else the first free one; `None` if the
/// curves are too many.
fn merge_slots(
    curves: &[Option<Curve>; SLOTS],
    slots: &mut [Option<Curve>; SLOTS],
) -> Option<[usize; SLOTS]> {
    let mut moved = [0; SLOTS];
    for (target, curve) in moved.iter_mut().zip(curves).filter(|(_, curve)| curve.is_some()) {
        *target = slots.iter().position(|slot| slot == curve || slot.is_none())?;
        slots[*target] = *curve;
    }
    Some(moved)
}

impl Ring for Fredman<'_> {
    type Item = Term;

    fn constant(&self, value: i32) -> Term {
        let make = || {
            let formula = Some(self.intern(Polynomial::constant(self.arity(), value)));
            Term { value: Value::constant(value), formula, curves: [None; SLOTS] }
        };
        self.memo.constants.borrow_mut().entry(value).or_insert_with(make).clone()
    }

    fn add(&self, a: &Term, b: &Term) -> Term {
        match (a.formula, b.formula) {
            (_, ZERO) => a.clone(),
            (ZERO, _) => b.clone(),
            _ => self.combine(Operation::Add, a, b),
        }
    }

    fn subtract(&self, a: &Term, b: &Term) -> Term {
        if b.formula == ZERO { a.clone() } else { self.combine(Operation::Subtract, a, b) }
    }

    fn multiply(&self, a: &Term, b: &Term) -> Term {
        match (a.formula, b.formula) {
            (ZERO, _) | (_, ONE) => a.clone(),
            (_, ZERO) | (ONE, _) => b.clone(),
            _ => self.combine(Operation::Multiply, a, b),
        }
    }

    /// The products that have no formula make a single value, which is cheaper than one for each.
    fn dot<'t>(&self, pairs: impl Iterator<Item = (&'t Term, &'t Term)>) -> Term {
        let (mut sum, mut left, mut right) = (self.constant(0), Vec::new(), Vec::new());
        for (a, b) in pairs {
            if let (ZERO, _) | (_, ZERO) | (Some(_), Some(_)) = (a.formula, b.formula) {
                sum = self.add(&sum, &self.multiply(a, b));
            } else {
                left.push(a.value.clone());
                right.push(b.value.clone());
            }
        }
        if left.is_empty() {
            return sum;
        }
        let rest = Term { value: Value::dot(&left, &right), formula: None, curves: [None; SLOTS] };
        self.add(&sum, &rest)
    }

    fn sign(&self, a: &Term) -> Sign {
        let Some(id) = a.formula else { return self.pair_by_pair.sign(&a.value) };
        self.look_up(id, |slot| a.curves[slot].expect("a slot in use has a curve"))
    }

    fn is_plainly_zero(&self, a: &Term) -> bool {
        a.formula == ZERO
    }
}
