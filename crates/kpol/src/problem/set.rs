//! Finite sets of numbers, listed or as ranges that are expanded only on demand.

mod named;

use crate::{Error, memory};
use kpol_algebra::internal::Extent;
use kpol_algebra::limits::Limit;
use kpol_algebra::{Integer, Number, Rational};
use kpol_support::sorting::{try_group, try_locate};
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// The most bytes that one range may take once it is expanded: 2^25 short values.
const EXPANDED_BYTES: u128 = 1 << 29;

/// The most irrational values that are worked out for one set. Each takes about a kilobyte.
pub(super) const MOST_IRRATIONAL: u32 = 1 << 20;

/// A finite set of numbers, in increasing order. Clones share their values.
///
/// Collect one from numbers, in any order and with repeats, or make a [range](Set::range).
#[derive(Clone, Debug)]
pub struct Set(Arc<Inner>);

#[derive(Debug)]
struct Inner {
    length: u128,
    /// Present unless `values` was given.
    range: Option<Progression>,
    values: OnceLock<Vec<Number>>,
    /// What stands for its values in a stored file, if it is a named set.
    name: Option<String>,
    is_whole: OnceLock<bool>,
    is_rational: OnceLock<bool>,
}

#[derive(Debug)]
struct Progression {
    first: Rational,
    /// Positive.
    step: Rational,
    /// The same two, if they are integers and every value fits with room to spare.
    short: Option<(i128, i128)>,
}

impl Set {
    /// `from`, `from + step` and so on, up to and including `to`. It is empty if the step leads
    /// away from `to`.
    ///
    /// # Errors
    /// If the step is zero, or there are more than 2^120 values; or 2^20, if they are irrational.
    pub fn range(
        from: impl Into<Number>,
        to: impl Into<Number>,
        step: impl Into<Number>,
    ) -> Result<Set, Error> {
        let [from, to, step] = [from.into(), to.into(), step.into()];
        let steps = to.minus(&from)?.over(&step)?.ok_or(Error::ZeroStep)?;
        let steps = steps.floor()?.max(Integer::from(-1));
        let Some((from, step)) = from.as_fraction().zip(step.as_fraction()) else {
            let length = (steps + 1u32)
                .to_u32()
                .filter(|&length| length <= MOST_IRRATIONAL)
                .ok_or(Error::TooManyIrrationals)?;
            memory::check(u64::from(length) << 10)?;
            let values = (0..length).map(|at| step.times(&at.into())?.plus(&from));
            return Set::checked(values.collect::<Result<Vec<_>, _>>()?);
        };
        let first = if step < 0 { from + &step * Rational::from(&steps) } else { from };
        let length = (steps + 1u32)
            .to_u128()
            .filter(|&length| length <= 1 << 120)
            .ok_or(Error::RangeTooLong)?;
        Ok(Set::progression(first, step.abs(), length))
    }

    /// As collecting the values, but it cannot take long over irrational ones that are nearly equal.
    ///
    /// # Errors
    /// If telling two of them apart passes the limit on precision.
    pub fn checked(values: impl IntoIterator<Item = Number>) -> Result<Set, Error> {
        let mut values = Vec::from_iter(values);
        if values.iter().all(Number::is_rational) {
            return Ok(values.into_iter().collect());
        }
        let groups = try_group(&mut values, Number::try_cmp)?;
        Ok(Set::sorted(groups.iter().map(|equal| equal[0].clone()).collect(), None, None))
    }

    /// Of values that never decrease. Only `partition` and `brute` take a value that comes twice.
    pub(crate) fn with_repeats(values: Vec<Number>) -> Set {
        Set::sorted(values, None, None)
    }

    pub(crate) fn progression(first: Rational, step: Rational, length: u128) -> Set {
        let short = |value: &Rational| {
            value.numer().to_i128().filter(|n| *value.denom() == 1 && n.unsigned_abs() < 1 << 125)
        };
        let width = &step * Rational::from(length);
        let range =
            Progression { short: short(&width).and(short(&first).zip(short(&step))), first, step };
        Set(Arc::new(Inner {
            length,
            range: Some(range),
            values: OnceLock::new(),
            name: None,
            is_whole: OnceLock::new(),
            is_rational: true.into(),
        }))
    }

    /// Of values that increase.
    fn sorted(values: Vec<Number>, name: Option<String>, is_whole: Option<bool>) -> Set {
        let is_whole = is_whole.map_or_else(OnceLock::new, OnceLock::from);
        Set(Arc::new(Inner {
            length: values.len() as u128,
            range: None,
            values: values.into(),
            is_rational: name.as_ref().map_or_else(OnceLock::new, |_| true.into()),
            name,
            is_whole,
        }))
    }

