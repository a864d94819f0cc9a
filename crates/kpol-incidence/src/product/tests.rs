use super::*;
use kpol_algebra::Equation;
use kpol_algebra::internal::exact_effort;
use kpol_support::lock;
use std::sync::Mutex;

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

#[derive(Default)]
struct Zeros(Mutex<Vec<Vec<u32>>>);

impl Visitor for Zeros {
    fn zero(&self, positions: &[u32]) {
        lock(&self.0).push(positions.to_vec());
    }

    fn stopped(&self) -> bool {
        false
    }
}

/// Thresholds that cut at nearly every chance for a `scale` of 1, and hardly ever for a large one.
fn scaled(scale: f64) -> Thresholds {
    Thresholds {
        pairs_per_point: 2.0 * scale,
        lifted_numbers: 100.0 * scale,
        trimmed_points: 4.0 * scale,
        trimmed_share: 0.01 * scale,
        lopsided_ratio: 2.5 * scale,
        lopsided_chance: 4.0 * scale,
        lopsided_share: 0.01 * scale,
        cuts_lopsided_sums: scale == 1.0,
        dominance_gain: Some(scale),
        negligible_share: Some(0.2 / scale),
        square_remainder: Some(1.0 / scale),
        ties: Some(descent::Worth {
            ties_per_point: 0.01 * scale,
            ties_per_frame: 0.1 * scale,
            ties_per_sorted_point: 0.5 * scale,
        }),
        evaluated_tuples: 8.0 * scale,
    }
}

/// Each unit's box, counts and zeros; and all the work.
fn outcome(search: &ProductSearch<'_>) -> (Vec<impl PartialEq + use<>>, u64) {
    let mut work = 0;
    let units = search.units().enumerate().map(|(unit, ranges)| {
        let zeros = Zeros::default();
        let mut found = search.run(unit, &zeros).unwrap();
        let mut zeros = zeros.0.into_inner().unwrap();
        zeros.sort();
        work += found.work;
        if search.goal != Goal::CountSigns {
            found.value = [0, zeros.len() as u64, 0].into();
        }
        (ranges.collect::<Vec<_>>(), found.value, zeros)
    });
    (units.collect(), work)
}

#[test]
fn a_kernel_with_other_thresholds_has_the_same_units_and_answers() {
    let even: Vec<Number> = (-14..=14).map(Number::from).collect();
    let cubes: Vec<Number> = (0..24).map(|i: i32| i.pow(3).into()).collect();
    let sets = [&even[..], &cubes, &even, &even];
    let texts = ["a c + b = d", "a^3 + b = c^3 + d^2", "(a c - d)(a + b - c d)", "a/(b - c) = d/2"];
    for text in texts {
        let predicate = Predicate::new(&Equation::parse(text, &NAMES).unwrap());
        for goal in [Goal::CountSigns, Goal::ListZeros] {
            let mut search = ProductSearch::new(&predicate, &sets, goal, 12, &Options::default());
            let (usual, mut works) = (outcome(&search).0, Vec::new());
            for scale in [1.0, 1e4] {
                search.kernel = scaled(scale);
                search.units = search.cut_into_units(predicate.unit.unwrap(), 12).0;
                let (units, work) = outcome(&search);
                assert!(units == usual, "{text}, {goal:?}, {scale}");
                works.push(work);
            }
            // With only zeros wanted, all but one box may be dropped.
            assert!(usual.len() > 1 || goal == Goal::ListZeros, "{text}");
            assert_ne!(works[0], works[1], "the thresholds made no difference to {text}");
        }
    }
}

/// All counts of one search, and its work.
fn counts(search: &ProductSearch<'_>) -> (Vec<SignCounts>, u64) {
    let units = (0..search.units.len()).map(|unit| search.run(unit, &Zeros::default()).unwrap());
    let units: Vec<_> = units.collect();
    (
        units.iter().map(|found| found.value.clone()).collect(),
        units.iter().map(|found| found.work).sum(),
    )
}

#[test]
fn a_descent_to_ties_gives_the_signs_of_a_plain_loop() {
    let texts = [
        "2(a - c)(b - d) + 1",
        "(a - c)(b^2 + a d - c b) - 5",
        "(a + b - 2c)(d - a) + b",
        "0 + (a - d)(b c - a^2)",
    ];
    let (mut rng, mut descents) = (fastrand::Rng::with_seed(0), 0);
    for round in 0..48 {
        let mut value = |i: i64| match round / 4 % 4 {
            0 => Number::from(rng.i32(..)),
            1 => (i / 4 * 10_i64.pow(12) + rng.i64(0..9)).into(),
            2 => (1_i64 << rng.u32(..62)).into(),
            _ => format!("{}/{}", rng.i32(..), rng.u32(1..9)).parse().unwrap(),
        };
        let set = Vec::from_iter(std::collections::BTreeSet::from_iter((0..14).map(&mut value)));
        let (sets, text) = ([&set[..], &set[1..], &set, &set[..set.len() - 1]], texts[round % 4]);
        let equation = Equation::parse(text, &NAMES).unwrap();
        let predicate = Predicate::new(&equation);
        let mut search =
            ProductSearch::new(&predicate, &sets, Goal::CountSigns, 1, &Options::default());
        search.kernel = Thresholds { ties: scaled(1.0).ties, ..KERNEL };
        let (found, work) = counts(&search);
        search.kernel.ties = None;
        descents += usize::from(work > counts(&search).1 + 1_000 || work < counts(&search).1);

        let mut expected = SignCounts::default();
        for tuple in 0..sets.iter().map(|set| set.len()).product() {
            let stride = |v: usize| sets[..v].iter().map(|set| set.len()).product::<usize>();
            let point = [0, 1, 2, 3].map(|v| sets[v][tuple / stride(v) % sets[v].len()].clone());
            expected[equation.sign_at(&point).unwrap().unwrap()] += 1;
        }
        assert_eq!(found, [expected], "{text} on {set:?}");
    }
    assert!(descents > 24, "{descents}");
}

