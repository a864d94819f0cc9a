//! Numbers as binary formats store them. A float is taken at its exact value.

use crate::error::{Error, ErrorKind};
use kpol_algebra::{Number, NumberError};
use kpol_support::float::power_of_two;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    Little,
    Big,
}

/// A type of number, with its size in bytes: 1, 2, 4 or 8, and for a float not 1.
#[derive(Clone, Copy)]
pub(crate) enum Scalar {
    Signed(usize),
    Unsigned(usize),
    Float(usize),
}

impl Scalar {
    pub(crate) fn size(self) -> usize {
        let (Scalar::Signed(size) | Scalar::Unsigned(size) | Scalar::Float(size)) = self;
        size
    }
}

/// Bytes that are read from the front. No count from a header ever reserves memory.
#[derive(Clone, Copy)]
pub(crate) struct Bytes<'a> {
    pub(crate) rest: &'a [u8],
    pub(crate) order: Order,
}

impl<'a> Bytes<'a> {
    /// Takes off `count` items of `size` bytes; `what` they are is for the error.
    pub(crate) fn take(&mut self, count: usize, size: usize, what: &str) -> Result<Self, Error> {
        let parts = count.checked_mul(size).and_then(|length| self.rest.split_at_checked(length));
        let (taken, rest) = parts.ok_or_else(|| {
            let room = self.rest.len() / size;
            Error::invalid(format!(
                "it announces {count} {what}, but has room for {room}; the file is cut short"
            ))
        })?;
        self.rest = rest;
        Ok(Bytes { rest: taken, ..*self })
    }

    /// An unsigned integer of `size` bytes.
    pub(crate) fn bits(&mut self, size: usize) -> Result<u64, Error> {
        let (bytes, rest) = self
            .rest
            .split_at_checked(size)
            .ok_or_else(|| Error::invalid("the file is cut short"))?;
        self.rest = rest;
        let append = |bits: u64, byte: &u8| bits << 8 | u64::from(*byte);
        Ok(match self.order {
            Order::Big => bytes.iter().fold(0, append),
            Order::Little => bytes.iter().rev().fold(0, append),
        })
    }

    /// A count of `size` bytes. One that this machine cannot hold is more than any file has.
    pub(crate) fn count(&mut self, size: usize) -> Result<usize, Error> {
        Ok(usize::try_from(self.bits(size)?).unwrap_or(usize::MAX))
    }

    /// The next number, which belongs to this point, counted from 0.
    pub(crate) fn number(&mut self, scalar: Scalar, point: usize) -> Result<Number, Error> {
        let bits = self.bits(scalar.size())?;
        let float = match scalar {
            Scalar::Unsigned(_) => return Ok(bits.into()),
            Scalar::Signed(size) => {
                let unused = 64 - 8 * size;
                return Ok(((bits << unused) as i64 >> unused).into());
            }
            Scalar::Float(2) => half(bits),
            Scalar::Float(4) => f32::from_bits(bits as u32).into(),
            Scalar::Float(_) => f64::from_bits(bits),
        };
        Number::from_f64(float).ok_or_else(|| {
            let cause = NumberError::NotFinite;
            Error::new(ErrorKind::Number(cause), format!("point {}: {float}: {cause}", point + 1))
        })
    }
}

/// IEEE 754's binary16: a sign, 5 bits of exponent and 10 of fraction. A double holds it exactly.
fn half(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 31) as i64, (bits & 1023) as f64);
    let size = match exponent {
        0 => fraction * power_of_two(-24),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1024.0 + fraction) * power_of_two(exponent - 25),
    };
    if bits >> 15 == 1 { -size } else { size }
}
