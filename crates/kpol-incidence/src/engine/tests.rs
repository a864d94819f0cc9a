use super::*;
use fastrand::Rng;
use kpol_algebra::internal::{Predicate, exact_effort};
use kpol_algebra::{Equation, Rational};
use kpol_testing::{Values, dense_text};

const NAMES: [&str; 4] = ["a", "b", "c", "d"];

/// For each variable, its value at each id.
struct Columns(Vec<Vec<Number>>);

impl Client for Columns {
    fn coordinate(&self, variable: usize, id: u32) -> &Number {
        &self.0[variable][id as usize]
    }

    fn block(&self, _: Sign, _: [&[u32]; 2]) {}

    fn stopped(&self) -> bool {
        false
    }
}

fn engine<'a>(
    family: &'a Family<'a>,
    client: &'a Columns,
    refusal: &'a Refusal,
    simd: bool,
) -> Engine<'a> {
    let settings = (&Options::default().with_simd(simd)).into();
    Engine { family, client, listed: BySign::default(), rows: None, settings, refusal }
}

#[test]
fn every_frame_and_every_window_encloses_the_exact_values() {
    let fraction = |value: f64| Rational::from_f64(value).unwrap();
    for seed in 0..360 {
        let (mut rng, kind) = (Rng::with_seed(seed), Values::ALL[seed as usize % 9]);
        let client = Columns(
            NAMES.map(|_| (0..9).map(|_| kind.text(&mut rng).parse().unwrap()).collect()).into(),
        );
        let predicate =
            Predicate::new(&Equation::parse(&dense_text(&mut rng, &NAMES, 3), &NAMES).unwrap());
        let family = Family::new(&predicate.factors[0], [vec![0, 1], vec![2, 3]], None);
        let refusal = Refusal::default();
        let engine = engine(&family, &client, &refusal, seed % 2 == 0);
        let (ids, level): (Vec<u32>, _) = ((0..9).collect(), engine.settings.level);
        let (mut clouds, mut rotated, mut centred) =
            (<[Cloud; 2]>::default(), <[Cloud; 2]>::default(), Centred::default());
        let precision = if seed % 4 < 2 {
            engine.lift([&ids; 2], &mut clouds)
        } else {
            engine.exact_frame([&ids; 2], &mut clouds).unwrap()
        };
        let plain =
            Cell { clouds: clouds.each_ref(), precision, tried: Tried::default(), next_probe: 0 };
        centred.compute(&plain, level);
        for cell in [
            plain,
            rotate::rotate(
                &plain,
                &centred,
                [&[0][..], &[1, 0]][seed as usize / 4 % 2],
                level,
                &mut rotated,
            ),
        ] {
            centred.compute(&cell, level);
            let mut windows = Windows::default();
            windows.compute(&centred, 0, [9, 9], level);
            windows.sort();
            let (order, [own, other]) = (windows.order(), &centred.sides);
            for (p, place) in (0..9).flat_map(|p| (0..9).map(move |place| (p, place))) {
                let (q, window) = (order[place] as usize, windows.window(p));
                let point: Vec<_> = (0..4).map(|v| client.0[v][[p, q][v / 2]].clone()).collect();
                let value = family.factor.polynomial.evaluate(&point).unwrap();
                let exact = value.rational().into_owned() >> cell.precision.shift.unwrap() as i32;
                let error = (fraction(centred.value(&cell, [p, q])) - &exact).abs();
                assert!(error <= fraction(centred.error), "seed {seed}");
                let mixed = (exact - fraction(own.keys[p]) - fraction(other.keys[q])).abs();
                assert!(mixed <= fraction(own.margins[p].min(other.margins[q])), "seed {seed}");
                assert!(place >= window.start || value.sign() == Sign::Negative, "seed {seed}");
                assert!(place < window.end || value.sign() == Sign::Positive, "seed {seed}");
            }
        }
    }
}

