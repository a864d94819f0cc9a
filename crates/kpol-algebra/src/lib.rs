//! Exact numbers, polynomials, real roots and certified signs.