#[test]
fn a_descent_spares_most_of_the_work_on_clusters() {
    let set: Vec<Number> =
        (0..100_i64).map(|i| (i / 10 * 10_i64.pow(12) + i % 10).into()).collect();
    let predicate = Predicate::new(&Equation::parse("2(a - c)(b - d) + 1", &NAMES).unwrap());
    let sets = [&set[..]; 4];
    let mut search =
        ProductSearch::new(&predicate, &sets, Goal::CountSigns, 1, &Options::default());
    let (with, less) = counts(&search);
    search.kernel.ties = None;
    let (without, more) = counts(&search);
    assert!(with == without && 2 * less < more, "{less}, {more}");
}

#[test]
fn a_box_whose_ties_bind_every_variable_is_sorted_whole() {
    type Formula = fn([i128; 4]) -> i128;
    let cases: [(&str, Formula); 3] = [
        ("(a + b - c - d)^2 - 7", |[a, b, c, d]| (a + b - c - d).pow(2) - 7),
        ("(a - b + c - d)(a + 3d) - b", |[a, b, c, d]| (a - b + c - d) * (a + 3 * d) - b),
        ("(a + b - c - d)(b + c) + a - d", |[a, b, c, d]| (a + b - c - d) * (b + c) + a - d),
    ];
    let values = Vec::from_iter((1..=64).map(|i: i128| i << 53));
    let set = Vec::from_iter(values.iter().map(|&value| Number::from(value)));
    for (text, formula) in cases {
        let (predicate, sets) =
            (Predicate::new(&Equation::parse(text, &NAMES).unwrap()), [&set[..]; 4]);
        assert!(ProductSearch::has_many_ties(&predicate, &sets), "{text}");
        let mut search =
            ProductSearch::new(&predicate, &sets, Goal::CountSigns, 1, &Options::default());
        let mut expected = [0; 3];
        for tuple in 0..1 << 24 {
            let value = formula([0, 6, 12, 18].map(|bit| values[tuple >> bit & 63]));
            expected[(value.signum() + 1) as usize] += 1;
        }
        let efforts = [KERNEL.ties, None].map(|ties| {
            let before = exact_effort();
            search.kernel.ties = ties;
            assert_eq!(counts(&search).0, [expected.into()], "{text}");
            exact_effort() - before
        });
        assert!(2 * efforts[0] < efforts[1], "{text}: {efforts:?}");
    }
}

#[test]
fn zeros_that_doubles_prove_are_no_reason_for_large_units() {
    let set = Vec::from_iter((1..500).map(Number::from));
    for text in ["(a - c)(b - d) - 1", "0 + (a + b - c - d)(a c - b)", "a^9 + b^9 - c^9 - d^9"] {
        let predicate = Predicate::new(&Equation::parse(text, &NAMES).unwrap());
        assert!(!ProductSearch::has_many_ties(&predicate, &[&set[..]; 4]), "{text}");
    }
}

#[test]
fn an_axis_that_hardly_matters_is_not_lifted() {
    let set = Vec::from_iter((0..64u32).map(|i| Number::from(1u64 << i)));
    let (predicate, sets) =
        (Predicate::new(&Equation::parse("(a c + b - d)^2 - 1", &NAMES).unwrap()), [&set[..]; 4]);
    let mut search =
        ProductSearch::new(&predicate, &sets, Goal::CountSigns, 1, &Options::default());
    let (with, less) = counts(&search);
    search.kernel.negligible_share = None;
    let (without, more) = counts(&search);
    assert!(with == without && less < more, "{less}, {more}");
}

#[test]
fn a_square_is_cut_into_slabs_that_follow_its_zeros() {
    let mut rng = fastrand::Rng::with_seed(0);
    let values = Vec::from_iter(std::collections::BTreeSet::from_iter(
        (0..72).map(|_| rng.i64(-9_999..9_999)),
    ));
    let set = Vec::from_iter(values.iter().map(|&value| Number::from(value)));
    let predicate = Predicate::new(&Equation::parse("(a + 2b - c - 3d)^2 - 9a", &NAMES).unwrap());
    let mut expected = [0; 3];
    for (a, b) in values.iter().flat_map(|a| values.iter().map(move |b| (a, b))) {
        for (c, d) in values.iter().flat_map(|c| values.iter().map(move |d| (c, d))) {
            expected[(((a + 2 * b - c - 3 * d).pow(2) - 9 * a).signum() + 1) as usize] += 1;
        }
    }
    let sets = [&set[..]; 4];
    let mut search =
        ProductSearch::new(&predicate, &sets, Goal::CountSigns, 1, &Options::default());
    let [less, more] = [KERNEL.square_remainder, None].map(|remainder| {
        search.kernel.square_remainder = remainder;
        let (found, work) = counts(&search);
        assert_eq!(found, [expected.into()]);
        work
    });
    assert!(2 * less < more, "{less}, {more}");
}
