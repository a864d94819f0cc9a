//! The inner loops, each on one thread and on an input where it takes most of the time.

use criterion::Criterion;
use kpol::algebra::{FilteredPolynomial, Polynomial};
use kpol::geometry::{Report, Test, degeneracies};
use kpol::incidence::PointSet;
use kpol::{Algorithm, Equation, Number, Options, Problem, Question, solve};
use kpol_testing::workloads::{Dense, Draw};
use std::hint::black_box;

fn problem(dense: &Dense) -> Problem {
    let sets = dense.sets.iter().map(|set| set.iter().copied().collect()).collect();
    Problem::new(Equation::parse(&dense.equation, &dense.names).unwrap(), sets).unwrap()
}

fn search(
    criterion: &mut Criterion,
    name: &str,
    problem: &Problem,
    question: Question,
    algorithm: Algorithm,
) {
    for (path, simd) in [("simd", true), ("portable", false)] {
        let mut options = Options::from(algorithm);
        options.simd = simd;
        criterion.bench_function(&format!("{name}/{path}"), |bencher| {
            bencher.iter(|| solve(problem, question, &options).unwrap())
        });
    }
}

fn signs(criterion: &mut Criterion) {
    let dense = Dense::new(4, 3, 1, Draw::Uniform);
    let polynomial = Polynomial::parse(&dense.equation, &dense.names).unwrap();
    for (stage, scale, vanishes) in
        [("doubles", "e0", false), ("words", "e0", true), ("gmp", "e100", true)]
    {
        let point: Vec<Number> =
            dense.sets.iter().map(|set| format!("{}{scale}", set[0]).parse().unwrap()).collect();
        let value = if vanishes { polynomial.evaluate(&point).unwrap() } else { Number::default() };
        let filtered = FilteredPolynomial::new(
            &Polynomial::parse(&format!("{} - ({value})", dense.equation), &dense.names).unwrap(),
        );
        criterion.bench_function(&format!("sign/{stage}"), |bencher| {
            bencher.iter(|| filtered.sign_at(black_box(&point)))
        });
    }
}

fn slopes(criterion: &mut Criterion) {
    let [x, y] = &Dense::new(2, 1, 2_000, Draw::Uniform).sets[..] else { unreachable!() };
    let rows = x.iter().zip(y).map(|(&x, &y)| [x, y % 1_000_003]);
    let (points, options) = (PointSet::from_rows(2, rows).unwrap(), Options::default());
    criterion.bench_function("collinear", |bencher| {
        bencher.iter(|| degeneracies(&points, Test::Collinear, Report::Count, &options).unwrap())
    });
}

fn main() {
    rayon::ThreadPoolBuilder::new().num_threads(1).build_global().unwrap();
    let mut criterion = Criterion::default().sample_size(20).configure_from_args();
    signs(&mut criterion);
    let cubic = |n, draw| problem(&Dense::new(4, 3, n, draw));
    search(
        &mut criterion,
        "partition/uniform",
        &cubic(192, Draw::Uniform),
        Question::Signs,
        Algorithm::Partition,
    );
    search(
        &mut criterion,
        "partition/spread",
        &cubic(128, Draw::Spread),
        Question::Signs,
        Algorithm::Partition,
    );
    search(&mut criterion, "roots", &cubic(48, Draw::Uniform), Question::Signs, Algorithm::Roots);
    search(
        &mut criterion,
        "residue",
        &cubic(256, Draw::Uniform),
        Question::Count,
        Algorithm::Residue,
    );
    let sums = Equation::parse("5a^3 + 6b^3 = 7c^3 + 8d^3", &["a", "b", "c", "d"]).unwrap();
    let sums = Problem::new(sums, vec![(1..=1000).collect(); 4]).unwrap();
    search(&mut criterion, "meet/zeros", &sums, Question::Count, Algorithm::Meet);
    search(&mut criterion, "meet/signs", &sums, Question::Signs, Algorithm::Meet);
    slopes(&mut criterion);
    criterion.final_summary();
}
