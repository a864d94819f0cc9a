//! Printing polynomials in the equation language.

use super::Polynomial;
use std::cmp::Reverse;
use std::fmt;

impl Polynomial {
    /// The polynomial as [`Polynomial::parse`] reads it, highest degree first. A variable beyond
    /// the end of `names` is called `x` and its number.
    pub fn to_string_with(&self, names: &[impl AsRef<str>]) -> String {
        let mut terms: Vec<_> = self.terms().rev().collect();
        terms.sort_by_key(|(exponents, _)| Reverse(exponents.iter().sum::<u32>()));
        let mut text = String::new();
        for (exponents, coefficient) in terms {
            text += match (text.is_empty(), *coefficient < 0) {
                (true, false) => "",
                (true, true) => "-",
                (false, false) => " + ",
                (false, true) => " - ",
            };
            let mut factors = Vec::new();
            if *coefficient.as_abs() != 1 || exponents.iter().all(|&power| power == 0) {
                factors.push(coefficient.as_abs().to_string());
            }
            for (v, &power) in exponents.iter().enumerate().filter(|(_, power)| **power > 0) {
                let name =
                    names.get(v).map_or_else(|| format!("x{v}"), |name| name.as_ref().to_owned());
                factors.push(if power == 1 { name } else { format!("{name}^{power}") });
            }
            text += &factors.join("*");
        }
        if text.is_empty() { "0".to_owned() } else { text }
    }
}

impl fmt::Display for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.to_string_with(&[] as &[&str]))
    }
}

impl fmt::Debug for Polynomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
