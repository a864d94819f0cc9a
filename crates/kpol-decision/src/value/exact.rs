//! Exact numbers for the values whose enclosures leave a sign in doubt.

use super::{Term, Value};
use kpol_algebra::{Integer, Rational};

/// The sum of `terms`; `None` if an input is blind.
pub(super) fn sum<'a>(terms: impl Iterator<Item = Term<&'a Value>>) -> Option<Rational> {
    // Integers are kept apart, since they need no gcd.
    let (mut whole, mut rest) = (Integer::new(), Rational::new());
    for Term { subtract, left, right } in terms {
        let left = number(left)?;
        let right = match right {
            Some(right) => Some(number(right)?),
            None => None,
        };
        let integers = *left.denom() == 1 && right.is_none_or(|right| *right.denom() == 1);
        match (integers, right, subtract) {
            (true, None, false) => whole += left.numer(),
            (true, None, true) => whole -= left.numer(),
            (true, Some(right), false) => whole += left.numer() * right.numer(),
            (true, Some(right), true) => whole -= left.numer() * right.numer(),
            (false, ..) => {
                let product = right.map_or_else(|| left.clone(), |right| (left * right).into());
                rest += if subtract { -product } else { product };
            }
        }
    }
    Some(if rest == 0 { whole.into() } else { rest + whole })
}

/// The number of a value, which its node then keeps. The parts come first, from a stack and not by
/// recursion, since a chain of sums may be very long.
fn number(value: &Value) -> Option<&Rational> {
    if let Some(known) = value.0.exact.get() {
        return Some(known);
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
                None if node.name.is_some() => return None,
                None => sum(next.terms())?,
            };
            node.exact.get_or_init(|| exact);
        }
    }
    value.0.exact.get()
}
