//! Irrational sets, coefficients and functions, and points that are nearly degenerate.

mod common;

use common::{NAMES, agree_with_brute, both_paths, problem, seeds};
use fastrand::Rng;
use kpol::algebra::internal::constant_value;
use kpol::algebra::limits::Limit;
use kpol::geometry::{Curve, Flats, Report, Test, degeneracies, near_degeneracies};
use kpol::incidence::{Incidences, PointSet};
use kpol::store::{Checkpoint, merge};
use kpol::{
    Algorithm, Equation, Error, Number, Options, Partition, Plan, Problem, Question, Set, Shard,
    Sign, System, solve,
};

fn number(text: &str) -> Number {
    constant_value(text).unwrap()
}

fn plus(a: &Number, b: &Number) -> Number {
    a.plus(b).unwrap()
}

fn minus(a: &Number, b: &Number) -> Number {
    a.minus(b).unwrap()
}

fn times(a: &Number, b: &Number) -> Number {
    a.times(b).unwrap()
}

fn over(a: &Number, b: &Number) -> Option<Number> {
    a.over(b).unwrap()
}

/// Values among which there are many identities.
fn value(rng: &mut Rng, kind: u64) -> Number {
    let [a, b] = [0; 2].map(|_| rng.i32(-3..=3));
    number(&match kind % 5 {
        0 => format!("{a} + {b}*sqrt(2)"),
        1 => format!("{a}*sqrt({})", rng.u32(1..13)),
        2 => format!("2*cos(pi*{}/15)", rng.u32(..16)),
        3 => format!("10^25 + {a} + {b}*cos(pi/5)"),
        _ => format!("sqrt(3 + 2*sqrt(2))*{a} + {b}*sqrt(2)"),
    })
}

fn every_way() -> Vec<Options> {
    let mut ways = both_paths(&[Algorithm::Roots, Algorithm::Partition]);
    ways.extend(Algorithm::EVERY.iter().map(|&algorithm| Options::from(algorithm)));
    let counted = [Algorithm::Auto, Algorithm::Roots, Algorithm::Partition, Algorithm::Meet];
    ways.extend(counted.map(|algorithm| Options::from(algorithm).with_count_sign_tests(true)));
    ways.push(Options::default().with_partition(Partition::Polynomial));
    ways
}

#[test]
fn every_algorithm_agrees_with_brute_on_irrational_sets() {
    let texts = ["a + b = c + d", "a*d = b*c", "(a - b)^2 = 2*(c - d)^2", "(a - c)/(b - d) = 1"];
    for seed in seeds(20) {
        let rng = &mut Rng::with_seed(seed);
        let set: Set = (0..6).map(|_| value(rng, seed)).collect();
        let problem = problem(texts[seed as usize % 4], vec![set; 4]);
        let problem = [problem.clone(), problem.clone().distinct(), problem.primitive()]
            [seed as usize % 3]
            .clone();
        assert!(agree_with_brute(&problem, &every_way(), &format!("seed {seed}")) >= 16);
    }
}

#[test]
fn every_algorithm_agrees_with_brute_on_functions_and_coefficients() {
    let systems = [
        "sqrt(a) + sqrt(b) = sqrt(c)",
        "sqrt(a) + sqrt(b) = c, a <= b",
        "cos(pi*a/6) + cos(pi*b/6) = sin(pi*c/6)",
        "cos(pi*a/5) - cos(pi*b/5) = 1/2, a + b < c",
        "a + b*sqrt(5) = 4c*cos(pi/5), gcd(a, b) = 1",
        "sqrt(a^2 + b^2) = c*sqrt(2)",
        "tan(pi*a/8)*tan(pi*b/8) = c",
        "a^(2/3) = cbrt(b)*cbrt(c)",
        "2^(a/2) = b*sqrt(2), floor(c*sqrt(3)) >= a",
        "0*sqrt(a) + b/sqrt(c) = sqrt(2)",
        "sin(pi*a/6) = b/a, c != 0",
    ];
    for (text, distinct) in systems.into_iter().flat_map(|text| [(text, false), (text, true)]) {
        let problem = Problem::system(
            System::parse(text, &NAMES[..3]).unwrap(),
            vec![Set::range(-3, 9, 1).unwrap(); 3],
        )
        .unwrap();
        let problem = if distinct { problem.distinct() } else { problem };
        assert!(agree_with_brute(&problem, &every_way(), text) >= 12, "{text}");
    }
}

