//! Which cells the dual curve or surface of each point (x, y) crosses.
//!
//! On a cell, F(x, y, ·) is a weighted mean of its Bernstein coefficients, so if they have one sign it has
//! no zero there. When F has degree 1 in each parameter they are its values at the corners, and the test is
//! exact; otherwise it also keeps some cells that are only near. Each coefficient is a curve on the sorted
//! grid of x and y, so one walk gives its sign for all points.

use super::batch::Grid;
use crate::Sign;
use crate::counted::Sink;
use crate::counted::run::for_each_choice;
use crate::counted::stretches::{Stretch, overlay};
use crate::counted::walk::Walk;
use kpol_algebra::{Integer, Polynomial, Rational};
use kpol_decision::{Phase, Value};
use kpol_incidence::internal::Columns;
use std::ops::Range;

/// Takes a cell and the points that cross it, and says whether to go on.
pub(in crate::counted) type Visit<'a> = dyn FnMut(&[Range<usize>], &[usize]) -> bool + 'a;

/// Visits each crossed cell. The first two variables of `polynomial` are x and y, and points are numbered
/// with y changing fastest.
pub(super) fn for_each_cell(
    polynomial: &Polynomial,
    [xs, ys]: [&[Value]; 2],
    grid: &Grid<'_>,
    phase: &Phase<'_>,
    sink: &Sink<'_>,
    visit: &mut Visit<'_>,
) {
    let walks: Vec<_> = coefficients(polynomial)
        .into_iter()
        .map(|(index, own)| (index, Walk::new(&own, [xs, ys])))
        .collect();
    let (mut agreed, mut before) = (Vec::new(), Vec::new());
    for_each_choice(grid.sets.iter().map(|set| 0..set.len().div_ceil(grid.block)), |blocks| {
        let span = |(&block, set): (&usize, &Vec<Value>)| {
            block * grid.block..set.len().min((block + 1) * grid.block)
        };
        let spans: Vec<Range<usize>> = blocks.iter().zip(grid.sets).map(span).collect();
        let ends: Vec<&Value> = spans
            .iter()
            .zip(grid.sets)
            .flat_map(|(s, set)| [&set[s.start], &set[s.end - 1]])
            .collect();
        // Along a parameter that has one value, all coefficients are equal.
        let needed = walks
            .iter()
            .filter(|(index, _)| index.iter().zip(&spans).all(|(&i, s)| i == 0 || s.len() > 1));
        let mut planes: Vec<_> =
            needed.map(|(_, walk)| walk.plane(phase, |v| ends[v - 2])).collect();
        let mut points = Vec::new();
        for x in 0..xs.len() {
            agreed.clear();
            agreed.extend(planes[0].step().iter().filter(|own| own.sign != Sign::Zero).cloned());
            for plane in &mut planes[1..] {
                std::mem::swap(&mut agreed, &mut before);
                overlay([&before, plane.step()], |a, b| (a == b).then_some(a), &mut agreed);
            }
            let mut next = 0;
            for Range { start, end } in agreed
                .iter()
                .map(|own: &Stretch| own.positions.clone())
                .chain(std::iter::once(ys.len()..0))
            {
                points.extend((next..start).map(|y| x * ys.len() + y));
                next = end;
            }
        }
        !sink.stopped() && !phase.has_failed() && (points.is_empty() || visit(&spans, &points))
    });
}

/// Each Bernstein coefficient with its index, as a polynomial in x, y and the two ends of each parameter.
fn coefficients(polynomial: &Polynomial) -> Vec<(Vec<usize>, Polynomial)> {
    let Columns([points, curves]) = Columns::new(polynomial, 2);
    let degrees: Vec<u32> = (2..polynomial.arity()).map(|v| polynomial.degree_in(v)).collect();
    let (arity, mut all) = (2 + 2 * degrees.len(), Vec::new());
    for_each_choice(degrees.iter().map(|&degree| 0..degree as usize + 1), |index| {
        let mut sum = Polynomial::zero(arity);
        for (left, right) in points.iter().zip(&curves) {
            sum += &(&left.renamed(arity, |v| v)
                * &bernstein(right, &degrees, &index).renamed(arity, |v| v + 2));
        }
        all.push((index, sum));
        true
    });
    all
}

/// A positive multiple, the same for every polynomial, of one Bernstein coefficient. With ends l and
/// h, that of z^m is the coefficient of t^m in (1 + l t)^(degree - index) (1 + h t)^index, over
/// C(degree, m).
pub(in crate::counted) fn bernstein(
    polynomial: &Polynomial,
    degrees: &[u32],
    index: &[usize],
) -> Polynomial {
    let arity = 2 * degrees.len();
    let choose = |n: u32, k: u32| Integer::from(n).binomial(k);
    let mut sum = Polynomial::zero(arity);
    for (exponents, coefficient) in polynomial.terms() {
        let mut term = Polynomial::constant(arity, coefficient);
        for (j, (&power, &degree)) in exponents.iter().zip(degrees).enumerate() {
            let scale = Integer::from(Integer::factorial(degree)) / choose(degree, power);
            let ways = (0..=power).map(|high| {
                let mut monomial = vec![0; arity];
                (monomial[2 * j], monomial[2 * j + 1]) = (power - high, high);
                let count =
                    choose(index[j] as u32, high) * choose(degree - index[j] as u32, power - high);
                (monomial, Rational::from(count * &scale))
            });
            term = &term * &Polynomial::collect(arity, ways);
        }
        sum += &term;
    }
    sum
}
