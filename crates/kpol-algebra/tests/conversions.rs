//! Numbers convert from and to every integer type, up to its edges and no further.

use kpol_algebra::TryFromNumberError::{NotAnInteger, OutOfRange};
use kpol_algebra::{Integer, Number, Rational};

fn number(text: impl ToString) -> Number {
    text.to_string().parse().unwrap()
}

macro_rules! check_edges {
    ($($primitive:ty),*) => {$(
        let (least, greatest) = (<$primitive>::MIN, <$primitive>::MAX);
        for value in [least, least + 1, 0, 1, greatest / 2, greatest / 2 + 1, greatest] {
            assert_eq!(Number::from(value), number(value));
            assert_eq!(<$primitive>::try_from(&number(value)), Ok(value));
            assert_eq!(<$primitive>::try_from(number(value)), Ok(value));
        }
        for beyond in [Integer::from(least) - 1, Integer::from(greatest) + 1] {
            assert_eq!(<$primitive>::try_from(number(beyond)), Err(OutOfRange));
        }
        for fraction in ["1/2", "-1/2", "1e-40", "1e60/3"] {
            assert_eq!(<$primitive>::try_from(number(fraction)), Err(NotAnInteger));
        }
    )*};
}

#[test]
fn primitive_types_convert_up_to_their_edges() {
    check_edges!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);
}

#[test]
fn long_types_convert_by_value_and_by_reference() {
    for text in ["0", "-7", "9223372036854775808", "-1000000000000000000000000000000000000000"] {
        let integer: Integer = text.parse().unwrap();
        assert_eq!(Number::from(&integer), number(text));
        assert_eq!(Integer::try_from(&number(text)).as_ref(), Ok(&integer));
        assert_eq!(Integer::try_from(number(text)), Ok(integer));
    }
    assert_eq!(Number::from(&Rational::from((44, 14))), number("22/7"));
    assert_eq!(Integer::try_from(number("22/7")), Err(NotAnInteger));
}

#[test]
fn a_bare_literal_needs_no_type() {
    let one: Number = 1.into();
    assert_eq!([one, Number::from(-2)], [number(1), number(-2)]);
}