#[test]
fn partition_tells_crowded_irrational_values_apart() {
    let set =
        |text: &str| (0..26).map(|i| number(&text.replace('I', &i.to_string()))).collect::<Set>();
    for (text, values) in [
        ("a + b = c + d", "I*sqrt(2)"),
        ("a*d = b*c", "10^30*sqrt(3) + I"),
        ("a*c + b*d = a*d + b*c + a - b", "sqrt(2) + I/10^90"),
    ] {
        let problem = problem(text, vec![set(values); 4]);
        let [roots, partition] = [Algorithm::Roots, Algorithm::Partition]
            .map(|algorithm| solve(&problem, Question::Signs, &algorithm.into()).unwrap());
        assert!(roots.found() && roots.signs() == partition.signs(), "{text}");
    }
}

#[test]
fn an_algorithm_that_reads_digits_is_refused_and_so_is_a_test_past_the_limit() {
    let sum = problem("a + b = c + d", vec![Set::range(0, 9, number("sqrt(2)")).unwrap(); 4]);
    for algorithm in [Algorithm::Meet, Algorithm::Residue, Algorithm::Lattice, Algorithm::Convolve]
    {
        let refusal = solve(&sum, Question::Count, &algorithm.into()).unwrap_err();
        assert!(refusal.to_string().contains("irrational"), "{refusal}");
    }
    let sets =
        ["sqrt(2)", "sqrt(2 + 1e-30000)"].map(|text| Set::from_iter([number(text), 7.into()]));
    let close = problem("a = b", sets.clone().into());
    let refusal = Error::Algebra(Limit::Precision.into());
    for options in every_way() {
        let error = solve(&close, Question::Count, &options).unwrap_err();
        assert!(error == refusal || matches!(error, Error::Refused { .. }), "{options:?}: {error}");
    }
    let [points, others] = sets.map(|set| PointSet::new(1, set.iter().collect()).unwrap());
    let incidences =
        Incidences::new(close.equation(), points, others, &Default::default()).unwrap();
    assert_eq!(incidences.list().unwrap_err().to_string(), refusal.to_string());
    assert_eq!(incidences.count_signs().value[Sign::Zero], 1);
}

#[test]
fn shards_store_irrational_numbers_and_merge() {
    let sets = vec![
        Set::range(0, 40, 1).unwrap(),
        Set::range(0, 40, 1).unwrap(),
        (0..40).map(|i| number(&format!("{i}*realroot(x^2 - 2, 2)"))).collect(),
    ];
    let problem = problem("sqrt(a) + b*sqrt(8) = c", sets);
    for algorithm in [Algorithm::Partition, Algorithm::Narrow] {
        let plan = || Plan::new(&problem, Question::List, &algorithm.into()).unwrap();
        let directories = [1, 2].map(|index| {
            let directory = tempfile::tempdir().unwrap();
            Checkpoint::open(
                directory.path(),
                &plan().shard(Shard::new(index - 1, 2).unwrap()).unwrap(),
            )
            .unwrap()
            .finish()
            .unwrap();
            directory
        });
        let merged = merge(directories.iter().map(|directory| directory.path()))
            .unwrap()
            .answer(&Options::default())
            .unwrap();
        assert!(merged.found() && merged.solutions().eq(plan().run().unwrap().solutions()));
    }
}

