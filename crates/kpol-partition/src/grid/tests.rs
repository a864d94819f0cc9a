use super::*;
use crate::cloud::Cloud;
use fastrand::Rng;
use kpol_algebra::Number;
use kpol_algebra::internal::{Lift, gap_exponent};
use kpol_support::simd::level;
use kpol_testing::{Values, dense_text, sparse_text};

const NAMES: [&str; 3] = ["x", "y", "z"];

fn span_inside(rng: &mut Rng, outer: Span) -> Span {
    let length = rng.u32(1..=outer.length);
    Span { start: outer.start + rng.u32(0..=outer.length - length), length }
}

#[test]
fn box_bounds_and_lifted_points_enclose_the_exact_values() {
    let mut rng = Rng::with_seed(1);
    let (mut settled, mut open) = (0, 0);
    for round in 0..1_500 {
        let kind = Values::ALL[round % Values::ALL.len()];
        let sets = NAMES.map(|_| {
            BTreeSet::from_iter((0..6).map(|_| kind.text(&mut rng).parse::<Number>().unwrap()))
        });
        let sets = sets.map(Vec::from_iter);
        let sets = sets.each_ref().map(Vec::as_slice);
        let text = match round % 7 {
            0 if kind == Values::Small => {
                format!("x^70 y - {}", sparse_text(&mut rng, &NAMES, 4, 4))
            }
            1 => "(x - y)^3 + (y - z) x".to_owned(),
            2 => sparse_text(&mut rng, &NAMES, 7, 6) + " + 7 x y z",
            _ => dense_text(&mut rng, &NAMES, 3),
        };
        let polynomial = Polynomial::parse(&text, &NAMES).unwrap();
        let bound = BoxBound::new(&polynomial, gap_exponent(&polynomial, |v| sets[v].iter()));
        let outer =
            sets.map(|set| span_inside(&mut rng, Span { start: 0, length: set.len() as u32 }));
        let spans = outer.map(|span| span_inside(&mut rng, span));
        let (frame, mut expansion) = (Frame::new(&bound, &sets, &outer), Expansion::default());
        // A frame that shares axes is the one that would be made afresh.
        let partly = [outer[0], spans[1], spans[2]];
        let [shared, fresh] =
            [frame.inside(&bound, &sets, &partly), Frame::new(&bound, &sets, &partly)];
        assert_eq!(format!("{shared:?}"), format!("{fresh:?}"));
        let verdict = expansion.test(&bound, &frame, &spans);
        let lift = Lift::new(bound.monomials(), [vec![0, 1], vec![2]]);
        let mut clouds = [Cloud::default(), Cloud::default()];
        for side in (0..2).filter(|_| verdict.is_none()) {
            let shape = (&bound, &frame, &expansion);
            GridScratch::default().lift(
                shape,
                (&lift, side),
                &spans,
                level(round % 2 == 0),
                &mut clouds[side],
            );
        }
        let pairs = spans[0].range().flat_map(|x| spans[1].range().map(move |y| (x, y)));
        for ((p, (x, y)), (q, z)) in
            pairs.enumerate().flat_map(|p| spans[2].range().enumerate().map(move |q| (p, q)))
        {
            let exact = polynomial
                .evaluate(&[sets[0][x].clone(), sets[1][y].clone(), sets[2][z].clone()])
                .unwrap();
            if let Some(sign) = verdict {
                assert_eq!(exact.sign(), sign, "{text} on {sets:?}");
                settled += 1;
                continue;
            }
            let fraction = |value: f64| Rational::from_f64(value).unwrap();
            let exact = exact.rational().into_owned() >> frame.shift.unwrap() as i32;
            let at =
                |side: usize, column: usize| fraction(clouds[side].column(column)[[p, q][side]]);
            let lifted =
                (1..lift.width()).fold(at(0, 0) + at(1, 0), |sum, i| sum + at(0, i) * at(1, i));
            assert!((lifted - &exact).abs() <= fraction(expansion.error), "{text} on {sets:?}");
            let reach = fraction(expansion.variation) + fraction(expansion.error);
            assert!(
                (exact - fraction(expansion.coefficients[0])).abs() <= reach,
                "{text} on {sets:?}"
            );
            open += 1;
        }
    }
    assert!(settled > 1_000 && open > 1_000, "{settled} {open}");
}