/// `count` points on each of `classes` lines a + b = t, and the same for c + d. The values are long, and may be
/// fractions or a little off their lines.
fn tied_points(classes: i64, count: i64, rng: &mut Rng) -> Columns {
    let unit = Rational::from((rng.u64(1 << 50..), [1, 1, 3, u64::MAX][rng.usize(..4)]));
    let (offset, noise) = (Rational::from(rng.u8(..2)) << 100u32, rng.i32(0..2));
    let mut columns = vec![Vec::new(); 4];
    for (side, class) in (0..2 * classes * count).map(|i| (i as usize % 2, i / 2 % classes)) {
        let first = rng.i64(-999..999);
        for (column, steps) in columns[2 * side..].iter_mut().zip([first, class - first]) {
            column.push((unit.clone() * steps + &offset + rng.i32(0..=noise)).into());
        }
    }
    Columns(columns)
}

const TIED: [&str; 4] = [
    "(a + b - c - d)(a - 2d) - 7",
    "(a + b - c - d)^2 - 3",
    "(a + b - c - d)(a c - b) + d",
    "0 + (a + b - c - d)(b c + 1)",
];

fn exact_value(family: &Family<'_>, client: &Columns, pair: [usize; 2]) -> Number {
    let point: Vec<_> = (0..4).map(|v| client.0[v][pair[v / 2]].clone()).collect();
    family.factor.polynomial.evaluate(&point).unwrap()
}

#[test]
fn the_exact_frame_of_a_class_leaves_only_zeros_in_doubt() {
    for seed in 0..64 {
        let client = tied_points(1, 11, &mut Rng::with_seed(seed));
        let predicate =
            Predicate::as_typed(&Equation::parse(TIED[seed as usize % 4], &NAMES).unwrap());
        let (family, refusal) = (
            Family::new(&predicate.factors[0], [vec![0, 1], vec![2, 3]], None),
            Refusal::default(),
        );
        let engine = engine(&family, &client, &refusal, seed % 8 < 4);
        let (ids, mut clouds, mut centred) =
            (Vec::from_iter(0..11), <[Cloud; 2]>::default(), Centred::default());
        let precision = engine.exact_frame([&ids; 2], &mut clouds).unwrap();
        let cell =
            Cell { clouds: clouds.each_ref(), precision, tried: Tried::default(), next_probe: 0 };
        centred.compute(&cell, engine.settings.level);
        let mut greatest = 0.0f64;
        for pair in (0..121).map(|i| [i / 11, i % 11]) {
            let exact = exact_value(&family, &client, pair).scaled(precision.shift.unwrap());
            assert!((centred.value(&cell, pair) - exact).abs() <= centred.error, "seed {seed}");
            assert!(exact == 0.0 || exact.abs() >= precision.gap, "seed {seed}");
            greatest = greatest.max(exact.abs());
        }
        assert!(centred.doubt_is_zero(&cell) || centred.error < 1e-9 * greatest, "seed {seed}");
    }
}

#[test]
fn pivots_sort_classes_of_ties_and_spare_their_exact_signs() {
    let mut spared = 0;
    for seed in 0..12 {
        let client = tied_points(3, 70, &mut Rng::with_seed(seed));
        let predicate =
            Predicate::as_typed(&Equation::parse(TIED[seed as usize % 4], &NAMES).unwrap());
        let (family, refusal) = (
            Family::new(&predicate.factors[0], [vec![0, 1], vec![2, 3]], None),
            Refusal::default(),
        );
        let (ids, start) = (Vec::from_iter(0..210), exact_effort());
        let found = engine(&family, &client, &refusal, seed < 8).run_on([&ids; 2], 0);
        let (effort, mut expected) = (exact_effort() - start, BySign::<u64>::default());
        for pair in (0..210 * 210).map(|i| [i / 210, i % 210]) {
            expected[family.factor.filtered.sign(|v| &client.0[v][pair[v / 2]]).unwrap()] += 1;
        }
        assert_eq!(found.counts.0, expected.0, "seed {seed}");
        spared += usize::from(10 * effort < exact_effort() - start);
    }
    assert!(spared >= 6, "{spared}");
}
