//! Columns of long numbers in fixed point, eight to a vector.
//!
//! A number is a row of digits in base 2^22, of which the first is its whole part. Each digit is a double that
//! holds an integer of either sign, at most half the base in size. Sums of products of digits stay below 2^53, so
//! they are exact. On numbers of a few hundred bits this is many times as fast as a call to GMP for each.

use crate::float::{exponent_of, power_of_two};
use crate::simd::LANES;
use fearless_simd::{Level, Simd, dispatch, f64x8, prelude::*};
use rug::{Integer, Rational};

const DIGIT_BITS: i64 = 22;
const BASE: f64 = power_of_two(DIGIT_BITS);
/// A product of two digits is at most 2^42, so this many can be added before a carry is due.
const PRODUCTS_PER_CARRY: usize = 1 << 9;
/// Added and taken away again, it rounds a sum of digits to a multiple of the base.
const ROUNDER: f64 = 1.5 * power_of_two(52 + DIGIT_BITS);

/// One digit of eight numbers.
type Digits = [f64; LANES];

/// How long the numbers are, and the instructions for them.
#[derive(Clone, Copy, Debug)]
pub struct Format {
    places: usize,
    level: Level,
}

/// Numbers that are each below 2^20 in size when they are multiplied. A short column stands for itself repeated.
#[derive(Clone, Debug)]
pub struct Fixed {
    format: Format,
    /// For each eight numbers, their digits from the first to the last.
    digits: Vec<Digits>,
}

/// A column in doubles: each number is within 2 [`EPSILON`](crate::float::EPSILON) of its value times
/// 2^`exponent`, relatively, or else 2^900 times below the greatest.
#[derive(Debug)]
pub struct Rounded {
    /// Below 1 in size, and the greatest at least a half. They fill whole vectors.
    pub values: Vec<f64>,
    /// What they are scaled by.
    pub exponent: i64,
}

impl Format {
    /// One in which making a number, or adding a product to it, errs by less than 2^-`bits`.
    ///
    /// A product leaves out the places past the last. The first of these has fewer than `places` products of
    /// digits, each worth at most a quarter of the base in units of the last place, and the others add far less.
    pub fn new(bits: u64, level: Level) -> Format {
        let lost = u64::from(bits.max(64).ilog2()) + DIGIT_BITS as u64;
        Format { places: 1 + (bits + lost).div_ceil(DIGIT_BITS as u64) as usize, level }
    }

    /// A column of `length` zeros, at least one.
    pub fn zeros(self, length: usize) -> Fixed {
        Fixed { format: self, digits: vec![[0.0; LANES]; length.div_ceil(LANES) * self.places] }
    }

    /// The constant `value` / 2^`shift`.
    pub fn constant(self, value: &Rational, shift: i64) -> Fixed {
        let mut column = self.zeros(1);
        column.set(0, value, shift);
        column.finish(1)
    }

    /// The bits after the point.
    pub fn fraction_bits(self) -> i64 {
        DIGIT_BITS * (self.places as i64 - 1)
    }
}

impl Fixed {
    /// Makes a zero into `value` / 2^`shift`. [`Fixed::finish`] must follow the last such call.
    pub fn set(&mut self, at: usize, value: &Rational, shift: i64) {
        let is_negative = value.cmp0().is_lt();
        if *value.denom() == 1 {
            return self.set_words(at, value.numer().as_limbs(), is_negative, shift);
        }
        let bits = self.format.fraction_bits();
        let units = quotient(value.numer(), value.denom(), bits - shift);
        self.set_words(at, units.as_limbs(), is_negative, bits);
    }

    /// The same for a machine integer.
    pub fn set_word(&mut self, at: usize, value: i64, shift: i64) {
        self.set_words(at, &[value.unsigned_abs()], value < 0, shift);
    }

    /// The same for the integer whose size has these words, the lowest first.
    fn set_words<W: Copy + Into<u64>>(
        &mut self,
        at: usize,
        words: &[W],
        is_negative: bool,
        shift: i64,
    ) {
        let (places, word_bits) = (self.format.places, 8 * size_of::<W>() as i64);
        let word = |index: i64| {
            u128::from(
                usize::try_from(index).ok().and_then(|i| words.get(i)).map_or(0, |&w| w.into()),
            )
        };
        let row = &mut self.digits[at / LANES * places..][..places];
        let lowest_bits = (0..).map(|place| shift - DIGIT_BITS * place);
        for (digits, lowest) in row.iter_mut().zip(lowest_bits.take_while(|&bit| bit > -DIGIT_BITS))
        {
            let index = lowest.div_euclid(word_bits);
            let both = word(index + 1) << word_bits | word(index);
            let size = f64::from((both >> lowest.rem_euclid(word_bits)) as u32 % (1 << DIGIT_BITS));
            digits[at % LANES] = if is_negative { -size } else { size };
        }
    }

