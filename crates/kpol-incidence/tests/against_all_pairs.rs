//! Every pair is in exactly one block, with the right sign, and every question agrees with that.

use fastrand::Rng;
use kpol_incidence::algebra::internal::Predicate;
use kpol_incidence::algebra::{Equation, Number, Polynomial, Sign};
use kpol_incidence::{
    Encoding, EncodingError, Error, Incidences, Monitor, Options, Partition, PointSet, Side,
};
use kpol_testing::workloads::Pairing;
use kpol_testing::{Values, equation_text};
use std::io::{self, Write};
use std::ops::ControlFlow;

fn options(partition: Partition, simd: bool) -> Options {
    Options::default().with_partition(partition).with_simd(simd)
}

/// Asks under a monitor, which must end with every pair settled.
fn followed<T>(incidences: &Incidences, ask: impl FnOnce(&Incidences) -> T) -> T {
    let (monitor, [n, m]) = (Monitor::new(), incidences.sizes());
    let answer = incidences.monitored(&monitor, ask).unwrap();
    let progress = monitor.progress();
    assert_eq!([progress.done, progress.total], [(n * m) as u64; 2]);
    // A monitor shows no more than the total, so a pair that was reported twice shows only so.
    kpol_support::report::advance(&monitor, 1u64.wrapping_neg());
    assert_eq!(monitor.progress().done + 1, progress.total);
    answer
}

fn check(equation: &Equation, points: &PointSet, surfaces: &PointSet, label: &str) {
    let (n, m, predicate) = (points.len(), surfaces.len(), Predicate::new(equation));
    let outcome = |p: &[Number], q: &[Number]| {
        let coordinate = |v: usize| if v < p.len() { &p[v] } else { &q[v - p.len()] };
        kpol_algebra::internal::outcome_at(predicate.unit?, &predicate.factors, coordinate).unwrap()
    };
    let expected: Vec<Vec<Option<Sign>>> =
        points.iter().map(|p| surfaces.iter().map(|q| outcome(p, q)).collect()).collect();
    let pairs = || (0..n).flat_map(|p| (0..m).map(move |q| [p, q]));
    let zeros: Vec<[usize; 2]> =
        pairs().filter(|&[p, q]| expected[p][q] == Some(Sign::Zero)).collect();
    let mut rows = [vec![[0; 3]; n], vec![[0; 3]; m]];
    for (pair, sign) in pairs().filter_map(|[p, q]| Some(([p, q], expected[p][q]?))) {
        (0..2).for_each(|side| rows[side][pair[side]][sign.index()] += 1);
    }
    let totals = [0, 1, 2].map(|sign| rows[0].iter().map(|row| row[sign]).sum::<u64>());
    for options in [
        options(Partition::Adaptive, true),
        options(Partition::Adaptive, false),
        options(Partition::Polynomial, true),
    ] {
        let label = format!("{label}, {options:?}");
        let incidences =
            Incidences::new(equation, points.clone(), surfaces.clone(), &options).unwrap();
        let mut file = Vec::new();
        incidences.encode_to(&mut file).unwrap();
        for encoding in
            [followed(&incidences, Incidences::encode), Encoding::read(&file[..]).unwrap()]
        {
            let mut found = vec![vec![None; m]; n];
            for block in encoding.blocks() {
                block.pairs().for_each(|[p, q]| {
                    assert_eq!(found[p][q].replace(block.sign), None, "{label}")
                });
            }
            assert!(found == expected, "{label}");
            assert!(
                pairs().step_by(97).all(|[p, q]| encoding.sign(p, q).unwrap() == expected[p][q]),
                "{label}"
            );
        }
        for [p, q] in pairs().step_by(1 + n * m / 5) {
            assert_eq!(Encoding::look_up(&file[..], p, q).unwrap(), expected[p][q], "{label}");
        }
        assert_eq!(followed(&incidences, Incidences::count_signs).value, totals.into(), "{label}");
        if options.partition == Partition::Adaptive {
            assert!(followed(&incidences, Incidences::list).unwrap().value == zeros, "{label}");
            assert!(
                incidences.first().value.map_or(zeros.is_empty(), |pair| zeros.contains(&pair)),
                "{label}"
            );
            assert!(
                [Side::Points, Side::Surfaces].map(|side| incidences.count_per_row(side).value)
                    == rows,
                "{label}"
            );
        }
    }
}