#[test]
fn incidences_with_roots_and_angles_and_their_encoding() {
    let rows = |rng: &mut Rng, kind| {
        PointSet::new(2, (0..120).map(|_| value(rng, kind)).collect()).unwrap()
    };
    for (seed, text) in (0..).zip([
        "b = c*a + d",
        "(a - c)^2 + (b - d)^2 = sqrt(8) + 3",
        "sqrt(a^2)*c = sqrt(2)*b + sqrt(d)",
    ]) {
        let rng = &mut Rng::with_seed(seed);
        let (equation, points, surfaces) =
            (Equation::parse(text, &NAMES[..4]).unwrap(), rows(rng, 0), rows(rng, seed % 2));
        let incidences =
            Incidences::new(&equation, points.clone(), surfaces.clone(), &Default::default())
                .unwrap();
        let encoding = incidences.encode();
        for (p, q) in (0..60).flat_map(|p| (0..60).map(move |q| (p, q))) {
            let plain =
                equation.sign_at(&[points.at(p as u32), surfaces.at(q as u32)].concat()).unwrap();
            assert_eq!(encoding.sign(p, q).unwrap(), plain, "{text}");
        }
        let options = Options::default().with_count_sign_tests(true);
        let counted =
            kpol::count_incidence_tests(&equation, [&points, &surfaces], Question::Signs, &options)
                .unwrap();
        assert_eq!(counted.signs(), Some(&incidences.count_signs().value));
    }
}

#[test]
fn a_circle_a_slanted_line_and_a_point() {
    let curve = |texts: [&str; 2], last: i32| {
        Curve::from_equations(
            &texts.map(|text| Equation::parse(text, &["t"]).unwrap()),
            Set::range(1, last, 1).unwrap(),
        )
        .unwrap()
    };
    let curves = vec![
        curve(["cos(pi*t/6)", "sin(pi*t/6)"], 12),
        curve(["t", "sqrt(3)*t"], 5),
        curve(["0", "0"], 1),
    ];
    let answer = Flats::new(curves)
        .unwrap()
        .plan(Question::Count, &Options::default())
        .unwrap()
        .run()
        .unwrap();
    assert_eq!(*answer.zeros(), 2 * 5);
}

const TESTS: [(Test, usize); 5] = [
    (Test::Collinear, 2),
    (Test::Collinear, 3),
    (Test::Cocircular, 2),
    (Test::Coplanar, 3),
    (Test::Cospherical, 3),
];

fn grid(rng: &mut Rng, dimension: usize, count: usize, reach: i32) -> Vec<Vec<Number>> {
    let mut rows: Vec<Vec<Number>> = (0..count)
        .map(|_| (0..dimension).map(|_| rng.i32(-reach..=reach).into()).collect())
        .collect();
    rows.sort();
    rows.dedup();
    rng.shuffle(&mut rows);
    rows
}

#[test]
fn a_turned_grid_has_the_groups_of_the_grid() {
    for (seed, (test, dimension)) in seeds(10).zip(TESTS.into_iter().cycle()) {
        let rows = grid(&mut Rng::with_seed(seed), dimension, 11, 1 + i32::from(dimension == 2));
        let [cos, sin] = ["cos", "sin"].map(|name| number(&format!("{name}(pi/{})", 5 + seed % 3)));
        let turned = rows.iter().map(|row| {
            let plane = [
                minus(&times(&row[0], &cos), &times(&row[1], &sin)),
                plus(&times(&row[0], &sin), &times(&row[1], &cos)),
            ];
            [&plane, &row[2..]].concat()
        });
        let [plain, turned] = [rows.clone(), turned.collect()].map(|rows| {
            degeneracies(
                &PointSet::from_rows(dimension, rows).unwrap(),
                test,
                Report::Spanned,
                &Options::default(),
            )
            .unwrap()
        });
        assert_eq!(plain.tuples(), turned.tuples(), "seed {seed}");
        assert!(
            plain
                .groups()
                .map(|group| group.points().collect::<Vec<_>>())
                .eq(turned.groups().map(|group| group.points().collect::<Vec<_>>()))
        );
        assert!(
            plain
                .groups()
                .zip(turned.groups())
                .take(9)
                .all(|(a, b)| a.locus().0 == b.coefficients().0)
        );
    }
}

