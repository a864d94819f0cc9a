//! Exact numbers for the values whose enclosures leave a sign in doubt.

use super::{Term, Value};
use crate::Error;
use kpol_algebra::{Integer, Number, Sign};

/// The sum of `terms`, unless an input is blind or a limit is passed.
pub(super) fn sum<'a>(terms: impl Iterator<Item = Term<&'a Value>>) -> Result<Number, Error> {
    // Integers are kept apart, since they need no gcd, and those that fit words apart from the rest.
    let (mut short, mut long, mut rest) = (0_i128, Integer::new(), Number::default());
    for Term { subtract, left, right } in terms {
        let one = Number::from(1);
        let (left, right) = (number(left)?, right.map_or(Ok(&one), number)?);
        if let (Some((a, 1)), Some((b, 1))) = (left.small(), right.small()) {
            let product = i128::from(a) * i128::from(b);
            let product = if subtract { -product } else { product };
            short = short.checked_add(product).unwrap_or_else(|| {
                long += short;
                product
            });
        } else if left.is_integer() && right.is_integer() {
            let (left, right) = (left.rational(), right.rational());
            if subtract {
                long -= left.numer() * right.numer()
            } else {
                long += left.numer() * right.numer()
            }
        } else {
            let product = left.times(right)?;
            rest = if subtract { rest.minus(&product)? } else { rest.plus(&product)? };
        }
    }
    let whole = if long == 0 { Number::from(short) } else { (long + short).into() };
    Ok(if rest.sign() == Sign::Zero { whole } else { rest.plus(&whole)? })
}

/// The number of a value, which its node then keeps. The parts come first, from a stack and not by
/// recursion, since a chain of sums may be very long.
fn number(value: &Value) -> Result<&Number, Error> {
    if let Some(known) = value.0.exact.get() {
        return Ok(known);
    }
    let mut pending = vec![value];
    while let Some(&next) = pending.last() {
        let (node, waiting) = (&next.0, pending.len());
        let whole = node.summary.ball.whole();
        if node.exact.get().is_none() && whole.is_none() {
            pending.extend(next.parts().filter(|part| part.0.exact.get().is_none()));
        }
        if pending.len() > waiting {
            continue;
        }
        pending.pop();
        if node.exact.get().is_none() {
            let exact = match whole {
                Some(whole) => whole.into(),
                // An input without a number is blind.
                None if node.name.is_some() => return Err(Error::BlindInput),
                None => sum(next.terms())?,
            };
            node.exact.get_or_init(|| exact);
        }
    }
    Ok(value.0.exact.get().expect("the stack ends with it"))
}
