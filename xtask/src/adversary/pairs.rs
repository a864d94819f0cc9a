//! The points and curves that the adversary draws.

use super::sets::Sets;
use fastrand::Rng;
use kpol::algebra::{Integer, Rational};

/// In a bundle, the curves differ by multiples of 2 to minus this power.
const CLOSE_BITS: u32 = 70;

#[derive(Clone, Copy, Debug, clap::ValueEnum)]
pub(crate) enum Curves {
    Lines,
    Circles,
}

/// How n points and n curves are made from a few values.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Layout {
    /// Every coordinate is drawn from them.
    Scattered,
    /// Both sets are square grids.
    Grid,
    /// Both are grids of n^(1/3) by n^(2/3), which have the most incidences with lines.
    Elekes,
    /// The points lie on the root of n curves, and each of these has as many near copies.
    Bundles,
    /// The points lie on a parabola, and the curves touch it.
    Tangents,
}

impl Curves {
    pub(super) fn equation(self) -> &'static str {
        match self {
            Curves::Lines => "a*x + b - y",
            Curves::Circles => "(x - a)^2 + (y - b)^2 - r^2",
        }
    }

    pub(super) fn names(self) -> [&'static str; 2] {
        match self {
            Curves::Lines => ["x,y", "a,b"],
            Curves::Circles => ["x,y", "a,b,r"],
        }
    }

    /// That of Theorem 6, for as many curves as points.
    pub(crate) fn exponent(self) -> f64 {
        match self {
            Curves::Lines => 4.0 / 3.0,
            Curves::Circles => 1.4,
        }
    }
}

impl Layout {
    pub(super) const ALL: [Layout; 5] = {
        use Layout::*;
        [Scattered, Grid, Elekes, Bundles, Tangents]
    };

    /// How many values it takes.
    pub(super) fn values(self, n: u32) -> u32 {
        let exponent =
            if matches!(self, Layout::Elekes | Layout::Scattered) { 2.0 / 3.0 } else { 0.5 };
        f64::from(n).powf(exponent).ceil() as u32
    }

    /// The lines of the two files.
    pub(super) fn rows(self, curves: Curves, sets: Sets, n: u32) -> [Vec<String>; 2] {
        let (count, rng) = (self.values(n), &mut Rng::with_seed(0));
        [0, 1].map(|side| {
            let values = sets.values(count, side as u64);
            let row = |at: u32| {
                let places = match self {
                    Layout::Scattered => [0; 3].map(|_| rng.u32(..count)),
                    _ => [at / count, at % count, (at / count + at) % count],
                };
                let own = places.map(|place| &values[place as usize]);
                let mut row = self.row(curves, side == 0, own, places[1]);
                row.truncate(curves.names()[side].split(',').count());
                Vec::from_iter(row.iter().map(Rational::to_string)).join(" ")
            };
            (0..n).map(row).collect()
        })
    }

    /// A point or a curve from three values, the second of which has this `place` in its set.
    fn row(
        self,
        curves: Curves,
        is_point: bool,
        values: [&Integer; 3],
        place: u32,
    ) -> Vec<Rational> {
        let [s, t, r] = values.map(Rational::from);
        let (square, whole) = (|x: &Rational| x.clone().square(), |x: u32| Rational::from(x));
        let close = whole(place) >> CLOSE_BITS;
        // The parameter of a point on the parabola.
        let x = &s + whole(place) / 1024u32;
        match (self, curves, is_point) {
            (Layout::Scattered | Layout::Grid | Layout::Elekes, ..) => vec![s, t, r],
            (Layout::Bundles, Curves::Lines, true) => vec![t.clone(), t * &s + square(&s)],
            (Layout::Bundles, Curves::Lines, false) => vec![close + &s, square(&s)],
            (Layout::Bundles, Curves::Circles, true) => {
                let (u, v) = (whole(2 * place), whole(place).square() + 1u32);
                vec![u / &v * &s + &s, (whole(2) / v - 1u32) * &s]
            }
            (Layout::Bundles, Curves::Circles, false) => vec![close + &s, whole(0), s],
            (Layout::Tangents, _, true) => vec![x.clone(), square(&x)],
            (Layout::Tangents, Curves::Lines, false) => vec![whole(2) * &x, -square(&x)],
            (Layout::Tangents, Curves::Circles, false) => {
                // A circle that touches y = x^2 at two points has its centre on the axis, at r^2 + 1/4.
                vec![whole(0), square(&x) + Rational::from((1, 4)), x]
            }
        }
    }
}
