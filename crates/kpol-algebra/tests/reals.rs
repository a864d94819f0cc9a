//! Irrational numbers: identities are zero, near misses have their signs, and limits are kept.

use fastrand::Rng;
use kpol_algebra::limits::Limit;
use kpol_algebra::{
    Equation, Error, FilteredPolynomial, Number, NumberError, ParseErrorKind, Polynomial, Rational,
    Sign, System,
};
use std::collections::HashSet;

fn number(text: &str) -> Number {
    kpol_algebra::internal::constant_value(text).unwrap_or_else(|error| panic!("{error}"))
}

/// Two spellings of one number, which collecting like terms mostly does not show.
fn identity(rng: &mut Rng) -> [String; 2] {
    let ([a, b, c], n) = ([0; 3].map(|_| rng.u32(2..40)), rng.u32(5..40));
    let (s, t) = (format!("pi*{a}/{n}"), format!("pi*{b}/{}", rng.u32(3..12)));
    match rng.u32(..8) {
        0 => [format!("sqrt({a} + {b} + 2*sqrt({a}*{b}))"), format!("sqrt({a}) + sqrt({b})")],
        1 => [format!("cbrt(({a}/{c} - sqrt({b}))^3)"), format!("{a}/{c} - {b}^(1/2)")],
        2 => [format!("sin({s} + {t})"), format!("sin({s})*cos({t}) + cos({s})*sin({t})")],
        3 => [format!("abs(cos({s}/2))"), format!("sqrt((1 + cos({s}))/2)")],
        4 => [
            format!("1/(sqrt({a}) + sqrt({a} + {b}))"),
            format!("(sqrt({a} + {b}) - sqrt({a}))/{b}"),
        ],
        5 => [
            (1..=n).map(|k| format!("cos(2*pi*{k}/(2*{n} + 1))")).collect::<Vec<_>>().join(" + "),
            "-1/2".to_owned(),
        ],
        6 => [
            format!("realroot(x^4 - 2*({a} + {b})*x^2 + ({a} - {b})^2, 1)"),
            format!("-sqrt({a}) - sqrt({b})"),
        ],
        _ => [
            format!("tan(pi/(2*{n} + 1))^2 + 1"),
            format!("root({c}, 5)^5/{c}/cos(pi/(2*{n} + 1))^2"),
        ],
    }
}

#[test]
fn identities_are_zero_and_near_misses_have_their_signs() {
    let difference =
        FilteredPolynomial::new(&Polynomial::parse("x - y + z", &["x", "y", "z"]).unwrap());
    for seed in 0..400 {
        let [left, right] = identity(&mut Rng::with_seed(seed));
        let [a, b] = [&left, &right].map(|text| number(text));
        assert_eq!(
            HashSet::from([a.clone(), b.clone(), a.to_string().parse().unwrap()]).len(),
            1,
            "{left}"
        );
        assert_eq!(number(&format!("{left} - ({right})")).to_rational(), Some(Rational::new()));
        for (shift, sign) in
            [("-1e-100", Sign::Negative), ("0", Sign::Zero), ("1e-100", Sign::Positive)]
        {
            let moved = number(&format!("{left} + {shift}"));
            assert_eq!(Sign::from(moved.cmp(&b)), sign, "{left}");
            assert_eq!(
                difference.sign_at(&[a.clone(), b.clone(), number(shift)]),
                Ok(sign),
                "{left}"
            );
        }
    }
}

#[test]
fn each_enclosure_holds_its_value() {
    let mut rng = Rng::with_seed(1);
    for _ in 0..300 {
        let (value, order, bits) =
            (Rational::from((rng.u32(2..), rng.u32(1..))), rng.u32(2..9), rng.u32(10..2_000));
        let power = |x: &Rational| (1..order).fold(x.clone(), |product, _| product * x);
        for text in [
            format!("root({value}, {order})"),
            format!("realroot(x^{order} - {value}, {})", 2 - order % 2),
        ] {
            let [low, high] = number(&text).bounds(bits);
            assert!(
                power(&low) <= value && value <= power(&high) && (high - &low) << bits <= low * 2,
                "{text}"
            );
        }
        // Chebyshev's polynomial of the second kind changes sign at cos(pi k / n), and nowhere near.
        let (n, k) = (rng.u32(7..30) | 1, rng.u32(1..3));
        let chebyshev = |x: Rational| {
            (1..n).fold([Rational::new(), 1.into()], |[a, b], _| [b.clone(), b * &x * 2 - a])[1]
                .cmp0()
        };
        let cosine = number(&format!("cos(pi*{k}/{n})"));
        let [low, high] = cosine.bounds(bits.max(30)).map(chebyshev);
        assert!(low.is_ne() && low == high.reverse(), "{cosine}");
        assert!(
            (cosine.to_f64() - (std::f64::consts::PI * f64::from(k) / f64::from(n)).cos()).abs()
                < 1e-15
        );
    }
}

