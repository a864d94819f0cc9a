use super::*;
use kpol_algebra::Equation;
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
