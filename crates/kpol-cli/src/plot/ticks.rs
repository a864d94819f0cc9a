//! Round values along an axis, far enough apart for their labels, however large or small the range.

mod decimal;
#[cfg(test)]
mod tests;

use decimal::Decimal;
use kpol::algebra::{Integer, Rational};
use std::ops::Range;

/// The most characters in a label.
const LONGEST_LABEL: usize = 7;
/// The fewest pixels between two ticks: the longest label, which takes 58, and a space.
const LEAST_GAP: u32 = 64;
/// A round step is at most 2.5 times the one before, so this many pixels hold two ticks.
pub(super) const SHORTEST_AXIS: u32 = 5 * LEAST_GAP;

/// The two leading digits of the ticks in each decade of a logarithmic axis, densest first.
const SUBDIVISIONS: [&[u32]; 4] =
    [&[10, 15, 20, 30, 40, 50, 60, 80], &[10, 20, 30, 50, 70], &[10, 20, 50], &[10, 30]];

pub(super) struct Axis {
    /// What the labels are values of.
    pub(super) name: String,
    pub(super) pixels: f64,
    /// In increasing order.
    pub(super) ticks: Vec<Tick>,
}

pub(super) struct Tick {
    /// Its distance from the low end of the axis.
    pub(super) pixel: f64,
    pub(super) label: String,
}

impl Axis {
    /// An axis over `range`, on which a pixel has the length `grain`.
    ///
    /// Where the values are too long for labels, an origin and a unit move into the name, as in
    /// `(x - 1e30) / 1e-9`. So a label is never rounded.
    pub(super) fn linear(name: &str, range: Range<Rational>, grain: &Rational) -> Axis {
        let pixel = |value: Rational| ((value - &range.start) / grain).to_f64();
        let step = Decimal::round_step(&(grain.clone() * LEAST_GAP));
        let values = step.multiples_in(&range);
        let is_short = |value: &Decimal| value.plain().len() <= LONGEST_LABEL;

        let (mut name, mut shown) = (name.to_owned(), values.clone());
        if !shown.iter().all(is_short) {
            // The ticks share all but their last three digits, up to a carry.
            let (origin, _) = values[0].digits.clone().div_rem_round(1_000.into());
            let origin: Integer = origin * 1_000;
            shown.iter_mut().for_each(|value| value.digits -= &origin);
            if origin != 0 {
                let sign = if origin < 0 { '+' } else { '-' };
                name = format!("{name} {sign} {}", Decimal::new(origin.abs(), step.exponent));
            }
        }
        if !shown.iter().all(is_short) {
            shown.iter_mut().for_each(|value| value.exponent = 0);
            let unit = Decimal::new(1, step.exponent);
            name = if name.contains(' ') {
                format!("({name}) / {unit}")
            } else {
                format!("{name} / {unit}")
            };
        }
        let ticks = values
            .iter()
            .zip(shown)
            .map(|(value, shown)| Tick { pixel: pixel(value.exact()), label: shown.plain() });
        Axis { name, ticks: ticks.collect(), pixels: pixel(range.end.clone()) }
    }

    /// A logarithmic axis between two common logarithms, which are at least 0.1 apart.
    ///
    /// It takes the densest subdivision of the decades whose labels have room. If that leaves under
    /// four ticks, as a short range does, even steps are taken where they give more.
    pub(super) fn logarithmic(name: &str, logs: Range<f64>, pixels: f64) -> Axis {
        let pixel =
            |value: &Decimal| (value.log10() - logs.start) / (logs.end - logs.start) * pixels;
        let on_axis = |mut values: Vec<Decimal>| {
            values.retain(|value| (0.0..=pixels).contains(&pixel(value)));
            values
        };
        let has_room = |values: &Vec<Decimal>| {
            values.windows(2).all(|pair| pixel(&pair[1]) - pixel(&pair[0]) >= f64::from(LEAST_GAP))
        };
        let decades = logs.start.floor() as i64..logs.end.floor() as i64 + 1;
        let subdivided = SUBDIVISIONS.into_iter().map(|digits| {
            let within = |decade| digits.iter().map(move |&digit| Decimal::new(digit, decade - 1));
            decades.clone().flat_map(within).collect()
        });
        let least_stride = ((logs.end - logs.start) * f64::from(LEAST_GAP) / pixels).ceil() as i64;
        let thinned = (least_stride..).map(|stride| {
            let kept = decades.clone().filter(|decade| decade % stride == 0);
            kept.map(|decade| Decimal::new(1, decade)).collect()
        });
        let mut values = (subdivided.chain(thinned).map(on_axis).find(has_room))
            .expect("a long stride leaves at most one tick");
        if values.len() < 4 {
            let whole =
                Decimal::new(1, decades.start).exact()..Decimal::new(1, decades.end).exact();
            // A step under a hundredth of the top is too dense there, even on the shortest range.
            let first = Decimal::new(1, decades.end - 3);
            let steps = std::iter::successors(Some(first), |step| Some(step.next_round_step()));
            let even = steps.map(|step| on_axis(step.multiples_in(&whole))).find(has_room);
            values = even.filter(|even| even.len() > values.len()).unwrap_or(values);
        }
        let (mut name, mut shown) = (name.to_owned(), values.clone());
        // Several digits and a long exponent are too much, so a unit moves into the name.
        if shown.iter().any(|value| value.scientific().len() > LONGEST_LABEL) {
            shown.iter_mut().for_each(|value| value.exponent -= decades.start);
            name = format!("{name} / {}", Decimal::new(1, decades.start));
        }
        let is_plain = shown.iter().all(|value| value.plain().len() < LONGEST_LABEL);
        let ticks = values.iter().zip(shown).map(|(value, shown)| Tick {
            pixel: pixel(value),
            label: if is_plain { shown.plain() } else { shown.scientific() },
        });
        Axis { name, pixels, ticks: ticks.collect() }
    }
}
