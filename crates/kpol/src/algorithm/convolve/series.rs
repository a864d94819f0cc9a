//! The first terms of a series with coefficients that are not negative.
//!
//! Products are by Kronecker's substitution: the coefficients are laid side by side as the digits of
//! one integer, far enough apart that none can carry into the next.

use crate::Integer;
use crate::algorithm::search::Output;
use kpol_algebra::internal::DigitOrder;

#[derive(Clone, PartialEq, Eq)]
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
        let mut digits = vec![0; length];
        let kept = exponents
            .filter(|&exponent| exponent < length as i128)
            .inspect(|&exponent| digits[exponent as usize] += 1);
        Series { total: kept.count().into(), width: 1, digits }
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
        let mut digits = vec![0; self.digits.len() / self.width * width];
        for (wide, own) in digits.chunks_mut(width).zip(self.digits.chunks(self.width)) {
            wide[..self.width].copy_from_slice(own);
        }
        Integer::from_digits(&digits, DigitOrder::Lsf)
    }

    /// With `marks`, each coefficient of the result only says whether it is above zero.
    fn times(&self, other: &Series, marks: bool) -> Series {
        let (total, length) =
            (Integer::from(&self.total * &other.total), self.digits.len() / self.width);
        let width = total.significant_digits::<u32>().max(self.width).max(other.width);
        let product = if self == other {
            self.packed(width).square()
        } else {
            self.packed(width) * other.packed(width)
        };
        let mut digits = product.to_digits(DigitOrder::Lsf);
        digits.resize(length * width, 0);
        digits.shrink_to_fit();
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

/// The products of the two halves of two series or more. Equal halves are multiplied out once.
pub(super) fn halves(factors: &[Series], marks: bool, output: &dyn Output) -> [Series; 2] {
    let (first, second) = factors.split_at(factors.len() / 2);
    if first == second {
        let half = product(first, marks, output);
        return [half.clone(), half];
    }
    rayon::join(|| product(first, marks, output), || product(second, marks, output)).into()
}

/// Of one series or more. After a stop it means nothing.
pub(super) fn product(factors: &[Series], marks: bool, output: &dyn Output) -> Series {
    if factors.len() == 1 || output.stopped() {
        return factors[0].clone();
    }
    let [first, second] = halves(factors, marks, output);
    first.times(&second, marks)
}