    /// The values at some positions.
    pub(crate) fn slice(&self, positions: &Range<u128>) -> Set {
        match self.first_and_step() {
            _ if *positions == (0..self.len()) => self.clone(),
            Some((first, step)) => Set::progression(
                step * Rational::from(positions.start) + first,
                step.clone(),
                positions.end - positions.start,
            ),
            None => Set::sorted(
                memory::collect(
                    self.values()[positions.start as usize..positions.end as usize].iter().cloned(),
                ),
                None,
                None,
            ),
        }
    }

    pub(crate) fn first_and_step(&self) -> Option<(&Rational, &Rational)> {
        self.0.range.as_ref().map(|range| (&range.first, &range.step))
    }

    /// Whether all values are integers. The first two of a range tell.
    pub(crate) fn is_whole(&self) -> bool {
        let telling = if self.is_range() { 2 } else { usize::MAX };
        *self.0.is_whole.get_or_init(|| self.iter().take(telling).all(|value| value.is_integer()))
    }

    pub(crate) fn is_rational(&self) -> bool {
        *self.0.is_rational.get_or_init(|| self.values().iter().all(Number::is_rational))
    }

    pub(crate) fn position(&self, value: &Number) -> Result<Option<u128>, Limit> {
        let Some((first, step)) = self.first_and_step() else {
            let mut place = try_locate(self.values(), |own| own.try_cmp(value))?;
            return Ok(place.next().map(|position| position as u128));
        };
        let Some(value) = value.try_to_rational()? else { return Ok(None) };
        let steps = (value - first) / step;
        Ok(steps.numer().to_u128().filter(|&position| *steps.denom() == 1 && position < self.len()))
    }

    /// The integers from 1 to `length`.
    pub(crate) fn counting(length: u128) -> Set {
        Set::progression(1.into(), 1.into(), length)
    }

    pub(crate) fn is_range(&self) -> bool {
        self.0.range.is_some()
    }

    pub(crate) fn has_zero(&self) -> bool {
        self.position(&Number::default()).expect("the sign of every value is known").is_some()
    }

    /// The greatest size of a value, or a little more if that is irrational; zero for the empty set.
    pub(crate) fn reach(&self) -> Rational {
        let ends = [0, self.len().saturating_sub(1)].into_iter().filter(|_| !self.is_empty());
        ends.flat_map(|end| self.at(end).bounds(64)).map(Rational::abs).max().unwrap_or_default()
    }

    /// The least common multiple of the denominators, if it is short.
    pub(crate) fn common_denominator(&self) -> Option<Integer> {
        if self.is_whole() {
            return Some(1.into());
        }
        // The first two values of a range have all its denominators.
        let fractions = self
            .iter()
            .take(if self.is_range() { 2 } else { usize::MAX })
            .filter(|v| !v.is_integer());
        fractions.into_iter().try_fold(Integer::from(1), |common, value| {
            Some(common.lcm(value.as_fraction()?.denom()))
                .filter(|common| common.significant_bits() <= 64)
        })
    }

    /// The values that are integer multiples of a positive `divisor`.
    pub(crate) fn multiples_of(&self, divisor: &Integer) -> Set {
        let Some(Progression { first, step, .. }) = &self.0.range else {
            let short = divisor.to_i64();
            let divides = |value: &&Number| match value.small().zip(short) {
                Some(((numerator, denominator), short)) => {
                    denominator == 1 && numerator % short == 0
                }
                None => value.is_integer() && value.rational().numer().is_divisible(divisor),
            };
            return Set::sorted(
                memory::collect(self.values().iter().filter(divides).cloned()),
                None,
                None,
            );
        };
        // With step / divisor = a / b in lowest terms, a i = -b first / divisor modulo b.
        let (a, b) = Rational::from(step / divisor).into_numer_denom();
        let target = -Rational::from(first / divisor) * &b;
        let start =
            (a.invert(&b).expect("they are coprime") * target.numer()).div_rem_euc(b.clone()).1;
        let length = (Integer::from(self.len()) - &start + &b - 1u32) / &b;
        // Unless the right side is whole, there is no solution.
        let length = length.to_u128().filter(|_| *target.denom() == 1).unwrap_or(0);
        Set::progression(step.clone() * start + first, step.clone() * b, length)
    }

    /// What is known of its values without going through them.
    pub(crate) fn extent(&self) -> Extent {
        let ends = [0, self.len().saturating_sub(1)];
        // Any extent holds all values of the empty set.
        let [least, greatest] = ends.map(|end| self.get(end).unwrap_or_default());
        Extent::between(&least, &greatest, self.is_whole())
    }

