use super::*;
use kpol::Number;

fn exact(text: &str) -> Rational {
    text.parse::<Number>().unwrap().to_rational().unwrap()
}

/// Of a number that may be too large or small for a double.
fn log10(text: &str) -> f64 {
    let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
    digits.parse::<f64>().unwrap().log10() + exponent.parse::<f64>().unwrap()
}

fn summary(axis: &Axis) -> String {
    let labels: Vec<&str> = axis.ticks.iter().map(|tick| tick.label.as_str()).collect();
    format!("{}: {}", axis.name, labels.join(" "))
}

fn assert_legible(axis: &Axis, fewest: usize) {
    let Axis { ticks, pixels, .. } = axis;
    // Places are rounded to doubles.
    let least_gap = f64::from(LEAST_GAP) - 1e-6;
    let is_legible = ticks.len() >= fewest
        && ticks.iter().all(|tick| (0.0..=*pixels).contains(&tick.pixel))
        && ticks.iter().all(|tick| tick.label.len() <= LONGEST_LABEL)
        && ticks.windows(2).all(|pair| pair[1].pixel - pair[0].pixel >= least_gap);
    assert!(is_legible, "{}", summary(axis));
}

#[test]
fn logarithmic_ticks_suit_the_range() {
    let axis =
        |low: f64, high: f64| summary(&Axis::logarithmic("n", low.log10()..high.log10(), 560.0));
    assert_eq!(axis(6_400.0, 160_000.0), "n: 10000 20000 50000 100000");
    assert_eq!(axis(26.0, 160.0), "n: 30 50 70 100");
    assert_eq!(axis(51.0, 199.0), "n: 60 80 100 150");
    assert_eq!(axis(101.0, 155.0), "n: 110 120 130 140 150");
    assert_eq!(axis(1.9e6, 7e8), "n: 2e6 5e6 1e7 2e7 5e7 1e8 2e8 5e8");
    assert_eq!(axis(101e-107, 155e-107), "n / 1e-105: 1.1 1.2 1.3 1.4 1.5");
    assert_eq!(axis(0.5, 2e12), "n: 1e0 1e2 1e4 1e6 1e8 1e10 1e12");
}

#[test]
fn every_logarithmic_axis_is_legible_and_true() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1_000 {
        let start = 600.0 * rng.f64() - 300.0;
        let length = 0.1 * 6_000f64.powf(rng.f64());
        let axis = Axis::logarithmic("n", start..start + length, 560.0);
        assert_legible(&axis, 3);
        let unit = axis.name.strip_prefix("n / ").map_or(0.0, log10);
        for tick in &axis.ticks {
            let log = log10(&tick.label) + unit;
            assert!(((log - start) / length * 560.0 - tick.pixel).abs() < 0.01, "{}", tick.label);
        }
    }
}

#[test]
fn long_values_move_an_origin_and_a_unit_into_the_name() {
    let axis = |middle: &str, reach: &str| {
        let range = exact(middle) - exact(reach)..exact(middle) + exact(reach);
        summary(&Axis::linear("x", range, &(exact(reach) / 160)))
    };
    assert_eq!(axis("0", "1"), "x: -1 -0.5 0 0.5 1");
    assert_eq!(axis("2020", "5"), "x: 2016 2018 2020 2022 2024");
    assert_eq!(axis("1e30", "5"), "x - 1e30: -4 -2 0 2 4");
    assert_eq!(axis("0", "5e400"), "x / 1e400: -4 -2 0 2 4");
    assert_eq!(axis("-7", "5e-400"), "(x + 7) / 1e-400: -4 -2 0 2 4");
    assert_eq!(
        axis("1/3", "2e-40"),
        "(x - 3.33333333333…333333333333e-1) / 1e-40: 332 333 334 335"
    );
}

#[test]
fn every_linear_axis_is_legible_and_true() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..1_000 {
        let size = if rng.bool() { rng.i64(-8..8) } else { rng.i64(-500..500) };
        let grain = Decimal::new(rng.u32(1..100), size).exact() / rng.u32(1..100);
        let start = Decimal::new(rng.i32(..), size + rng.i64(-12..12)).exact();
        let end = grain.clone() * rng.u32(SHORTEST_AXIS..800) + &start;
        let axis = Axis::linear("x", start.clone()..end, &grain);
        assert_legible(&axis, 2);

        let (shifted, unit) = axis.name.split_once(" / ").unwrap_or((&axis.name, "1"));
        let origin = match shifted.trim_matches(['(', ')']).split(' ').collect::<Vec<_>>()[..] {
            ["x", "-", origin] => exact(origin),
            ["x", "+", origin] => -exact(origin),
            _ => Rational::new(),
        };
        for tick in &axis.ticks {
            let value = exact(&tick.label) * exact(unit) + &origin;
            assert_eq!(((value - &start) / &grain).to_f64(), tick.pixel, "{}", summary(&axis));
        }
    }
}