#[test]
fn forms_are_short_and_read_back() {
    let cases = [
        ("sqrt(8)", "2*sqrt(2)"),
        ("Sqrt[6] * sqrt(10) / 4", "sqrt(15)/2"),
        ("1/(1 - sqrt(2))", "-1-sqrt(2)"),
        ("sin(Pi/7)", "sin(pi/7)"),
        ("cos(8 π/7)", "-cos(pi/7)"),
        ("\\sqrt[3]{-16}", "-2*cbrt(2)"),
        ("64^(1/5)", "2*2^(1/5)"),
        ("realroot(2y^3 - 2y = 2, 1)", "realroot(x^3-x-1,1)"),
        ("realroot((3x - 1)(x^2 - 2), 2)", "1/3"),
        ("4*cos(pi/5) - sqrt(5)", "1"),
        ("floor(1000*sqrt(2)) + ceil(sqrt(2))", "1416"),
    ];
    for (typed, shown) in cases {
        assert_eq!(number(typed).to_string(), shown);
        assert_eq!(shown.parse(), Ok(number(typed)));
    }
    assert_eq!(number("sqrt(2)").nearest_double(), Number::from_f64(2f64.sqrt()));
    assert!(
        number("sqrt(2)*1e-2000") > number("1.414e-2000")
            && number("sqrt(2)*1e2000") < number("1.415e2000")
    );
}

#[test]
fn what_is_not_algebraic_is_refused() {
    for text in [
        "pi",
        "x + exp(1)",
        "log(2)",
        "cos(1)",
        "sin(pi^2)",
        "cos(pi*sqrt(2))",
        "cos(x)",
        "sqrt(pi)",
        "2^sqrt(2)",
    ] {
        assert_eq!(
            *System::parse(text, &["x"]).unwrap_err().kind(),
            ParseErrorKind::NotAlgebraic,
            "{text}"
        );
    }
    for text in [
        "sqrt(-1)",
        "tan(pi/2)",
        "1/(sqrt(2)^2 - 2)",
        "realroot(x^2 + 1, 1)",
        "realroot(x*y, 1)",
        "root(2, 0)",
    ] {
        assert!(System::parse(text, &["x"]).is_err(), "{text}");
    }
    assert!(Polynomial::parse("sqrt(2)*x", &["x"]).is_err());
    assert_eq!("exp(1)".parse::<Number>(), Err(NumberError::NotAlgebraic));
    let turned = Equation::parse("cos(pi*x) = pi", &["x"]);
    assert!(turned.is_err() && Equation::parse("pi = sqrt(2)", &["pi"]).is_ok());
    assert_eq!(
        Equation::parse("cos(pi*x)", &["x"]).unwrap().sign_at(&[number("sqrt(2)")]),
        Err(Error::NotAlgebraic)
    );
}

#[test]
fn a_test_past_the_limit_is_refused_but_order_decides() {
    let sum = |term: fn(u32) -> String| (2..18).map(term).collect::<Vec<_>>().join(" + ");
    let [left, right] =
        [sum(|a| format!("sqrt({a}*{a} + 3 + 2*{a}*sqrt(3))")), sum(|a| format!("{a} + sqrt(3)"))];
    assert_eq!(format!("{left} - ({right})").parse::<Number>(), Err(Limit::Precision.into()));
    // These agree in more bits than the limit.
    let [root, moved] = ["sqrt(2)", "sqrt(2 + 1e-30000)"].map(number);
    let equation = Equation::parse("x = y", &["x", "y"]).unwrap();
    assert_eq!(equation.sign_at(&[root.clone(), moved.clone()]), Err(Limit::Precision.into()));
    assert!(root < moved && root != moved);
}

/// Each has a small height, so a separation bound that forgot a conjugate would call it zero.
#[test]
fn a_tiny_value_of_small_height_is_not_zero() {
    let difference = FilteredPolynomial::new(&Polynomial::parse("x - y", &["x", "y"]).unwrap());
    for tiny in
        ["(2*cos(3*pi/7))^400", "(2*sin(pi/30))^300", "(sqrt(2) - 1)^500", "(cbrt(2) - 1)^300"]
    {
        // The two spellings of one number hide the difference from the first enclosures.
        let [above, below] =
            [&format!("sqrt(5 + 2*sqrt(6)) + {tiny}"), "sqrt(2) + sqrt(3)"].map(number);
        assert_eq!(
            difference.sign_at(&[above.clone(), below.clone()]),
            Ok(Sign::Positive),
            "{tiny}"
        );
        assert_eq!(above.try_cmp(&below), Ok(std::cmp::Ordering::Greater), "{tiny}");
        assert_eq!(number(tiny).try_to_rational(), Ok(None), "{tiny}");
    }
}

#[test]
fn a_number_far_from_zero_needs_no_proof_that_it_is_irrational() {
    let sum = number("tan(pi/7) + tan(pi/11) + tan(pi/13) + tan(pi/17)");
    assert!(sum > 1.into() && sum < 2.into());
    let [product, root] = ["2^(1/100)*3^(1/100)", "6^(1/100)"].map(number);
    assert_ne!(product.try_cmp(&root).map(std::cmp::Ordering::is_ne), Ok(true));
}

#[test]
fn a_fraction_in_disguise_equals_that_fraction() {
    let long = "(1 + 3^200)/7^150";
    let [plain, disguised] =
        [long, &format!("sqrt(5 + 2*sqrt(6)) - sqrt(2) - sqrt(3) + {long}")].map(number);
    assert_eq!(disguised.to_rational(), plain.to_rational());
    assert_eq!(HashSet::from([plain, disguised]).len(), 1);
}