    /// Makes the `length` numbers that were set ready for use. Copies of the last fill its vector.
    #[must_use]
    pub fn finish(mut self, length: usize) -> Fixed {
        let (Format { places, level }, last) = (self.format, (length - 1) % LANES);
        for digits in self.digits.iter_mut().rev().take(places) {
            let digit = digits[last];
            digits[last..].fill(digit);
        }
        dispatch!(level, simd => self.digits.chunks_exact_mut(places).for_each(|row| carry(simd, row)));
        self
    }

    /// The digits of one number.
    fn row(&self, at: usize) -> impl Iterator<Item = f64> {
        let start = at / LANES * self.format.places % self.digits.len();
        self.digits[start..][..self.format.places].iter().map(move |digits| digits[at % LANES])
    }

    /// One of its numbers, as a constant.
    pub fn entry(&self, at: usize) -> Fixed {
        Fixed { format: self.format, digits: self.row(at).map(|digit| [digit; LANES]).collect() }
    }

    /// Each number with the other sign.
    #[must_use]
    pub fn negated(mut self) -> Fixed {
        self.digits.as_flattened_mut().iter_mut().for_each(|digit| *digit = -*digit);
        self
    }

    /// One number, in units of the last place.
    fn units(&self, at: usize) -> Integer {
        let mut sum = Integer::with_capacity(self.format.places * DIGIT_BITS as usize + 64);
        for digit in self.row(at) {
            sum <<= DIGIT_BITS as u32;
            sum += digit as i64;
        }
        sum
    }

    /// One of its numbers over that of `divisor`, which is not zero, as a constant.
    pub fn ratio(&self, divisor: &Fixed, at: usize) -> Fixed {
        let bits = self.format.fraction_bits();
        self.format.constant(&quotient(&self.units(at), &divisor.units(at), bits).into(), bits)
    }

    /// Adds `short` times `long` to each number. The time is in proportion to the digits of `short` that are not zero.
    pub fn add_product(&mut self, short: &Fixed, long: &Fixed) {
        let Format { places, level } = self.format;
        let length = short.digits.len().max(long.digits.len());
        if self.digits.len() < length {
            self.digits = self.digits.repeat(length / places);
        }
        let [short, long] = [short, long].map(|column| column.digits.chunks_exact(places).cycle());
        let rows = self.digits.chunks_exact_mut(places).zip(short.zip(long));
        dispatch!(level, simd => for (sum, (short, long)) in rows { add_product(simd, sum, short, long) });
    }

    /// `None` if every number is zero.
    pub fn rounded(&self) -> Option<Rounded> {
        let Format { places, level } = self.format;
        let rows = || self.digits.chunks_exact(places);
        let first = (0..places).find(|&place| rows().any(|row| row[place] != [0.0; LANES]))?;
        let mut values = vec![0.0; rows().len() * LANES];
        let greatest = dispatch!(level, simd => {
            let mut greatest = f64x8::splat(simd, 0.0);
            for (row, output) in rows().zip(values.chunks_exact_mut(LANES)) {
                // The digits after one that is not zero come to about a half at most, so nothing cancels.
                let mut sum = f64x8::splat(simd, 0.0);
                for digits in row[first..].iter().take((1_000 / DIGIT_BITS) as usize).rev() {
                    sum = sum.mul_add(1.0 / BASE, f64x8::load_array_ref(simd, digits));
                }
                sum.store_slice(output);
                greatest = greatest.max(sum.abs());
            }
            greatest.reduce_max()
        });
        let above = exponent_of(greatest);
        values.iter_mut().for_each(|value| *value *= power_of_two(-above));
        Some(Rounded { values, exponent: above - DIGIT_BITS * first as i64 })
    }
}

/// `numerator` × 2^`bits` / `denominator`, rounded towards zero.
fn quotient(numerator: &Integer, denominator: &Integer, bits: i64) -> Integer {
    match bits {
        0.. => Integer::from(numerator << bits as u32) / denominator,
        _ => numerator / Integer::from(denominator << bits.unsigned_abs() as u32),
    }
}

