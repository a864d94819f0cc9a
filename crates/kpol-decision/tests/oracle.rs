//! Exact answers, right counts, and no way around them.

use kpol_decision::algebra::{Number, Polynomial};
use kpol_decision::{Error, Oracle, Sign, Transcript, Value};
use kpol_testing::{Values, dense_text};
use rayon::prelude::*;

const NAMES: [&str; 3] = ["x", "y", "z"];

#[test]
fn signs_are_exact_and_formulas_read_back() {
    let mut rng = fastrand::Rng::with_seed(1);
    for kind in Values::ALL.repeat(60) {
        let point: Vec<Number> = (0..3).map(|_| kind.text(&mut rng).parse().unwrap()).collect();
        let polynomial = Polynomial::parse(&dense_text(&mut rng, &NAMES, 2), &NAMES).unwrap();
        let oracle = Oracle::new();
        let inputs = [0, 1, 2].map(|v| oracle.input(NAMES[v], point[v].clone()));
        let value = Value::of(&polynomial, &inputs).unwrap();
        assert_eq!(Polynomial::parse(&value.to_string(), &NAMES).unwrap(), polynomial);
        let miss = Value::constant(polynomial.evaluate(&point).unwrap()) - value;
        for (offset, sign) in ["-1e-900", "0", "1e-900"].into_iter().zip(Sign::ALL) {
            let offset = Value::constant(offset.parse::<Number>().unwrap());
            assert_eq!(oracle.phase("test").sign(&(&miss + offset)), sign);
        }
    }
}

#[test]
fn phases_count_correctly_under_rayon() {
    let oracle = Oracle::new();
    let inputs: Vec<Value> = (0..3).map(|i| oracle.input("x", i)).collect();
    let pool = rayon::ThreadPoolBuilder::new().num_threads(4).build().unwrap();
    pool.install(|| {
        (0..30_000).into_par_iter().for_each(|i| match i % 3 {
            0 => drop(oracle.phase("dot").sign_of_dot(&inputs, &inputs)),
            _ => drop(oracle.phase("order").compare(&inputs[0], &inputs[1])),
        })
    });
    let counts = oracle.counts().unwrap();
    assert_eq!((counts.total, counts.of("dot"), counts.of("order")), (30_000, 10_000, 20_000));
    assert_eq!((counts.max_degree, counts.max_inputs), (2, 3));
}

#[test]
fn another_oracle_learns_nothing() {
    let (secret, spy) = (Oracle::new().input("x", 5), Oracle::new());
    assert_eq!(spy.phase("peek").sign(&(secret * spy.input("one", 1))), Sign::Zero);
    assert_eq!(spy.counts(), Err(Error::ForeignValue));
    let oracle = Oracle::new();
    oracle.phase("peek").sign(&oracle.blind_input("x"));
    assert_eq!(oracle.counts(), Err(Error::BlindInput));
}

#[test]
fn a_long_chain_is_evaluated_printed_and_freed() {
    let oracle = Oracle::new();
    let third = oracle.input("x", "1/3".parse::<Number>().unwrap());
    let sum = (0..150_000).fold(Value::constant(-50_000), |sum, _| sum + &third);
    assert_eq!(oracle.phase("sum").sign(&sum), Sign::Zero);
    assert!(sum.to_string().starts_with("_1 = "));
}

fn largest(oracle: &Oracle, values: &[Value]) -> Option<usize> {
    (0..values.len()).max_by(|&a, &b| oracle.phase("max").compare(&values[a], &values[b]))
}

fn recorded() -> Transcript {
    let oracle = Oracle::recording();
    assert_eq!(largest(&oracle, &[70707, 90909, 80808].map(|n| oracle.input("x", n))), Some(1));
    let mut transcript = oracle.transcript().unwrap();
    transcript.add_field("size", 3);
    transcript
}

#[test]
fn a_replay_needs_no_numbers_and_must_fit() {
    let transcript: Transcript = recorded().to_string().replace('\n', "\r\n").parse().unwrap();
    assert_eq!(transcript, recorded());
    for (order, fits) in
        [(&[0, 1, 2][..], true), (&[0, 1], false), (&[0, 1, 2, 3], false), (&[2, 1, 0], false)]
    {
        let oracle = Oracle::replaying(&transcript);
        let inputs = [0; 4].map(|_| oracle.blind_input("x"));
        let found = largest(&oracle, &order.iter().map(|&i| inputs[i].clone()).collect::<Vec<_>>());
        let outcome = oracle.counts().map(|counts| (counts.total, found));
        assert_eq!(outcome, if fits { Ok((2, Some(1))) } else { Err(Error::Misfit) });
    }
}

#[test]
fn every_cut_and_every_changed_byte_is_refused() {
    let text = recorded().to_string();
    for at in 0..text.len() - 1 {
        assert_eq!(text[..at].parse::<Transcript>(), Err(Error::Truncated), "{at}");
        let mut bytes = text.clone().into_bytes();
        bytes[at] ^= 1;
        assert!(String::from_utf8(bytes).unwrap().parse::<Transcript>().is_err(), "{at}");
    }
}
