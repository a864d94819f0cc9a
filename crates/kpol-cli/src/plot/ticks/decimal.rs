//! Round numbers of any size, and how they are written.

use kpol::algebra::{Integer, Rational};
use std::fmt;
use std::ops::Range;

/// The most digits that are written out: about what fits along the shortest axis.
const MOST_DIGITS: usize = 24;

/// `digits` times ten to the power `exponent`.
#[derive(Clone, Debug)]
pub(super) struct Decimal {
    pub(super) digits: Integer,
    pub(super) exponent: i64,
}

impl Decimal {
    pub(super) fn new(digits: impl Into<Integer>, exponent: i64) -> Decimal {
        Decimal { digits: digits.into(), exponent }
    }

    /// The first of 1, 2 and 5 times a power of ten that reaches `least`, which is positive.
    pub(super) fn round_step(least: &Rational) -> Decimal {
        let bits = |integer: &Integer| f64::from(integer.significant_bits());
        // The quotient exceeds 2 to this power, so the search starts below it, and close by.
        let log2 = bits(least.numer()) - bits(least.denom()) - 1.0;
        let mut step = Decimal::new(1, (log2 * std::f64::consts::LOG10_2).floor() as i64);
        while step.exact() < *least {
            step = step.next_round_step();
        }
        step
    }

    /// What follows this step among 1, 2, 5, 10, 20 and so on.
    pub(super) fn next_round_step(&self) -> Decimal {
        match self.digits.to_u8() {
            Some(1) => Decimal::new(2, self.exponent),
            Some(2) => Decimal::new(5, self.exponent),
            Some(5) => Decimal::new(1, self.exponent + 1),
            _ => unreachable!("a round step has the digit 1, 2 or 5"),
        }
    }

    /// Both ends count. Each multiple has the exponent of this step.
    pub(super) fn multiples_in(&self, range: &Range<Rational>) -> Vec<Decimal> {
        let step = self.exact();
        let (first, _) = (range.start.clone() / &step).ceil().into_numer_denom();
        let (last, _) = (range.end.clone() / &step).floor().into_numer_denom();
        std::iter::successors(Some(first), |factor| Some(factor.clone() + 1))
            .take_while(|factor| *factor <= last)
            .map(|factor| Decimal::new(factor * &self.digits, self.exponent))
            .collect()
    }

    pub(super) fn exact(&self) -> Rational {
        let size = u32::try_from(self.exponent.abs()).expect("the number fits in memory");
        let power = Rational::from(Integer::from(Integer::u_pow_u(10, size)));
        (if self.exponent < 0 { power.recip() } else { power }) * &self.digits
    }

    pub(super) fn log10(&self) -> f64 {
        self.digits.to_f64().log10() + self.exponent as f64
    }

    fn sign(&self) -> &'static str {
        if self.digits < 0 { "-" } else { "" }
    }

    /// The digits up to the last that is not zero, and how many places precede the point.
    fn significant(&self) -> (String, i64) {
        let all = self.digits.clone().abs().to_string();
        (all.trim_end_matches('0').to_owned(), all.len() as i64 + self.exponent)
    }

    /// As `-0.025` or `3000`.
    pub(super) fn plain(&self) -> String {
        let ((digits, places), sign) = (self.significant(), self.sign());
        match usize::try_from(places) {
            _ if digits.is_empty() => "0".to_owned(),
            Ok(0) | Err(_) => format!("{sign}0.{}{digits}", "0".repeat(-places as usize)),
            Ok(places) if places < digits.len() => {
                format!("{sign}{}.{}", &digits[..places], &digits[places..])
            }
            Ok(places) => format!("{sign}{digits}{}", "0".repeat(places - digits.len())),
        }
    }

    /// As `-2.5e-2` or `3e3`, for a number that is not zero. Too many digits lose their middle.
    pub(super) fn scientific(&self) -> String {
        let (mut digits, places) = self.significant();
        if digits.len() > MOST_DIGITS {
            digits.replace_range(MOST_DIGITS / 2..digits.len() - MOST_DIGITS / 2, "…");
        }
        if digits.len() > 1 {
            digits.insert(1, '.');
        }
        format!("{}{digits}e{}", self.sign(), places - 1)
    }
}

/// The shorter of the two forms.
impl fmt::Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&std::cmp::min_by_key(self.plain(), self.scientific(), String::len))
    }
}
