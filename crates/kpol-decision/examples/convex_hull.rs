//! Counts the sign tests of Andrew's convex hull algorithm, and replays it without the points.

use kpol_decision::{Oracle, Sign, Value};

/// The positions of the hull's corners, counterclockwise.
fn hull(oracle: &Oracle, points: &[[Value; 2]]) -> Vec<usize> {
    let (sort, scan) = (oracle.phase("sort"), oracle.phase("scan"));
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.sort_by(|&a, &b| {
        let by = |axis: usize| sort.compare(&points[a][axis], &points[b][axis]);
        by(0).then_with(|| by(1))
    });
    let turns_left = |corners: [usize; 3]| {
        let [a, b, c] = corners.map(|corner| &points[corner]);
        let area = (&b[0] - &a[0]) * (&c[1] - &a[1]) - (&b[1] - &a[1]) * (&c[0] - &a[0]);
        scan.sign(&area) == Sign::Positive
    };
    let mut corners = Vec::new();
    for _ in ["lower", "upper"] {
        let mut chain = Vec::new();
        for &next in &order {
            while matches!(chain[..], [.., a, b] if !turns_left([a, b, next])) {
                chain.pop();
            }
            chain.push(next);
        }
        chain.pop();
        corners.extend(chain);
        order.reverse();
    }
    corners
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let oracle = Oracle::recording();
    let points: Vec<_> = (0..1_000i64)
        .map(|i| [oracle.input("x", i * i % 1_009), oracle.input("y", i * i * i % 1_013)])
        .collect();
    let corners = hull(&oracle, &points);
    println!("{} corners", corners.len());
    for phase in oracle.counts()?.phases {
        println!("{}: {} tests of degree {}", phase.name, phase.tests, phase.max_degree);
    }

    let blind = Oracle::replaying(&oracle.transcript().ok_or("nothing was recorded")?);
    let points: Vec<_> = points.iter().map(|_| ["x", "y"].map(|x| blind.blind_input(x))).collect();
    assert_eq!(hull(&blind, &points), corners);
    println!("the same corners from {} answers and no numbers", blind.counts()?.total);
    Ok(())
}