fn random_case(seed: u64, most: usize) {
    let (mut rng, kind) = (Rng::with_seed(seed), Values::ALL[seed as usize % 9]);
    let reach = if most > 100 { 3 } else { 6 };
    let [points, surfaces] = [(); 2].map(|()| {
        let (dimension, count) = (
            rng.usize(1..=reach),
            rng.usize(most / 2..=most).min(if kind == Values::Extreme { 24 } else { most }),
        );
        PointSet::new(
            dimension,
            (0..dimension * count).map(|_| kind.text(&mut rng).parse().unwrap()).collect(),
        )
        .unwrap()
    });
    let names: Vec<String> =
        (0..points.dimension() + surfaces.dimension()).map(|v| format!("x{v}")).collect();
    let text = equation_text(&mut rng, &names, |rng, text| {
        let pair = [&points, &surfaces]
            .map(|set| set.iter().nth(rng.usize(..set.len())).unwrap())
            .concat();
        format!("{text} - ({})", Polynomial::parse(&text, &names).unwrap().evaluate(&pair).unwrap())
    });
    check(&Equation::parse(&text, &names).unwrap(), &points, &surfaces, &format!("seed {seed}"));
}

#[test]
fn random_equations_in_up_to_six_dimensions_a_side() {
    (0..90).for_each(|seed| random_case(seed, 40));
}

#[test]
fn random_equations_on_sets_large_enough_to_be_cut() {
    (100..118).for_each(|seed| random_case(seed, 300));
}

fn sets(pairing: &Pairing) -> (Equation, [PointSet; 2]) {
    let set = |side: usize| {
        let rows =
            pairing.rows[side].iter().map(|row| row.iter().map(|&value| Number::from(value)));
        PointSet::from_rows(pairing.names[side].len(), rows).unwrap()
    };
    (Equation::parse(pairing.equation, &pairing.names.concat()).unwrap(), [set(0), set(1)])
}

#[test]
fn the_awkward_workloads() {
    for name in Pairing::NAMES {
        let (equation, [points, surfaces]) = sets(&Pairing::new(name, 450));
        check(&equation, &points, &surfaces, name);
    }
}

#[test]
fn points_on_a_few_lines_that_each_have_many_near_copies() {
    let equation = Equation::parse("a x + b - y", &["x", "y", "a", "b"]).unwrap();
    let mut rng = Rng::with_seed(0);
    let lines = [0; 5].map(|_| [0; 2].map(|_| i128::from(rng.i64(..)) << 20));
    let [points, surfaces] = [true, false].map(|is_point| {
        let rows = lines.iter().cycle().take(400).map(|&[a, b]| {
            let (x, close) = (i128::from(rng.i16(..)), i128::from(rng.i8(-1..=1)));
            if is_point { [x, a * x + b] } else { [a + close, b + x / 4] }
        });
        PointSet::from_rows(2, rows).unwrap()
    });
    let before = kpol_algebra::internal::exact_effort();
    let incidences =
        Incidences::new(&equation, points.clone(), surfaces.clone(), &Options::default()).unwrap();
    incidences.count_signs();
    // So few points stay on this thread. Each of the 32,000 ties would cost 60.
    assert!(kpol_algebra::internal::exact_effort() - before < 200_000);
    check(&equation, &points, &surfaces, "bundles");
}

#[test]
fn degenerate_sets_cost_nearly_linear_work() {
    const N: i64 = 20_000;
    let rows = |row: fn(i64) -> [i64; 2]| PointSet::from_rows(2, (0..N).map(row)).unwrap();
    let line = Equation::parse("a x + b - y", &["x", "y", "a", "b"]).unwrap();
    let flat = Equation::parse("a x + b y", &["x", "y", "a", "b"]).unwrap();
    let cases = [
        (&line, rows(|_| [2, 7]), rows(|i| [i, 7 - 2 * i]), N * N),
        (&line, rows(|i| [i, 3 * i + (1 << 60)]), rows(|_| [3, 1 << 60]), N * N),
        (&line, rows(|i| [i, i << 40]), rows(|i| [(1 << 40) + 1, -i]), N),
        (&flat, rows(|i| [i + 1, 3 * i + 3]), rows(|i| [(-3 * i) << 30, i << 30]), N * N),
        (&flat, rows(|i| [i + 1, 1]), rows(|i| [i % 2, 0]), N * N / 2),
    ];
    for (case, (equation, points, surfaces, zeros)) in cases.into_iter().enumerate() {
        for partition in [Partition::Adaptive, Partition::Polynomial] {
            let signs = Incidences::new(
                equation,
                points.clone(),
                surfaces.clone(),
                &options(partition, true),
            )
            .unwrap()
            .count_signs();
            assert_eq!(signs.value[Sign::Zero], zeros, "case {case}");
            assert!(signs.work < 400 * N as u64, "case {case}: {}", signs.work);
        }
    }
}

