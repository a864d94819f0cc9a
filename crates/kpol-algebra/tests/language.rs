//! Numbers, equations and conditions mean what they say, and errors point at the place.

use fastrand::Rng;
use kpol_algebra::limits::Limit;
use kpol_algebra::{
    Condition, Equation, Number, NumberError, ParseErrorKind, Polynomial, Rational, Sign,
};
use kpol_testing::{Values, dense_text};

const NAMES: [&str; 4] = ["x", "y", "x_1", "e"];

fn polynomial(text: &str) -> Polynomial {
    Polynomial::parse(text, &NAMES).unwrap_or_else(|error| panic!("{error}"))
}

#[test]
fn numbers_are_exact() {
    for (text, value) in [
        ("-12", "-12"),
        ("+44/14", "22/7"),
        ("0.1", "1/10"),
        ("-.250", "-1/4"),
        ("0.000", "0"),
        ("5.", "5"),
        ("1.5e-7", "3/20000000"),
        ("1E+9", "1000000000"),
        ("\u{2212}2e\u{2212}1", "-1/5"),
        ("9223372036854775808", "9223372036854775808"),
        ("93e17", "9300000000000000000"),
        ("1e-20", "1/100000000000000000000"),
    ] {
        assert_eq!(text.parse::<Number>().unwrap().to_string(), value);
        assert_eq!(text.parse::<Number>(), value.parse());
    }
    for text in ["", "-", ".", "1e", "1..2", "1 2", "1_0", "0x10", "1/2/3", "--1", "1e1.5"] {
        assert_eq!(text.parse::<Number>(), Err(NumberError::Malformed), "{text}");
    }
    assert_eq!("NaN".parse::<Number>(), Err(NumberError::NotFinite));
    assert_eq!("1/0".parse::<Number>(), Err(NumberError::ZeroDenominator));
    assert_eq!("1e999999999999".parse::<Number>(), Err(Limit::Exponent.into()));
}

#[test]
fn numbers_order_round_and_print_as_their_fractions() {
    let mut rng = Rng::with_seed(2);
    for _ in 0..5_000 {
        let [a, b] = [(); 2]
            .map(|()| rng.choice(Values::ALL).unwrap().text(&mut rng).parse::<Number>().unwrap());
        let exact = a.to_rational().unwrap();
        assert_eq!(a.cmp(&b), exact.cmp(&b.to_rational().unwrap()));
        assert_eq!(a.to_string().parse(), Ok(a.clone()));
        if let Some(near) = Rational::from_f64(a.to_f64()).filter(|near| *near != 0) {
            assert!((near - &exact).abs() <= (exact.abs() * 3u32) >> 52u32);
        }
    }
}

#[test]
fn spellings_agree() {
    for (typed, plain) in [
        ("3x + 2(x+y)", "5*x + 2*y"),
        ("-x^2", "0 - x*x"),
        ("x**2y", "x*x*y"),
        ("2^3^2 x", "512*x"),
        ("x^2 = y", "x*x - y"),
        ("x\n == -y", "x + y"),
        ("(x+1)(x-1)", "x^2 - 1"),
        ("x/2/3 + 0.5x_1", "(x + 3*x_1)/6"),
        ("2^-2 x", "x/4"),
        ("1e3x + 2e", "1000*x + 2*e"),
        ("x¹² \u{2212} 3×y·x", "x^12 - 3*x*y"),
        ("det([[x,y],[x_1,e]])", "x*e - y*x_1"),
        ("det([[1,x,x^2],[1,y,y^2],[1,e,e^2]])", "(y-x)(e-x)(e-y)"),
        ("(-1)^(10^30+1) x", "-x"),
    ] {
        assert_eq!(polynomial(typed), polynomial(plain), "{typed}");
    }
}

/// A random expression, and its value at `point` computed alongside.
fn expression(rng: &mut Rng, depth: u32, point: &[i32]) -> (String, Option<Rational>) {
    if depth == 0 {
        let (v, constant) = (rng.usize(..2), rng.i32(1..4));
        let (text, value) = if rng.bool() {
            (NAMES[v].to_owned(), point[v])
        } else {
            (constant.to_string(), constant)
        };
        return (text, Some(value.into()));
    }
    let ((left, a), (right, b)) =
        (expression(rng, depth - 1, point), expression(rng, depth - 1, point));
    let both = a.zip(b);
    match rng.u32(..6) {
        0 => (format!("({left} + {right})"), both.map(|(a, b)| a + b)),
        1 => (format!("({left} - {right})"), both.map(|(a, b)| a - b)),
        2 => (format!("({left} * {right})"), both.map(|(a, b)| a * b)),
        3 => (format!("({left} / {right})"), both.filter(|(_, b)| *b != 0).map(|(a, b)| a / b)),
        4 => (
            format!("({left}^-2 - {right})"),
            both.filter(|(a, _)| *a != 0).map(|(a, b)| a.square().recip() - b),
        ),
        _ => (format!("det([[{left}, 1], [2, {right}]])"), both.map(|(a, b)| a * b - 2)),
    }
}

