//! Random searches of every kind, each in any size.

use crate::workload::typed;
use fastrand::Rng;
use kpol_testing::systems::system_text;
use kpol_testing::{dense_text, sparse_text};

const NAMES: [&str; 6] = ["a", "b", "c", "d", "f", "g"];

/// A constant and like powers with small coefficients. Low powers have very many zeros.
fn sum_of_powers(rng: &mut Rng, names: &[&str]) -> String {
    let (power, constant) = (rng.u32(1..=4), rng.u32(..1_000));
    names.iter().fold(constant.to_string(), |sum, name| {
        format!("{sum} {} {}{name}^{power}", ["+", "-"][rng.usize(..2)], rng.u32(1..4))
    })
}

/// The arguments for sets of a given length.
pub(super) fn draw(rng: &mut Rng) -> impl Fn(u64) -> Vec<String> + use<> {
    let (is_polynomial, k) = (rng.u8(..5) < 3, rng.usize(2..=6));
    let names = &NAMES[..if is_polynomial { k } else { k.min(4) }];
    let (degree, explodes) = (rng.u32(2..=3), !is_polynomial && rng.u8(..4) == 0);
    let text = match rng.u8(..3) {
        _ if !is_polynomial => system_text(rng, names, explodes),
        0 => dense_text(rng, names, degree),
        1 => sparse_text(rng, names, 4, k + 2),
        _ => sum_of_powers(rng, names),
    };
    let question = match rng.u8(..8) {
        0 | 1 if is_polynomial => " --signs",
        2 => " --first",
        3 => " --only=a --count",
        _ => " --count",
    };
    let condition = [" --where=a<=b", " --distinct", "", ""][rng.usize(..4)];
    let has_long_values = !explodes && rng.u8(..8) == 0;
    let is_signed = rng.bool();
    move |length| {
        // Powers and factorials of more would pass the limit on digits.
        let length = if explodes { length.min(20_000) } else { length };
        let first = if is_signed { -(length as i64) / 2 } else { 1 };
        let last = first + length as i64;
        let set = match has_long_values {
            true => format!("({first})*10^25+7..({last})*10^25+7:10^25"),
            false => format!("{first}..{last}"),
        };
        typed(&text, &format!("--set={}={set}{question}{condition} --threads=1", names.join(",")))
    }
}
