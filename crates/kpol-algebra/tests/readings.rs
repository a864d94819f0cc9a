//! The text that shows how a system was read  says the same as the one that was typed.

use fastrand::Rng;
use kpol_algebra::{Number, System};

const NAMES: [&str; 2] = ["x", "y"];

/// Operands and operators in a row, with few brackets.
fn expression(rng: &mut Rng, depth: u32) -> String {
    let operand = |rng: &mut Rng| match rng.u32(..if depth == 0 { 5 } else { 9 }) {
        0 | 1 => NAMES[rng.usize(..2)].to_owned(),
        2 => rng.u32(1..6).to_string(),
        3 => format!("-{}^2", NAMES[rng.usize(..2)]),
        4 => ["2x", "2^-y", "x!", "0.5"][rng.usize(..4)].to_owned(),
        5 | 6 => format!("({})", expression(rng, depth - 1)),
        7 => format!("floor({})", expression(rng, depth - 1)),
        _ => format!("max({}, y)", expression(rng, depth - 1)),
    };
    let first = operand(rng);
    (0..rng.u32(..4)).fold(first, |text, _| {
        format!("{text} {} {}", ["+", "-", "*", "/", "%"][rng.usize(..5)], operand(rng))
    })
}

fn reading(system: &System) -> String {
    let names = NAMES.map(String::from);
    let readings = system.relations().iter().map(|relation| relation.reading(&names));
    readings.collect::<Vec<_>>().join(", ")
}

#[test]
fn a_reading_means_what_was_typed() {
    let mut compared = 0;
    for seed in 0..2_000 {
        let rng = &mut Rng::with_seed(seed);
        let [left, right] = [0; 2].map(|_| expression(rng, 2));
        let text = match rng.u32(..5) {
            0 => format!("{left} = {right} mod 3"),
            1 => format!("not issquare({left}), x,y < {right}"),
            _ => format!("{left} {} {right}", ["=", "<", ">=", "!="][rng.usize(..4)]),
        };
        // Some constants are undefined.
        let Ok(system) = System::parse(&text, &NAMES) else { continue };
        let shown = reading(&system);
        let again = System::parse(&shown, &NAMES).unwrap_or_else(|error| panic!("{text}: {error}"));

        for point in (-2..=3).flat_map(|x| (-2..=3).map(move |y| [x, y].map(Number::from))) {
            assert_eq!(again.holds_at(&point), system.holds_at(&point), "{text} as {shown}");
        }
        compared += 1;
    }
    assert!(compared > 1_500);
}

#[test]
fn commas_that_separate_are_left_alone() {
    for (typed, spaced) in [
        ("x<10,100<y", "x < 10, 100 < y"),
        ("x^2-1,2x-y", "x^2 - 1 = 0, 2x - y = 0"),
        ("x = gcd(12,100)", "x = gcd(12, 100)"),
        ("0<x,y<=3; x != y", "0 < x; y <= 3; x != y"),
        ("x,y >= 1", "x >= 1, y >= 1"),
    ] {
        let [typed, spaced] = [typed, spaced].map(|text| System::parse(text, &NAMES).unwrap());
        assert_eq!(reading(&typed), reading(&spaced));
    }
}
