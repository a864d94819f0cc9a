//! A list of operations, and its values on a batch.
//!
//! The greatest size in each column bounds every value on the way, and those bounds pick the type. So
//! nothing ever wraps or rounds: a batch that outgrows every type is refused.

use super::lane::Lane;
use super::operation::Operation;
use super::rows::Rows;
use super::{Kernel, LIMIT};
use crate::algorithm::model::Model;
use crate::algorithm::model::whole::Whole;
use crate::algorithm::narrow::primes::Primes;
use fearless_simd::dispatch;
use kpol_support::float::Interval;
use kpol_support::grow;
use rustc_hash::FxHashMap;

/// The place of a value in a [`Code`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Value(usize);

/// One of the values that a code gives.
#[derive(Clone, Copy)]
pub(crate) struct Output(usize);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Instruction {
    Constant(i128),
    Slot(usize),
    /// One of the two numbers that come with each call of [`Code::run`].
    Parameter(usize),
    /// An operand that it does not take repeats the one before.
    Apply(Operation, [Value; 3]),
}

pub(crate) struct Code {
    instructions: Vec<Instruction>,
    /// What each can be in any row, and each slot.
    ranges: Vec<Interval>,
    slot_ranges: Vec<Interval>,
    /// So that each is computed once.
    known: FxHashMap<Instruction, Value>,
    outputs: Vec<Value>,
}

/// The rows that are computed together. A few dozen columns of them stay in the first cache.
const CHUNK: usize = 128;

/// One instruction's values on those. No vector of it lies across two lines of the cache.
#[derive(Clone)]
#[repr(align(64))]
struct Chunk<T>([T; CHUNK]);

impl<T: Lane> Default for Chunk<T> {
    fn default() -> Chunk<T> {
        Chunk([T::ZERO; CHUNK])
    }
}

/// The values of a code on one batch.
#[derive(Default)]
pub(crate) struct Values {
    rows: usize,
    /// By instruction, and by output.
    bounds: Vec<f64>,
    output_bounds: Vec<f64>,
    outputs: Vec<Vec<f64>>,
    doubles: Vec<Chunk<f64>>,
    words: Vec<Chunk<i64>>,
    long_words: Vec<Chunk<i128>>,
}

impl Values {
    /// A value past 2^53 is not exact, but it is still past that.
    #[inline]
    pub(crate) fn of(&self, Output(at): Output) -> &[f64] {
        &self.outputs[at][..self.rows]
    }

    /// At least the size of each.
    pub(crate) fn bound(&self, Output(at): Output) -> f64 {
        self.output_bounds[at]
    }
}

impl Code {
    pub(super) fn new(model: &Model<'_>) -> Code {
        let (instructions, ranges, known, outputs) = Default::default();
        Code { instructions, ranges, slot_ranges: model.sure_bounds(), known, outputs }
    }

    fn push(&mut self, instruction: Instruction, range: Interval) -> Value {
        *self.known.entry(instruction).or_insert_with(|| {
            self.ranges.push(range);
            self.instructions.push(instruction);
            Value(self.instructions.len() - 1)
        })
    }

    pub(super) fn constant(&mut self, value: i128) -> Value {
        self.push(Instruction::Constant(value), Whole::Small(value).enclose(&Whole::ONE))
    }

    pub(super) fn slot(&mut self, slot: usize) -> Value {
        self.push(Instruction::Slot(slot), self.slot_ranges[slot])
    }

    pub(super) fn parameter(&mut self, index: usize) -> Value {
        self.push(Instruction::Parameter(index), Interval::ALL)
    }

    pub(super) fn as_constant(&self, Value(at): Value) -> Option<i128> {
        if let Instruction::Constant(value) = self.instructions[at] { Some(value) } else { None }
    }

    /// What is known beforehand costs no instruction.
    pub(super) fn apply(&mut self, operation: Operation, given: &[Value]) -> Value {
        let operands @ [a, b, c] = [0, 1, 2].map(|at| given[at.min(given.len() - 1)]);
        let ranges @ [first, second, _] = operands.map(|operand| self.ranges[operand.0]);
        let range = operation.range(ranges);
        match (operation, operands.map(|operand| self.as_constant(operand))) {
            _ if range.low == range.high && range.low.abs() < LIMIT => {
                self.constant(range.low as i128)
            }
            (Operation::Min, _) if first.high <= second.low => a,
            (Operation::Max, _) if second.high <= first.low => a,
            (Operation::Min | Operation::Max, _)
                if first.high <= second.low || second.high <= first.low =>
            {
                b
            }
            (Operation::Add, [Some(0), ..])
            | (Operation::Multiply, [Some(1), ..] | [_, Some(0), _]) => b,
            (Operation::Add | Operation::Subtract, [_, Some(0), _])
            | (Operation::Multiply | Operation::Quotient, [_, Some(1), _])
            | (Operation::Multiply, [Some(0), ..]) => a,
            (Operation::Remainder, [_, Some(1), _]) => self.constant(0),
            (Operation::Select, [Some(truth), ..]) => {
                if truth == 0 {
                    c
                } else {
                    b
                }
            }
            (_, [Some(x), Some(y), Some(z)])
                if [x, y, z].iter().all(|known| known.abs() < 1 << 60) =>
            {
                let mut value = [0];
                operation.apply(&mut value, [&[x], &[y], &[z]], &Primes::new(0));
                self.constant(value[0])
            }
            _ => self.push(Instruction::Apply(operation, operands), range),
        }
    }

