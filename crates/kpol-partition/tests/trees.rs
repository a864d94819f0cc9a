//! Trees and polynomial partitions, against every point.

use fastrand::Rng;
use kpol_partition::algebra::{Condition, Number, Polynomial, Sign};
use kpol_partition::{Error, Partition, PartitionTree, PointSet, PolynomialPartition};
use kpol_testing::{Values, dense_text};

const NAMES: [&str; 6] = ["x", "y", "z", "u", "v", "w"];
const BOTH: [Partition; 2] = [Partition::Adaptive, Partition::Polynomial];

fn random_points(rng: &mut Rng, dimension: usize, count: usize, kind: Values) -> PointSet {
    PointSet::new(
        dimension,
        (0..dimension * count).map(|_| kind.text(rng).parse().unwrap()).collect(),
    )
    .unwrap()
}

/// Rational points of the unit circle.
fn circle(count: i64) -> PointSet {
    let point = |t: i64| {
        [count * count - 16 * t * t, 8 * t * count]
            .map(|x| format!("{x}/{}", count * count + 16 * t * t).parse::<Number>().unwrap())
    };
    PointSet::from_rows(2, (-count / 2..count / 2).map(point)).unwrap()
}

#[test]
fn queries_agree_with_every_point() {
    for seed in 0..54 {
        let mut rng = Rng::with_seed(seed);
        let (dimension, kind) =
            (1 + seed as usize % 6, Values::ALL[(seed + seed / 18) as usize % 9]);
        let points = random_points(
            &mut rng,
            dimension,
            if kind == Values::Extreme { 40 } else { 200 },
            kind,
        );
        let names = &NAMES[..dimension];
        for partition in BOTH {
            let tree = PartitionTree::new(points.clone(), partition, seed);
            tree.check().unwrap();
            let [a, b] = [2, 1].map(|degree| {
                let text = dense_text(&mut rng, names, degree);
                let through = points.iter().nth(rng.usize(..points.len())).unwrap();
                format!(
                    "({text} - ({}))",
                    Polynomial::parse(&text, names).unwrap().evaluate(through).unwrap()
                )
            });
            for text in [a.clone(), format!("{a} * {b}^2"), "0".to_owned(), "-3".to_owned()] {
                let polynomial = Polynomial::parse(&text, names).unwrap();
                let signs: Vec<Sign> =
                    points.iter().map(|point| polynomial.evaluate(point).unwrap().sign()).collect();
                for sign in Sign::ALL {
                    let expected: Vec<usize> =
                        (0..signs.len()).filter(|&i| signs[i] == sign).collect();
                    assert_eq!(
                        tree.count(&polynomial).unwrap()[sign],
                        expected.len(),
                        "seed {seed}"
                    );
                    assert_eq!(tree.report(&polynomial, sign).unwrap(), expected, "seed {seed}");
                }
            }
            let conditions = [format!("{a} <= 0"), format!("{b} > 0")]
                .map(|text| Condition::parse(&text, names).unwrap());
            let passes =
                |point| conditions.iter().all(|condition| condition.holds_at(point).unwrap());
            let expected: Vec<usize> = points
                .iter()
                .enumerate()
                .filter(|(_, point)| passes(point))
                .map(|(i, _)| i)
                .collect();
            assert_eq!(tree.count_inside(&conditions), Ok(expected.len()), "seed {seed}");
            assert_eq!(tree.report_inside(&conditions), Ok(expected), "seed {seed}");
        }
    }
}

#[test]
fn polynomial_partitions_keep_their_invariants() {
    for seed in 0..27 {
        let kind = Values::ALL[seed as usize % 9];
        let points = random_points(
            &mut Rng::with_seed(seed),
            1 + seed as usize % 4,
            if kind == Values::Extreme { 30 } else { 300 },
            kind,
        );
        PolynomialPartition::new(points, 8, seed).check().unwrap();
    }
}

#[test]
fn degrees_grow_and_lines_cross_few_sets() {
    let partition = PolynomialPartition::new(
        random_points(&mut Rng::with_seed(1), 2, 4_000, Values::Wide),
        32,
        1,
    );
    let degrees: Vec<u32> = partition.polynomials().iter().map(Polynomial::degree).collect();
    assert!(degrees[0] == 1 && degrees.iter().any(|&degree| degree >= 4), "{degrees:?}");
    let lines = ["x", "y", "x - y", "x + 2y - 1e9"]
        .map(|text| Polynomial::parse(text, &NAMES[..2]).unwrap());
    let crossings = partition.crossings(&lines).unwrap();
    // Bézout: a line meets the zero sets in at most as many points as their degrees add up to.
    assert!(crossings.crossing_number <= degrees.iter().sum::<u32>() as usize + 1, "{crossings:?}");
    assert!(
        crossings.cells >= 32
            && crossings.crossing_number <= crossings.visited
            && 3 * crossings.crossing_number < crossings.cells,
        "{crossings:?}"
    );
}

#[test]
fn points_on_a_zero_set_go_to_a_further_level() {
    let partition = PolynomialPartition::new(
        PointSet::from_rows(2, (0..600).map(|t| [t, 3 * t + 1])).unwrap(),
        8,
        1,
    );
    partition.check().unwrap();
    assert!(
        partition
            .sets()
            .iter()
            .filter(|set| set.level() > 1)
            .map(|set| set.points().len())
            .sum::<usize>()
            > 300
    );
    assert!(partition.leftover().len() <= 24);
}

#[test]
fn degenerate_sets_give_shallow_trees() {
    let equal = PointSet::from_rows(3, vec![[1, 2, 3]; 2_000]).unwrap();
    let line = PointSet::from_rows(3, (0..2_000).map(|t| [t, 2 * t, 7])).unwrap();
    for points in [equal, line, circle(1_000), PointSet::new(2, Vec::new()).unwrap()] {
        for partition in BOTH {
            let tree = PartitionTree::new(points.clone(), partition, 0);
            tree.check().unwrap();
            assert!(tree.depth() <= 9, "{partition:?}: {}", tree.depth());
        }
    }
}

#[test]
fn mismatched_dimensions_are_refused() {
    assert_eq!(
        PointSet::from_rows(2, [vec![1, 2], vec![3]]),
        Err(Error::Dimension { expected: 2, found: 1 })
    );
    assert_eq!(PointSet::new(0, Vec::new()), Err(Error::UnusableDimension(0)));
    let tree = PartitionTree::new(circle(10), Partition::Adaptive, 0);
    assert_eq!(
        tree.count(&Polynomial::parse("x", &["x"]).unwrap()),
        Err(Error::Dimension { expected: 2, found: 1 })
    );
}
