//! The Szemerédi–Trotter grid, whose points and lines have as many incidences as any can.

use kpol_incidence::algebra::{Equation, Sign};
use kpol_incidence::{Incidences, Options, PointSet};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let k = 60;
    let points = PointSet::from_rows(2, (0..k).flat_map(|x| (0..2 * k * k).map(move |y| [x, y])))?;
    let lines = PointSet::from_rows(2, (0..k).flat_map(|a| (0..=k * k).map(move |b| [a, b])))?;
    let equation = Equation::parse("y = a x + b", &["x", "y", "a", "b"])?;
    let incidences = Incidences::new(&equation, points, lines, &Options::default())?;
    let ([n, m], signs) = (incidences.sizes(), incidences.count_signs());
    println!("{n} points and {m} lines: {} incidences", signs.value[Sign::Zero]);
    println!("{} steps of work for {} pairs", signs.work, n as u64 * m as u64);
    assert_eq!(signs.value[Sign::Zero], k * k * (k * k + 1));
    Ok(())
}