    /// A few words for people, in the command's spelling where there is one.
    pub(crate) fn summary(&self) -> String {
        const SHOWN: u128 = 6;
        let texts =
            |count| self.iter().take(count).map(|v| v.to_string()).collect::<Vec<_>>().join(", ");
        let Some(last) = self.len().checked_sub(1).map(|last| self.at(last)) else {
            return "{}".to_owned();
        };
        match self.first_and_step() {
            Some((first, step)) if *step == 1 => format!("{first}..{last}"),
            Some((first, step)) => format!("{first}..{last}:{step}"),
            None if self.len() <= SHOWN => format!("{{{}}}", texts(SHOWN as usize)),
            None => format!("{{{}, ..., {last}}} ({} values)", texts(3), self.len()),
        }
    }

    /// One line that [`Set::read`] takes back. Stored formats hold it.
    pub(crate) fn text(&self) -> String {
        match (&self.0.range, &self.0.name) {
            (Some(range), _) => format!("range {} {} {}", range.first, range.step, self.len()),
            (None, Some(name)) => name.clone(),
            (None, None) => {
                self.iter().fold("list".to_owned(), |text, value| text + " " + &value.to_string())
            }
        }
    }

    pub(crate) fn read(text: &str) -> Result<Set, Error> {
        let rational = |text: &str| text.parse::<Rational>().ok();
        let read = || {
            Some(match &text.split(' ').collect::<Vec<_>>()[..] {
                ["range", first, step, length] => {
                    let length = length.parse().ok().filter(|&length| length <= 1 << 120)?;
                    Ok(Set::progression(
                        rational(first)?,
                        rational(step).filter(|step| *step > 0)?,
                        length,
                    ))
                }
                ["primes", from, to] => Set::primes(rational(from)?, rational(to)?),
                ["rationals", height] => Set::rationals(height.parse().ok()?),
                ["list", values @ ..] => {
                    let number = |text: &&str| {
                        rational(text).map(Number::from).or_else(|| text.parse().ok())
                    };
                    Set::checked(values.iter().map(number).collect::<Option<Vec<_>>>()?)
                }
                _ => return None,
            })
        };
        read().unwrap_or(Err(Error::UnreadablePlan))
    }

    /// The number of values.
    pub fn len(&self) -> u128 {
        self.0.length
    }

    /// Whether there are none.
    pub fn is_empty(&self) -> bool {
        self.0.length == 0
    }

    /// The values in increasing order.
    pub fn iter(&self) -> impl Iterator<Item = Number> {
        (0..self.len()).map(|position| self.at(position))
    }

    /// The value with this many smaller ones.
    pub fn get(&self, position: u128) -> Option<Number> {
        (position < self.len()).then(|| self.at(position))
    }

    /// The value at a position below the length.
    #[inline]
    pub(crate) fn at(&self, position: u128) -> Number {
        match &self.0.range {
            Some(Progression { short: Some((first, step)), .. }) => {
                (first + step * position as i128).into()
            }
            Some(range) => (&range.step * Rational::from(position) + &range.first).into(),
            None => self.values()[position as usize].clone(),
        }
    }

    /// Whether [`Set::values`] stays within the limit on the size of an expanded range.
    pub(crate) fn is_expandable(&self) -> bool {
        self.len() < 1 << 31 && self.expanded_bytes() <= EXPANDED_BYTES
    }

    /// What [`Set::values`] would add to the memory.
    pub(crate) fn expanded_bytes(&self) -> u128 {
        let Some(range) = &self.0.range else { return 0 };
        let bits =
            |value: &Rational| value.numer().significant_bits() + value.denom().significant_bits();
        let longest =
            bits(&range.first).max(bits(&range.step)) + range.step.denom().significant_bits();
        // A short value is 16 bytes; a long one also has a fraction and its digits on the heap.
        self.len().saturating_mul(if longest < 62 { 16 } else { 112 + u128::from(longest) / 8 })
    }

    /// All values of an [expandable](Set::is_expandable) set.
    pub(crate) fn values(&self) -> &[Number] {
        self.0
            .values
            .get_or_init(|| memory::collect((0..self.len() as usize).map(|at| self.at(at as u128))))
    }
}

impl<T: Into<Number>> FromIterator<T> for Set {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Set {
        let mut values: Vec<Number> = values.into_iter().map(Into::into).collect();
        values.sort_unstable();
        values.dedup();
        Set::sorted(values, None, None)
    }
}
