//! Why there are three forms of enclosure: the time of a `Sum` beside a `Ball` at a point, and the
//! width of a `Ball` beside an `Interval` on a box. The polynomial is a dense cubic in four variables.

use criterion::Criterion;
use kpol::algebra::Polynomial;
use kpol_support::float::{Ball, EPSILON, Interval, Sum, scaled};
use kpol_testing::workloads::{Dense, Draw};
use std::hint::black_box;

struct Term {
    coefficient: f64,
    exponents: Vec<u32>,
    /// Each variable as often as its exponent says.
    factors: Vec<usize>,
}

fn terms(dense: &Dense) -> Vec<Term> {
    let polynomial = Polynomial::parse(&dense.equation, &dense.names).unwrap();
    let terms = polynomial.terms().map(|(exponents, coefficient)| Term {
        coefficient: scaled(coefficient, 0),
        exponents: exponents.to_vec(),
        factors: (0..exponents.len()).flat_map(|v| vec![v; exponents[v] as usize]).collect(),
    });
    terms.collect()
}

fn sum(terms: &[Term], point: &[f64]) -> Sum {
    terms.iter().fold(Sum::default(), |sum, term| {
        sum + Sum::term(
            term.factors.iter().fold(term.coefficient, |product, &v| product * point[v]),
        )
    })
}

fn ball(terms: &[Term], point: &[Ball]) -> Ball {
    terms.iter().fold(Ball::ZERO, |sum, term| {
        let coefficient = Ball::around(term.coefficient, true);
        sum.plus(term.factors.iter().fold(coefficient, |product, &v| product.times(point[v])))
    })
}

/// On the cube with this side.
fn interval(terms: &[Term], side: Interval) -> Interval {
    terms.iter().fold(Interval::default(), |sum, term| {
        let powers = term.exponents.iter().map(|&exponent| side.rough_power(exponent));
        sum.rough_plus(powers.fold(Interval::point(term.coefficient), Interval::rough_times))
    })
}

/// Prints how much wider a ball is on cubes from 1000 to `high`, for the cubic and for its terms
/// with every coefficient 1. That sum is positive, and an enclosure should show it.
fn print_widths(dense: &Dense) {
    let mut cubic = terms(dense);
    // The constant says nothing about either form, and its rounding would hide the rest.
    cubic.retain(|term| !term.factors.is_empty());
    let positive = cubic.iter().map(|term| Term {
        coefficient: 1.0,
        exponents: term.exponents.clone(),
        factors: term.factors.clone(),
    });
    let positive: Vec<Term> = positive.collect();
    for high in [1.01e3, 2e3, 1e4, 1e6] {
        let side = Interval { low: 1e3, high };
        let cube = vec![Ball { near: side.centre(), error: side.radius() }; dense.names.len()];
        let ratio = |terms| ball(terms, &cube).error / interval(terms, side).radius();
        println!(
            "enclosure/width on [1000, {high}]: a ball is {:.2} times as wide as an interval; \
             for positive terms {:.2} times, and they start at {:.1e} and {:.1e}",
            ratio(&cubic),
            ratio(&positive),
            ball(&positive, &cube).near - ball(&positive, &cube).error,
            interval(&positive, side).low,
        );
    }
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let dense = Dense::new(4, 3, 1, Draw::Uniform);
    let terms = terms(&dense);
    let point: Vec<f64> = dense.sets.iter().map(|set| set[0] as f64).collect();
    let balls: Vec<Ball> = point.iter().map(|&x| Ball::around(x, true)).collect();
    // As `FilteredPolynomial` counts the roundings of a cubic.
    let relative_error = (16 + terms.len()) as f64 * EPSILON;
    criterion.bench_function("enclosure/sum", |bencher| {
        bencher.iter(|| sum(&terms, black_box(&point)).order(relative_error))
    });
    criterion.bench_function("enclosure/ball", |bencher| {
        bencher.iter(|| ball(&terms, black_box(&balls)).order())
    });
    print_widths(&dense);
    criterion.final_summary();
}
