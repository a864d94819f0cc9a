//! Square-free parts and real roots, against polynomials built from known factors.

use fastrand::Rng;
use kpol_algebra::internal::vanishes_on_unit_interval;
use kpol_algebra::{Error, Integer, Polynomial, Rational, real_roots};
use kpol_testing::dense_text;

fn power(base: &Polynomial, exponent: u32) -> Polynomial {
    (0..exponent).fold(Polynomial::constant(base.arity(), 1), |product, _| &product * base)
}

#[test]
fn square_free_factors_multiply_back_and_repeat_nothing() {
    let names = ["x", "y", "z", "w"];
    let mut rng = Rng::with_seed(6);
    for _ in 0..150 {
        let [a, b, c] = [2, 1, 1].map(|degree| {
            let first = rng.usize(..4);
            let last = rng.usize(first..4);
            Polynomial::parse(&dense_text(&mut rng, &names[first..=last], degree), &names).unwrap()
        });
        let (plain, repeated) = (&(&a * &b) * &c, &(&power(&a, 2) * &power(&b, 3)) * &c);
        assert_eq!(repeated.square_free_part(), plain.square_free_part());
        let (unit, factors) = repeated.square_free_factors().unwrap();
        let product = factors
            .iter()
            .fold(Polynomial::constant(4, unit), |p, (factor, e)| &p * &power(factor, *e));
        assert_eq!(product, repeated);
    }
}

#[test]
fn factors_in_different_variables_are_kept_apart() {
    let names = ["a", "b", "c", "d"];
    let (_, factors) =
        Polynomial::parse("a^2 (a-c)(b-d)", &names).unwrap().square_free_factors().unwrap();
    let mut found: Vec<_> =
        factors.iter().map(|(factor, e)| (factor.to_string_with(&names), *e)).collect();
    found.sort();
    assert_eq!(found, [("a".to_owned(), 2), ("a - c".to_owned(), 1), ("b - d".to_owned(), 1)]);
}

#[test]
fn each_real_root_has_its_own_interval() {
    let mut rng = Rng::with_seed(7);
    for round in 0..300 {
        let offset = Rational::from(Integer::from(round % 3) << 90);
        let mut roots: Vec<Rational> = (0..rng.usize(..6))
            .map(|_| Rational::from((rng.i32(-9..=9), rng.i32(1..5))) + &offset)
            .collect();
        let text = roots
            .iter()
            .fold("(x^2 + x + 1)".to_owned(), |text, root| format!("{text}*(x - ({root}))"));
        let polynomial = Polynomial::parse(&text, &["x"]).unwrap();
        roots.sort();
        roots.dedup();
        let intervals = real_roots(&polynomial).unwrap();
        assert_eq!(intervals.len(), roots.len(), "{text}");
        for (interval, root) in intervals.iter().zip(&roots) {
            assert!(
                (interval.lower < *root && *root < interval.upper)
                    || [&interval.lower, &interval.upper] == [root; 2]
            );
        }
        let coefficients: Vec<Integer> = polynomial
            .primitive()
            .coefficients_in(0)
            .iter()
            .map(|c| c.as_constant().unwrap().numer().clone())
            .collect();
        assert_eq!(
            vanishes_on_unit_interval(&coefficients),
            Ok(roots.iter().any(|r| *r >= 0 && *r <= 1)),
            "{text}"
        );
    }
}

#[test]
fn real_roots_refuses_what_has_no_finite_answer() {
    assert_eq!(real_roots(&Polynomial::parse("0", &["x"]).unwrap()), Err(Error::ZeroPolynomial));
    assert_eq!(
        real_roots(&Polynomial::parse("x + y", &["x", "y"]).unwrap()),
        Err(Error::NotUnivariate)
    );
}
