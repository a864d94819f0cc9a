//! The n^(k-1) log n method, with the searches of [`crate::algorithm::roots`] asked of the oracle.

use super::Run;
use super::locator::{self as runs, Locator, Univariate};
use crate::problem::boxes::for_each_tuple;
use crate::{Integer, Sign};
use kpol_algebra::Polynomial;
use kpol_algebra::internal::Predicate;
use kpol_decision::{Phase, Value};

struct Slice<'a> {
    phase: &'a Phase<'a>,
    coefficients: Vec<Value>,
    /// By position and order of derivative, that derivative of each power from the order up.
    powers: &'a [Vec<Vec<Value>>],
}

impl Univariate for Slice<'_> {
    fn degree(&self) -> usize {
        self.coefficients.len() - 1
    }

    fn sign(&self, derivative: usize, position: u128) -> Sign {
        self.phase.sign_of_dot(
            &self.coefficients[derivative..],
            &self.powers[position as usize][derivative],
        )
    }
}

pub(super) fn run(run: &mut Run<'_>, predicate: &Predicate) {
    run.sort();
    let (phase, sizes) = (run.oracle.phase("search"), &run.spec.sizes);
    let last = (0..sizes.len()).max_by_key(|&v| sizes[v]).unwrap_or(0);
    let slices: Vec<Vec<Polynomial>> =
        predicate.factors.iter().map(|f| f.polynomial.coefficients_in(last)).collect();
    let terms = slices.iter().map(Vec::len).max().unwrap_or(1);
    let powers = |member: &Vec<Value>| {
        let plain =
            std::iter::successors(Some(Value::constant(1)), |power| Some(power * &member[0]));
        let plain: Vec<Value> = plain.take(terms).collect();
        let derivative = |order: usize| {
            let falling =
                |power: usize| (power + 1..=power + order).map(Integer::from).product::<Integer>();
            (0..terms - order)
                .map(|power| &plain[power] * Value::constant(falling(power)))
                .collect()
        };
        (0..terms).map(derivative).collect()
    };
    let powers: Vec<Vec<Vec<Value>>> = run.sets[last].iter().map(powers).collect();
    let mut locators: Vec<Locator> = slices.iter().map(|_| Locator::default()).collect();
    let ranges: Vec<_> =
        (0..sizes.len()).map(|v| 0..if v == last { 1 } else { sizes[v] as u128 }).collect();
    for_each_tuple(&ranges, |prefix, _| {
        let mut tuple: Vec<usize> = prefix.iter().map(|&member| member as usize).collect();
        let whole = |sign| runs::Run { start: 0, end: sizes[last] as u128, sign };
        let mut runs: Vec<_> = predicate.unit.map(whole).into_iter().collect();
        for ((factor, slice), locator) in predicate.factors.iter().zip(&slices).zip(&mut locators) {
            let coefficients =
                slice.iter().map(|c| Value::at(c, |v| &run.sets[v][tuple[v]][0])).collect();
            let slice = Slice { phase: &phase, coefficients, powers: &powers };
            for coarse in std::mem::take(&mut runs) {
                let outcomes = factor.outcomes.times(coarse.sign);
                let parts = locator.runs(&slice, coarse.start..coarse.end).iter();
                runs.extend(
                    parts.filter_map(|part| {
                        Some(runs::Run { sign: outcomes.of(part.sign)?, ..*part })
                    }),
                );
            }
        }
        for part in runs {
            if !run.lists(part.sign) {
                run.tally.counts[part.sign] += part.end - part.start;
                continue;
            }
            for member in part.start..part.end {
                tuple[last] = member as usize;
                run.take(part.sign, &tuple);
            }
        }
        !run.stopped()
    });
}