/// The distance of a point from the flat or the sphere through others, by orthogonal projection.
fn plain_distance(point: &[Number], others: &[&[Number]], is_round: bool) -> Option<Number> {
    let dot = |u: &[Number], v: &[Number]| {
        u.iter().zip(v).fold(Number::default(), |sum, (x, y)| plus(&sum, &times(x, y)))
    };
    let less = |u: &[Number], factor: &Number, v: &[Number]| {
        u.iter().zip(v).map(|(x, y)| minus(x, &times(y, factor))).collect::<Vec<_>>()
    };
    let moved = |other: &[Number]| less(other, &1.into(), others[0]);
    let rest = |basis: &[Vec<Number>], v: Vec<Number>| {
        basis.iter().fold(v, |v, u| less(&v, &over(&dot(&v, u), &dot(u, u)).unwrap(), u))
    };
    let (mut basis, mut centre) = (Vec::new(), vec![Number::default(); point.len()]);
    for other in others[1..].iter().map(|other| moved(other)) {
        let new = rest(&basis, other.clone());
        let excess = minus(&dot(&centre, &other), &over(&dot(&other, &other), &2.into())?);
        match over(&excess, &dot(&new, &new)) {
            Some(step) => centre = less(&centre, &step, &new),
            None => continue,
        }
        basis.push(new);
    }
    let length = |v: Vec<Number>| dot(&v, &v).root(2).unwrap().unwrap();
    Some(match is_round && basis.len() == point.len() {
        true => minus(&length(less(&moved(point), &1.into(), &centre)), &length(centre)).abs(),
        false => length(rest(&basis, moved(point))),
    })
}

#[test]
fn within_agrees_with_a_plain_loop_at_exactly_the_distance_too() {
    for (seed, (test, dimension)) in seeds(15).zip(TESTS.into_iter().cycle()) {
        let rng = &mut Rng::with_seed(seed);
        let rows = grid(rng, dimension, 13 - test.size(), [2, 9, 100_000][seed as usize % 3]);
        let tuples =
            (0..1_u32 << rows.len()).filter(|mask| mask.count_ones() as usize == test.size());
        let measured = tuples.map(|mask| {
            let tuple: Vec<usize> =
                (0..rows.len()).filter(|point| mask >> point & 1 == 1).collect();
            let distance = |&apex: &usize| {
                let others: Vec<&[Number]> = tuple
                    .iter()
                    .filter(|&&other| other != apex)
                    .map(|&other| &rows[other][..])
                    .collect();
                plain_distance(
                    &rows[apex],
                    &others,
                    matches!(test, Test::Cocircular | Test::Cospherical),
                )
            };
            (tuple.iter().filter_map(distance).min().unwrap(), tuple)
        });
        let mut measured: Vec<_> = measured.collect();
        measured.sort();
        let points = PointSet::from_rows(dimension, rows).unwrap();
        let some = [1, 6, measured.len() / 2].map(|at| measured[at].0.clone());
        let just_below = some.each_ref().map(|distance| times(distance, &number("1 - 1e-30")));
        for within in some.iter().chain(&just_below) {
            let expected = measured.iter().take_while(|(distance, _)| distance <= within);
            let [listed, counted] = [Question::List, Question::Count].map(|question| {
                near_degeneracies(&points, test, within, question, &Options::default()).unwrap()
            });
            assert!(
                listed
                    .nearest()
                    .eq(expected.clone().map(|(distance, tuple)| (&tuple[..], distance))),
                "seed {seed}, {within}"
            );
            assert_eq!(*counted.tuples(), expected.count());
        }
    }
}