#[test]
fn signs_are_those_of_the_expression_as_typed() {
    let mut rng = Rng::with_seed(3);
    for _ in 0..3_000 {
        let point = [rng.i32(-2..=2), rng.i32(-2..=2)];
        let (text, value) = expression(&mut rng, 3, &point);
        let (point, sign) = (point.map(Number::from), value.map(|value| Sign::from(value.cmp0())));
        let Ok(equation) = Equation::parse(&text, &NAMES[..2]) else {
            assert_eq!(sign, None, "{text}");
            continue;
        };
        assert_eq!(equation.sign_at(&point), Ok(sign), "{text}");
        let predicate = kpol_algebra::internal::Predicate::new(&equation);
        let outcome = |unit| {
            kpol_algebra::internal::outcome_at(unit, &predicate.factors, |v| &point[v]).unwrap()
        };
        assert_eq!(predicate.unit.and_then(outcome), sign, "{text}");
        let condition = Condition::parse(&format!("{text} <= 0 < 1"), &NAMES[..2]).unwrap();
        assert_eq!(
            condition.holds_at(&point),
            Ok(sign.is_some_and(|sign| sign != Sign::Positive)),
            "{text}"
        );
    }
}

#[test]
fn printing_then_parsing_gives_the_same_polynomial() {
    let mut rng = Rng::with_seed(4);
    for _ in 0..200 {
        let original = polynomial(&format!("{} / 6", dense_text(&mut rng, &NAMES, 3)));
        assert_eq!(polynomial(&original.to_string_with(&NAMES)), original);
    }
}

#[test]
fn random_text_is_read_or_refused_at_a_place_inside_it() {
    let pieces: Vec<&str> =
        "x|y|e|2|0|.|1e|²|⁻|+|-|*|/|^|(|)|[|]|,|=|<|det|é|\n| |99999|\u{2212}|\0"
            .split('|')
            .collect();
    let mut rng = Rng::with_seed(5);
    for _ in 0..50_000 {
        let text: String = (0..rng.usize(..9)).map(|_| pieces[rng.usize(..pieces.len())]).collect();
        for error in [Equation::parse(&text, &NAMES).err(), Condition::parse(&text, &NAMES).err()]
            .iter()
            .flatten()
        {
            assert!(text.get(error.span()).is_some(), "{text:?}");
        }
    }
}

#[test]
fn errors_name_the_place_and_the_remedy() {
    let texts = [
        "x + * y",
        "(x + y",
        "x + y)",
        "x + z",
        "x^y",
        "1/2x",
        "2e-3",
        "x < y",
        "x/(2-2)",
        "x +\n y $",
        "det([[x,y]])",
        "",
    ];
    let errors = texts.map(|text| Equation::parse(text, &NAMES).unwrap_err().to_string());
    insta::assert_snapshot!(errors.join("\n"));
}

#[test]
fn absurd_equations_name_their_limit() {
    for (text, limit) in [
        ("9^9^9^9".to_owned(), Limit::Digits),
        ("1e999999999999".to_owned(), Limit::Exponent),
        ("(".repeat(50_000), Limit::Nesting),
        ("2^".repeat(50_000), Limit::Nesting),
        ("(x+y+1)^1000000000".to_owned(), Limit::Degree),
        ("(x+y+e+x_1+1)^900 + 1".to_owned(), Limit::Expansion),
        ("7".repeat(1_000_001), Limit::Digits),
    ] {
        assert_eq!(
            Equation::parse(&text, &NAMES).unwrap_err().kind(),
            &ParseErrorKind::Limit(limit)
        );
    }
}

#[test]
fn the_nearest_double_is_the_one_that_the_standard_library_reads() {
    let mut rng = fastrand::Rng::with_seed(1);
    let edges = [
        "0",
        "9007199254740993",
        "9007199254740995",
        "2.4703282292062327e-324",
        "2.5e-324",
        "1.7976931348623158e308",
        "1.797693134862316e308",
    ];
    let random =
        (0..3_000).map(|_| format!("{}e{}", rng.i64(..) >> rng.u32(..60), rng.i32(-345..310)));
    for text in edges.map(str::to_owned).into_iter().chain(random) {
        let exact: kpol_algebra::Number = text.parse().unwrap();
        assert_eq!(
            exact.nearest_double(),
            kpol_algebra::Number::from_f64(text.parse().unwrap()),
            "{text}"
        );
    }
}