/// Long multiplication of eight pairs of numbers, up to the last place.
#[inline(always)]
fn add_product<S: Simd>(simd: S, sum: &mut [Digits], short: &[Digits], long: &[Digits]) {
    for (place, digits) in short.iter().enumerate() {
        let factor = f64x8::load_array_ref(simd, digits);
        if factor.simd_eq(0.0).any_false() {
            for (sum, digits) in sum[place..].iter_mut().zip(long) {
                let product = f64x8::load_array_ref(simd, digits);
                product.mul_add(factor, f64x8::load_array_ref(simd, sum)).store_array(sum);
            }
        }
        if (place + 1) % PRODUCTS_PER_CARRY == 0 {
            carry(simd, sum);
        }
    }
    carry(simd, sum);
}

/// Brings each digit but the first to half the base at most.
#[inline(always)]
fn carry<S: Simd>(simd: S, row: &mut [Digits]) {
    let mut carried = f64x8::splat(simd, 0.0);
    for digits in row[1..].iter_mut().rev() {
        let sum = carried.mul_add(1.0 / BASE, f64x8::load_array_ref(simd, digits));
        carried = (sum + ROUNDER) - ROUNDER;
        (sum - carried).store_array(digits);
    }
    carried.mul_add(1.0 / BASE, f64x8::load_array_ref(simd, &row[0])).store_array(&mut row[0]);
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::float::EPSILON;
    use crate::simd::level;
    use fastrand::Rng;
    use rug::integer::Order;

    /// Below 1 in size, and often with long runs of equal bits.
    fn fraction(bits: u32, rng: &mut Rng) -> Rational {
        let mut word = |_| [rng.u32(..), 0, u32::MAX, 1 << 21][rng.usize(..4)];
        let words: Vec<u32> = (0..bits / 32 + 1).map(&mut word).collect();
        let whole = Rational::from(Integer::from_digits(&words, Order::Lsf));
        (whole >> (32 * words.len() as u32 + rng.u32(..bits))) / [1, -1, 3, -7][rng.usize(..4)]
    }

    fn value(column: &Fixed, at: usize) -> Rational {
        Rational::from(column.units(at)) >> column.format.fraction_bits() as u32
    }

    #[test]
    fn each_operation_keeps_to_its_bound() {
        for seed in 0..200 {
            let rng = &mut Rng::with_seed(seed);
            let bits = if seed % 50 == 0 { 30_000 } else { rng.u32(1..700) };
            let (format, length) =
                (Format::new(bits.into(), level(seed % 3 > 0)), rng.usize(1..20));
            let is_close = |a: Rational, b: &Rational| (a - b).abs() << bits < 1;
            let [mut sum, short, long] = [1, length, length].map(|length| {
                let (mut column, shift) = (format.zeros(length), rng.i32(-99..bits as i32 + 99));
                let exact = Vec::from_iter((0..length).map(|_| fraction(bits, rng)));
                (0..length)
                    .for_each(|at| column.set(at, &(exact[at].clone() << shift), shift.into()));
                let column = column.finish(length);
                assert!((0..length).all(|at| is_close(value(&column, at), &exact[at])), "{seed}");
                column
            });
            let before = value(&sum, 0);
            sum.add_product(&short, &long.clone().negated());
            for at in 0..length {
                let exact = &before - value(&short, at) * value(&long, at);
                assert!(is_close(value(&sum.entry(at), 5), &exact), "{seed}");
                let [a, b] = [&short, &long].map(|column| value(column, at));
                if a.cmp_abs(&b).is_lt() {
                    assert!(is_close(value(&short.ratio(&long, at), 0), &(a / b)), "{seed}");
                }
            }
            let Some(Rounded { values, exponent }) = sum.rounded() else {
                assert!((0..length).all(|at| value(&sum, at) == 0), "{seed}");
                continue;
            };
            assert!((0.5..1.0).contains(&values.iter().fold(0.0, |most, x| x.abs().max(most))));
            for (at, &rounded) in values[..length].iter().enumerate() {
                let error =
                    (value(&sum, at) >> exponent as i32) - Rational::from_f64(rounded).unwrap();
                assert!(
                    error.abs() <= (2.0 * EPSILON * rounded.abs()).max(power_of_two(-900)),
                    "{seed}"
                );
            }
        }
    }

    #[test]
    fn a_machine_integer_is_set_as_a_long_one_is() {
        let format = Format::new(100, level(true));
        for (word, shift) in [(i64::MIN, 64), (i64::MAX, 70), (-5, 3), (0, -4), (12_345_678, 150)] {
            let mut column = format.zeros(1);
            column.set_word(0, word, shift);
            assert_eq!(column.finish(1).digits, format.constant(&word.into(), shift).digits);
        }
    }
}