#[test]
fn the_szemeredi_trotter_grid() {
    let k = 60;
    let grid = |width: i64, height: i64| {
        PointSet::from_rows(2, (0..width).flat_map(|x| (0..height).map(move |y| [x, y]))).unwrap()
    };
    let equation = Equation::parse("y = a x + b", &["x", "y", "a", "b"]).unwrap();
    let incidences =
        Incidences::new(&equation, grid(k, 2 * k * k), grid(k, k * k + 1), &Options::default())
            .unwrap();
    assert_eq!(incidences.count_signs().value[Sign::Zero], k * k * (k * k + 1));
}

#[test]
fn work_is_the_same_for_any_number_of_threads() {
    let (equation, [points, surfaces]) = sets(&Pairing::new("circles", 12_000));
    let incidences = Incidences::new(&equation, points, surfaces, &Options::default()).unwrap();
    let [one, three] = [1, 3].map(|threads| {
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap()
            .install(|| incidences.count_signs())
    });
    assert_eq!(one, three);
}

#[test]
fn a_file_reads_back_and_any_cut_or_change_is_refused() {
    let (equation, [points, surfaces]) = sets(&Pairing::new("lines", 24));
    let incidences = Incidences::new(&equation, points, surfaces, &Options::default()).unwrap();
    let mut bytes = Vec::new();
    let size = incidences.encode_to(&mut bytes).unwrap();
    let (read, built) = (Encoding::read(&bytes[..]).unwrap(), incidences.encode());
    assert!(read.blocks().len() == built.blocks().len() && bytes.len() as u64 == size.bytes);
    assert_eq!(Encoding::look_up(&bytes[..], 3, 5).unwrap(), built.sign(3, 5).unwrap());
    assert!(matches!(read.sign(24, 0), Err(EncodingError::NoSuchPair { sizes: [24, 24] })));
    for at in 0..bytes.len() {
        assert!(Encoding::read(&bytes[..at]).is_err(), "cut at {at}");
        for bit in 0..8 {
            let mut altered = bytes.clone();
            altered[at] ^= 1 << bit;
            assert!(Encoding::look_up(&altered[..], 0, 0).is_err(), "bit {bit} of byte {at}");
        }
    }
    assert!(matches!(
        Encoding::read(&[&bytes[..], &[0]].concat()[..]),
        Err(EncodingError::Damaged)
    ));
}

#[test]
fn a_cancelled_search_ends_early_and_gives_no_answer() {
    let (equation, [points, surfaces]) = sets(&Pairing::new("lines", 3_000));
    for brute_force in [false, true] {
        let options = Options::default().with_brute_force(brute_force);
        let incidences =
            Incidences::new(&equation, points.clone(), surfaces.clone(), &options).unwrap();
        let monitor = Monitor::new();
        let cancel = |_: kpol_incidence::Block<'_>| {
            monitor.cancel();
            ControlFlow::Continue(())
        };
        let answer = incidences.monitored(&monitor, |view| view.for_each_block(cancel));
        assert_eq!(answer, Err(Error::Cancelled));
        let progress = monitor.progress();
        assert!(0 < progress.done && progress.done < progress.total, "{progress:?}");
        // Only the view was cancelled.
        assert!(incidences.for_each_block(|_| ControlFlow::Break(())).work > 0);
    }
}

/// Keeps what is written, and cancels at the first bytes.
struct Cancelling<'a>(&'a mut Vec<u8>, &'a Monitor);

impl Write for Cancelling<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.1.cancel();
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn a_cancelled_encoding_is_refused_as_cut_short() {
    let (equation, [points, surfaces]) = sets(&Pairing::new("lines", 6_000));
    let incidences = Incidences::new(&equation, points, surfaces, &Options::default()).unwrap();
    let (monitor, mut file) = (Monitor::new(), Vec::new());
    let write =
        |view: &Incidences| assert!(view.encode_to(Cancelling(&mut file, &monitor)).is_err());
    assert_eq!(incidences.monitored(&monitor, write), Err(Error::Cancelled));
    assert!(monitor.progress().done > 0);
    assert!(matches!(Encoding::read(&file[..]), Err(EncodingError::Truncated)));
}
