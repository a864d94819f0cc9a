//! Why there are two forms of modular arithmetic: `Modulus` beside `Montgomery` on many residues,
//! both compiled for the best vector instructions of this processor.

use criterion::Criterion;
use fearless_simd::{Level, dispatch};
use kpol_support::Rng;
use kpol_support::modular::Montgomery;
use std::hint::black_box;

/// Few enough to stay in the first cache.
const RESIDUES: usize = 2_048;

/// Times `operation` on each pair of `operands`, and returns its results.
fn time(
    criterion: &mut Criterion,
    name: &str,
    [left, right]: [&[u32]; 2],
    operation: impl Fn(u32, u32) -> u32,
) -> Vec<u32> {
    let (level, mut results) = (Level::new(), vec![0; RESIDUES]);
    let run = |results: &mut [u32]| {
        dispatch!(level, _simd => {
            for ((result, &a), &b) in results.iter_mut().zip(left).zip(right) {
                *result = operation(a, b);
            }
        })
    };
    criterion.bench_function(name, |bencher| bencher.iter(|| run(black_box(&mut results))));
    run(&mut results);
    results
}

fn main() {
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    let mut rng = Rng::with_seed(1);
    let prime = black_box(Montgomery::random(&mut rng));
    let plain = prime.modulus;
    let [a, b] = [0; 2].map(|_| Vec::from_iter((0..RESIDUES).map(|_| rng.u32(0..plain.get()))));
    let scaled: Vec<u32> = b.iter().map(|&b| prime.scaled(b)).collect();
    assert_eq!(
        time(&mut criterion, "modular/product/modulus", [&a, &b], move |a, b| plain.multiply(a, b)),
        time(&mut criterion, "modular/product/montgomery", [&a, &scaled], move |a, b| prime
            .product(a, b)),
    );

    // A small prime, so that some of the sums are multiples.
    let prime = black_box(Montgomery::new(251));
    let plain = prime.modulus;
    let by_remainder = move |a: u32, b: u32| u32::from(plain.of((a + b).into()) == 0);
    let by_inverse = move |a: u32, b: u32| u32::from(prime.divides(a + b));
    assert_eq!(
        time(&mut criterion, "modular/divides/modulus", [&a, &b], by_remainder),
        time(&mut criterion, "modular/divides/montgomery", [&a, &b], by_inverse),
    );
    criterion.final_summary();
}
