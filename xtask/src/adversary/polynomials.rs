//! The polynomials that the adversary draws.

use fastrand::Rng;
use kpol::algebra::Polynomial;
use kpol_testing::{dense_text, sparse_text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Shape {
    /// A cubic with all its terms.
    Dense,
    /// A few terms.
    Sparse,
    /// A product of two.
    Reducible,
    /// A product of two, and a term of lower degree.
    NearlyReducible,
    /// A square less a small constant, or a cusp.
    Singular,
    /// A sum of functions of one variable, and a far smaller mixed term.
    NearlyASum,
    /// Whether a point of each of k curves lies on one hyperplane.
    Determinant,
}

impl Shape {
    pub(super) const ALL: [Shape; 7] = {
        use Shape::*;
        [Dense, Sparse, Reducible, NearlyReducible, Singular, NearlyASum, Determinant]
    };

    /// One that has every variable.
    pub(super) fn text(self, names: &[&str], rng: &mut Rng) -> String {
        let has_all = |text: &String| {
            Polynomial::parse(text, names).is_ok_and(|own| own.variables().len() == names.len())
        };
        std::iter::repeat_with(|| self.attempt(names, rng)).find(has_all).expect("it never ends")
    }

    fn attempt(self, names: &[&str], rng: &mut Rng) -> String {
        let [first, second] = [0; 2].map(|_| factor(names, rng));
        let small =
            if rng.bool() { rng.u32(1..9).to_string() } else { name(names, rng).to_owned() };
        match self {
            Shape::Dense => dense_text(rng, names, 3),
            Shape::Sparse => sparse_text(rng, names, 3, 4),
            Shape::Reducible => format!("{first}*{second}"),
            Shape::NearlyReducible => format!("{first}*{second} - {small}"),
            Shape::Singular if rng.bool() => format!("{first}^2 - {small}"),
            Shape::Singular => format!("{first}^2 - {}^3", linear(names, rng)),
            Shape::NearlyASum => {
                let terms = names.iter().map(|name| format!("{name}^{}", rng.u32(1..3))).collect();
                format!("2^40*{} + {first}*{small}", alternating(terms))
            }
            Shape::Determinant => {
                let row = |name: &&str| {
                    let mut entry = |power: usize| {
                        format!(
                            "{name}^{}",
                            power + usize::from(power + 1 == names.len() && rng.bool())
                        )
                    };
                    format!("[{}]", (0..names.len()).map(&mut entry).collect::<Vec<_>>().join(", "))
                };
                format!("det([{}])", names.iter().map(row).collect::<Vec<_>>().join(", "))
            }
        }
    }
}

fn name<'a>(names: &[&'a str], rng: &mut Rng) -> &'a str {
    names[rng.usize(..names.len())]
}

/// The terms with signs in turn, so that they can cancel on one set.
fn alternating(terms: Vec<String>) -> String {
    let signs = [" - ", " + "].into_iter().cycle();
    let rest: String = signs.zip(&terms[1..]).flat_map(|(sign, term)| [sign, term]).collect();
    format!("({}{rest})", terms[0])
}

fn linear(names: &[&str], rng: &mut Rng) -> String {
    let mut terms: Vec<String> = names.iter().map(|&name| name.to_owned()).collect();
    rng.shuffle(&mut terms);
    terms.truncate([2, 2, 3, 4][rng.usize(..4)]);
    alternating(terms)
}

/// Of degree 1 or 2.
fn factor(names: &[&str], rng: &mut Rng) -> String {
    if rng.bool() {
        return linear(names, rng);
    }
    let count = rng.usize(2..5);
    let mut term = |_| match rng.u32(..4) {
        0 => name(names, rng).to_owned(),
        _ => format!("{}*{}", name(names, rng), name(names, rng)),
    };
    alternating((0..count).map(&mut term).collect())
}