    /// Makes a value one that [`Values::of`] gives. Only those, and what they need, are computed.
    pub(super) fn output(&mut self, value: Value) -> Output {
        self.outputs.push(value);
        Output(self.outputs.len() - 1)
    }

    pub(super) fn range(&self, Value(at): Value) -> Interval {
        self.ranges[at]
    }

    /// Drops the instructions that no output needs.
    pub(super) fn finish(self) -> Finished {
        let mut is_needed = vec![false; self.instructions.len()];
        self.outputs.iter().for_each(|output| is_needed[output.0] = true);
        for at in (0..self.instructions.len()).rev() {
            if let (true, Instruction::Apply(_, operands)) = (is_needed[at], self.instructions[at])
            {
                operands.iter().for_each(|operand| is_needed[operand.0] = true);
            }
        }
        let place =
            |value: Value| is_needed[..value.0].iter().filter(|&&is_needed| is_needed).count();
        let moved = |(instruction, _): (&Instruction, _)| match *instruction {
            Instruction::Apply(operation, operands) => {
                Instruction::Apply(operation, operands.map(|operand| Value(place(operand))))
            }
            other => other,
        };
        Finished {
            instructions: self
                .instructions
                .iter()
                .zip(&is_needed)
                .filter(|(_, is_needed)| **is_needed)
                .map(moved)
                .collect(),
            outputs: self.outputs.iter().map(|&output| place(output)).collect(),
        }
    }
}

/// A code that is ready to run.
pub(crate) struct Finished {
    instructions: Vec<Instruction>,
    /// The instruction of each.
    outputs: Vec<usize>,
}

impl Finished {
    /// Says whether some type was wide enough.
    #[must_use]
    pub(crate) fn run(
        &self,
        rows: &Rows,
        parameters: [f64; 2],
        kernel: &Kernel,
        values: &mut Values,
    ) -> bool {
        let Values { bounds, output_bounds, outputs, doubles, words, long_words, .. } = values;
        values.rows = rows.len();
        let (bounds, outputs) =
            (grow(bounds, self.instructions.len()), grow(outputs, self.outputs.len()));
        let greatest = dispatch!(kernel.simd, _ => self.bound_all(rows, parameters, bounds));
        output_bounds.clear();
        output_bounds.extend(self.outputs.iter().map(|&at| bounds[at]));
        if greatest <= f64::GREATEST {
            dispatch!(kernel.simd, _ => self.compute(rows, parameters, kernel, doubles, outputs));
        } else if greatest <= i64::GREATEST {
            dispatch!(kernel.simd, _ => self.compute(rows, parameters, kernel, words, outputs));
        } else if greatest <= i128::GREATEST {
            // No processor has vectors of these.
            self.compute(rows, parameters, kernel, long_words, outputs);
        }
        greatest <= i128::GREATEST
    }

    /// Returns the greatest. Up to 2^53 the bounds are exact.
    #[inline(always)]
    fn bound_all(&self, rows: &Rows, parameters: [f64; 2], bounds: &mut [f64]) -> f64 {
        let mut greatest = 0.0_f64;
        for (at, &instruction) in self.instructions.iter().enumerate() {
            bounds[at] = match instruction {
                Instruction::Constant(value) => {
                    i64::try_from(value).map_or_else(|_| value as f64, |short| short as f64).abs()
                }
                Instruction::Slot(slot) => greatest_size(rows.column(slot)),
                Instruction::Parameter(index) => parameters[index].abs(),
                Instruction::Apply(operation, operands) => {
                    operation.bound(operands.map(|operand| bounds[operand.0]))
                }
            };
            greatest = greatest.max(bounds[at]);
        }
        greatest
    }

    #[inline(always)]
    fn compute<T: Lane>(
        &self,
        rows: &Rows,
        parameters: [f64; 2],
        kernel: &Kernel,
        chunks: &mut Vec<Chunk<T>>,
        outputs: &mut [Vec<f64>],
    ) {
        let chunks = grow(chunks, self.instructions.len());
        for start in (0..rows.len()).step_by(CHUNK) {
            let count = CHUNK.min(rows.len() - start);
            for (at, &instruction) in self.instructions.iter().enumerate() {
                let (earlier, rest) = chunks.split_at_mut(at);
                let values = &mut rest[0].0[..count];
                match instruction {
                    Instruction::Constant(_) | Instruction::Parameter(_) if start > 0 => {}
                    Instruction::Constant(value) => values.fill(T::of_integer(value)),
                    Instruction::Parameter(index) => values.fill(T::of_double(parameters[index])),
                    Instruction::Slot(slot) => {
                        for (value, &given) in values.iter_mut().zip(&rows.column(slot)[start..]) {
                            *value = T::of_double(given);
                        }
                    }
                    Instruction::Apply(operation, [a, b, c]) => {
                        let operands = [
                            &earlier[a.0].0[..count],
                            &earlier[b.0].0[..count],
                            &earlier[c.0].0[..count],
                        ];
                        operation.apply(values, operands, &kernel.primes);
                    }
                }
            }
            for (output, &at) in outputs.iter_mut().zip(&self.outputs) {
                for (double, value) in
                    grow(output, rows.len())[start..].iter_mut().zip(&chunks[at].0[..count])
                {
                    *double = value.double();
                }
            }
        }
    }
}

/// Without its sign, a double orders as its bits do, and a maximum of integers needs no care for NaN.
#[inline(always)]
fn greatest_size(column: &[f64]) -> f64 {
    f64::from_bits(
        column.iter().fold(0, |most, value| (value.abs().to_bits() as i64).max(most)) as u64
    )
}
