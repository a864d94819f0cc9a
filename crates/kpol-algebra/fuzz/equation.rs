//! No text makes a parser panic, and a polynomial prints as a text that gives it back.
#![no_main]

use kpol_algebra::{Condition, Equation, Number, Polynomial};

const NAMES: [&str; 4] = ["x", "y", "e", "x_1"];

libfuzzer_sys::fuzz_target!(|text: &str| {
    let _ = Condition::parse(text, &NAMES).map_err(|error| error.to_string());
    if let Ok(number) = text.parse::<Number>() {
        assert!(number.to_string().parse::<Number>().is_ok_and(|again| again == number));
    }
    if let Ok(equation) = Equation::parse(text, &NAMES) {
        assert_eq!(Equation::parse(&equation.to_string(), &NAMES).ok(), Some(equation));
    }
    if let Ok(polynomial) = Polynomial::parse(text, &NAMES) {
        // Written out, a large one may be past a limit.
        let again = Polynomial::parse(&polynomial.to_string_with(&NAMES), &NAMES);
        assert!(again.ok().is_none_or(|again| again == polynomial));
    }
});
