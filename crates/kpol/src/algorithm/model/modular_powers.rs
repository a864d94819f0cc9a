//! Under a remainder or in a congruence, a power is a modular power, and so never long.

use kpol_algebra::internal::{Expression, Extent, Function, Kind};

/// An expression with the same values.
pub(super) fn reduced(expression: &Expression, extents: &[Extent]) -> Expression {
    expression.replaced(&mut |part| {
        let Kind::Call(function @ (Function::Remainder | Function::IsMultiple), operands) =
            &part.kind
        else {
            return None;
        };
        let [dividend, modulus] = [0, 1].map(|at| reduced(&operands[at], extents));
        // By its form, such a dividend is a polynomial with integer coefficients in integers. So a congruent
        // one may stand for any of those.
        let are_whole = dividend.extent(extents).is_whole && modulus.extent(extents).is_whole;
        let dividend = if are_whole { modulo(&dividend, &modulus) } else { dividend };
        Some(Kind::Call(*function, vec![dividend, modulus]).into())
    })
}

fn modulo(dividend: &Expression, modulus: &Expression) -> Expression {
    dividend.replaced(&mut |part| match &part.kind {
        // Otherwise the power is known before the modulus, which can then come from its divisors.
        Kind::Call(Function::Power, operands) if modulus.variables() & !part.variables() == 0 => {
            let operands =
                vec![modulo(&operands[0], modulus), operands[1].clone(), modulus.clone()];
            Some(Kind::Call(Function::PowerModulo, operands).into())
        }
        Kind::Call(..) => Some(part.clone()),
        _ => None,
    })
}
