//! Why two eliminations are not by `Echelon`: that of degeneracies, on machine words, and that of
//! `meet`, on the terms of a polynomial.

// The modules are private to kpol, so their source is compiled in here.
#[path = "../../crates/kpol/src/algorithm/meet/products.rs"]
mod products;
#[allow(dead_code)]
#[path = "../../crates/kpol/src/geometry/vectors.rs"]
mod vectors;

use criterion::Criterion;
use kpol::algebra::{Polynomial, Rational};
use kpol::{Integer, Number};
use kpol_support::echelon::{Echelon, Integers, cleared};
use std::collections::BTreeMap;
use std::hint::black_box;
use vectors::{Vectors, homogeneous};

const POINTS: usize = 1_000;

/// Adds copies of some rows to an echelon, and returns its rank.
fn rank(rows: &[Vec<Integer>], chosen: &[usize]) -> usize {
    let mut echelon = Echelon::new(Integers);
    chosen.iter().filter(|&&row| echelon.insert(rows[row].clone())).count()
}

/// How many products a polynomial needs: the rank of its coefficients, with a row for each monomial
/// in the first `half` of the variables and a column for each in the others.
fn separation_rank(polynomial: &Polynomial, half: usize) -> usize {
    let columns: BTreeMap<&[u32], usize> =
        polynomial.terms().map(|(e, _)| (&e[half..], 0)).collect();
    let columns: BTreeMap<&[u32], usize> = columns.into_keys().zip(0..).collect();
    let mut rows = BTreeMap::new();
    for (exponents, coefficient) in polynomial.terms() {
        let row =
            rows.entry(&exponents[..half]).or_insert_with(|| vec![Rational::new(); columns.len()]);
        row[columns[&exponents[half..]]] = coefficient.clone();
    }
    Echelon::of(rows.into_values(), columns.len()).rank()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    // Points on a line in space, where every triple has to be confirmed.
    let line = (0..POINTS)
        .map(|t| homogeneous(&[3 * t + 1, 5 * t + 2, 7 * t + 3].map(Number::from), false).unwrap());
    let whole =
        |vector: Vec<Number>| cleared(vector.iter().filter_map(Number::to_rational).collect());
    let (vectors, rows) =
        (Vectors::new(4, line.clone().map(Ok)).unwrap(), Vec::from_iter(line.map(whole)));

    criterion.bench_function("elimination/step/words", |bencher| {
        bencher.iter(|| vectors.seen_from(black_box(0)))
    });
    criterion.bench_function("elimination/step/echelon", |bencher| {
        bencher.iter(|| (0..POINTS).map(|other| rank(&rows, &[0, other])).sum::<usize>())
    });
    criterion.bench_function("elimination/triple/words", |bencher| {
        bencher.iter(|| {
            assert!((2..POINTS).all(|third| vectors.are_dependent([0, 1, third]).unwrap()))
        })
    });
    criterion.bench_function("elimination/triple/echelon", |bencher| {
        bencher.iter(|| assert!((2..POINTS).all(|third| rank(&rows, &[0, 1, third]) == 2)))
    });
    let text = "(a + b + c + 1)^6 + (d + e + f + 2)^6 + (a*b + c) * (d*e + f)";
    let polynomial =
        Polynomial::parse(text, &["a", "b", "c", "d", "e", "f"]).expect("it is well formed");
    let sides = [vec![0, 1, 2], vec![3, 4, 5]];
    criterion.bench_function("elimination/separation/terms", |bencher| {
        bencher.iter(|| {
            assert!(products::products(&polynomial, &sides, 7).is_some_and(|all| all.len() == 3))
        })
    });
    criterion.bench_function("elimination/separation/echelon", |bencher| {
        bencher.iter(|| assert_eq!(separation_rank(&polynomial, 3), 3))
    });
    criterion.final_summary();
}
