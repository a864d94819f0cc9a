//! The first terms of a series with coefficients that are not negative.
//!
//! Products are by Kronecker's substitution: the coefficients are laid side by side as the digits of
//! one integer, far enough apart that none can carry into the next.

use crate::algorithm::search::Output;
use crate::{Integer, memory};
use kpol_algebra::internal::DigitOrder;
use kpol_support::stop;
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

/// A product takes this many times the bytes of one packed factor: the two factors, a result as long
/// as both, and GMP's scratch space, which is about three times the result.
const PRODUCT_COPIES: usize = 11;
/// Factors of so many bytes take about a fifth of a second.
const LONG_FACTOR: usize = 8 << 20;

#[derive(PartialEq, Eq)]
pub(super) struct Series {
    /// At least the sum of the coefficients.
    total: Integer,
    /// Each coefficient has this many of the digits, lowest first.
    width: usize,
    digits: Vec<u32>,
}

impl Series {
    /// With a term for each exponent below `length`. There are fewer than 2^32 exponents.
    pub(super) fn of(exponents: impl Iterator<Item = i128>, length: usize) -> Series {
        let _claim = memory::claim_each(length, size_of::<u32>());
        let mut digits = vec![0; length];
        let kept = exponents
            .filter(|&exponent| exponent < length as i128)
            .inspect(|&exponent| digits[exponent as usize] += 1);
        Series { total: kept.count().into(), width: 1, digits }
    }

    fn copy(&self) -> Series {
        let _claim = memory::claim(size_of_val(&self.digits[..]) as u64);
        Series { total: self.total.clone(), width: self.width, digits: self.digits.clone() }
    }

    fn length(&self) -> usize {
        self.digits.len() / self.width
    }

    fn digits_of(&self, power: usize) -> &[u32] {
        &self.digits[power * self.width..][..self.width]
    }

    pub(super) fn coefficient(&self, power: usize) -> Integer {
        Integer::from_digits(self.digits_of(power), DigitOrder::Lsf)
    }

    pub(super) fn has(&self, power: usize) -> bool {
        self.digits_of(power).iter().any(|&digit| digit != 0)
    }

    fn packed(&self, width: usize) -> Integer {
        stop::poll();
        let mut digits = vec![0; self.length() * width];
        for (wide, own) in digits.chunks_mut(width).zip(self.digits.chunks(self.width)) {
            wide[..self.width].copy_from_slice(own);
        }
        Integer::from_digits(&digits, DigitOrder::Lsf)
    }

    /// With `marks`, each coefficient of the result only says whether it is above zero.
    fn times(&self, other: &Series, marks: bool) -> Series {
        let (total, length) = (Integer::from(&self.total * &other.total), self.length());
        let width = total.significant_digits::<u32>().max(self.width).max(other.width);
        let claim = memory::claim(product_bytes(length, width));
        let product = multiply(self.packed(width), (self != other).then(|| other.packed(width)));
        let mut digits = product.to_digits(DigitOrder::Lsf);
        digits.resize(length * width, 0);
        digits.shrink_to_fit();
        drop((product, claim));
        let product = Series { total, width, digits };
        if marks {
            Series::of(
                (0..length).filter(|&power| product.has(power)).map(|power| power as i128),
                length,
            )
        } else {
            product
        }
    }
}

/// The product of two numbers, or the square of one. GMP cannot be interrupted, so a long product is
/// made on a thread of its own, which a stop leaves to end alone.
fn multiply(first: Integer, second: Option<Integer>) -> Integer {
    let is_long = first.significant_digits::<u8>() > LONG_FACTOR;
    let factors = Arc::new((first, second));
    let product = move || Integer::from(&factors.0 * factors.1.as_ref().unwrap_or(&factors.0));
    let ((sender, receiver), apart) = (mpsc::channel(), product.clone());
    if !is_long || thread::Builder::new().spawn(move || drop(sender.send(apart()))).is_err() {
        return product();
    }
    loop {
        match receiver.recv_timeout(Duration::from_millis(20)) {
            Ok(product) => return product,
            Err(RecvTimeoutError::Timeout) => stop::poll(),
            Err(RecvTimeoutError::Disconnected) => unreachable!("a product does not panic"),
        }
    }
}

fn product_bytes(length: usize, width: usize) -> u64 {
    (length as u64).saturating_mul((width * size_of::<u32>() * PRODUCT_COPIES) as u64)
}

/// About the most that [`halves`] takes at once, or with `marks` [`product`], for factors with so many terms.
pub(super) fn peak_bytes(terms: &[usize], length: usize, marks: bool) -> u64 {
    let digits = |terms: &[usize]| {
        let bounds = terms.iter().map(|&terms| Integer::from(terms.min(length)));
        bounds.product::<Integer>().significant_digits::<u32>().max(1)
    };
    let (first, second) = terms.split_at(terms.len() / 2);
    // Marks are single digits, so their product is at most the length squared.
    let width = if marks { digits(terms).min(2) } else { digits(first).max(digits(second)) };
    let has_product = terms.len() > if marks { 1 } else { 2 };
    let series =
        (length as u64).saturating_mul(((terms.len() + 2 * width) * size_of::<u32>()) as u64);
    series.saturating_add(if has_product { product_bytes(length, width) } else { 0 })
}

/// The products of the two halves of two series or more. Equal halves are multiplied out once.
pub(super) fn halves(factors: &[Series], marks: bool, output: &dyn Output) -> [Series; 2] {
    let (first, second) = factors.split_at(factors.len() / 2);
    if first == second {
        let half = product(first, marks, output);
        return [half.copy(), half];
    }
    // Side by side, each may see the other's product twice: as it is claimed, and as it is allocated.
    let total = |half: &[Series]| half.iter().map(|factor| &factor.total).product::<Integer>();
    let width = total(first).max(total(second)).significant_digits::<u32>();
    if memory::check(
        product_bytes(factors[0].length(), width).saturating_mul(2 * first.len() as u64 + 2),
    )
    .is_err()
    {
        return [first, second].map(|half| product(half, marks, output));
    }
    stop::aside(|heeded| {
        let half = |factors| heeded.during(|| product(factors, marks, output));
        rayon::join(|| half(first), || half(second)).into()
    })
}

/// Of one series or more. After a stop it means nothing.
pub(super) fn product(factors: &[Series], marks: bool, output: &dyn Output) -> Series {
    if factors.len() == 1 || output.stopped() {
        return factors[0].copy();
    }
    let [first, second] = halves(factors, marks, output);
    first.times(&second, marks)
}
