//! Why the search for degeneracies eliminates on machine words, and not by `Echelon`.

// The module is private to kpol, so its source is compiled in here.
#[allow(dead_code)]
#[path = "../../crates/kpol/src/geometry/vectors.rs"]
mod vectors;

use criterion::Criterion;
use kpol::{Integer, Number};
use kpol_support::echelon::{Echelon, Integers, cleared};
use std::hint::black_box;
use vectors::{Vectors, homogeneous};

const POINTS: usize = 1_000;

/// Adds copies of some rows to an echelon, and returns its rank.
fn rank(rows: &[Vec<Integer>], chosen: &[usize]) -> usize {
    let mut echelon = Echelon::new(Integers);
    chosen.iter().filter(|&&row| echelon.insert(rows[row].clone())).count()
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    // Points on a line in space, where every triple has to be confirmed.
    let line = (0..POINTS)
        .map(|t| homogeneous(&[3 * t + 1, 5 * t + 2, 7 * t + 3].map(Number::from), false));
    let (vectors, rows) = (Vectors::new(4, line.clone()), Vec::from_iter(line.map(cleared)));

    criterion.bench_function("elimination/step/words", |bencher| {
        bencher.iter(|| vectors.seen_from(black_box(0)))
    });
    criterion.bench_function("elimination/step/echelon", |bencher| {
        bencher.iter(|| (0..POINTS).map(|other| rank(&rows, &[0, other])).sum::<usize>())
    });
    criterion.bench_function("elimination/triple/words", |bencher| {
        bencher.iter(|| assert!((2..POINTS).all(|third| vectors.are_dependent([0, 1, third]))))
    });
    criterion.bench_function("elimination/triple/echelon", |bencher| {
        bencher.iter(|| assert!((2..POINTS).all(|third| rank(&rows, &[0, 1, third]) == 2)))
    });
    criterion.final_summary();
}
