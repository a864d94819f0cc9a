//! Gauss's circle problem: one tree over a grid, and the lattice points in many discs.

use kpol_partition::algebra::{Polynomial, Sign};
use kpol_partition::{Partition, PartitionTree, PointSet};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let grid = (-325..=325).flat_map(|x| (-325..=325).map(move |y| [x, y]));
    let tree = PartitionTree::new(PointSet::from_rows(2, grid)?, Partition::Adaptive, 0);
    for radius in [5, 25, 65, 325] {
        let signs =
            tree.count(&Polynomial::parse(&format!("x^2 + y^2 - {radius}^2"), &["x", "y"])?)?;
        println!(
            "radius {radius}: {} inside, {} on the circle",
            signs[Sign::Negative],
            signs[Sign::Zero]
        );
    }
    Ok(())
}
