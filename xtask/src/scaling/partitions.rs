//! Crossing numbers of both partitions, the size of encodings, and a picture of a partition.

use super::{Series, report};
use crate::process::scratch;
use anyhow::Result;
use fastrand::Rng;
use kpol::algebra::{FilteredPolynomial, Polynomial};
use kpol::incidence::partition::{Crossings, PartitionTree, PolynomialPartition};
use kpol::incidence::{Incidences, Options, PointSet};
use kpol::{Equation, Number, Partition};
use kpol_testing::workloads::Pairing;
use plotters::prelude::*;
use std::path::Path;

const POINTS: usize = 20_000;
const REACH: i64 = 1 << 12;
const HYPERPLANES: usize = 60;
const SEEDS: u64 = 2;

/// A way to draw a point.
type Shape = fn(&mut Rng) -> Vec<i64>;

fn coordinate(rng: &mut Rng) -> i64 {
    rng.i64(-REACH..REACH)
}

fn saddle(rng: &mut Rng) -> Vec<i64> {
    let (x, y) = (coordinate(rng), coordinate(rng));
    vec![x * REACH, y * REACH, x * y]
}

fn parabola(rng: &mut Rng) -> Vec<i64> {
    let x = coordinate(rng);
    vec![x * REACH, x * x]
}

pub(super) fn run(filter: &str) -> Result<()> {
    let shapes: [(&str, Shape, f64); 4] = [
        ("plane", |rng| vec![coordinate(rng), coordinate(rng)], 0.5),
        ("space", |rng| vec![coordinate(rng), coordinate(rng), coordinate(rng)], 2.0 / 3.0),
        ("saddle in space", saddle, 2.0 / 3.0),
        ("parabola in the plane", parabola, 0.5),
    ];
    for (title, partition) in [
        ("Polynomial crossings", Partition::Polynomial),
        ("Adaptive crossings", Partition::Adaptive),
    ] {
        let series = shapes.map(|(name, workload, paper)| {
            let sizes: &[usize] =
                if name.starts_with("parabola") { &[4, 8, 16, 32] } else { &[8, 16, 32, 64, 128] };
            Series { name, workload, sizes, paper, target: Some(paper + 0.15) }
        });
        report(filter, (title, "r"), &series, |&shape, r| {
            let runs = (0..SEEDS)
                .map(|seed| crossings(shape, partition, r, seed))
                .collect::<Result<Vec<_>>>()?;
            let mean = |of: fn(&Crossings) -> usize| {
                runs.iter().map(of).sum::<usize>() as f64 / SEEDS as f64
            };
            Ok(vec![
                ("crossing number", mean(|c| c.crossing_number)),
                ("boxes visited", mean(|c| c.visited)),
                ("cells", mean(|c| c.cells)),
            ])
        })?;
    }
    if "Polynomial picture".contains(filter) {
        let path = scratch("scaling")?.join("polynomial-partition.svg");
        picture(&path)?;
        println!("\nA planar polynomial partition is drawn in {}", path.display());
    }
    Ok(())
}

/// Against hyperplanes in random directions, each through a random point of the set.
fn crossings(shape: Shape, partition: Partition, r: usize, seed: u64) -> Result<Crossings> {
    let mut rng = Rng::with_seed(seed);
    let rows: Vec<Vec<i64>> = (0..POINTS).map(|_| shape(&mut rng)).collect();
    let names = &["x", "y", "z"][..rows[0].len()];
    let hyperplanes = rows[..HYPERPLANES].iter().map(|through| {
        let terms: Vec<String> = names
            .iter()
            .zip(through)
            .map(|(name, at)| format!("({})*({name} - ({at}))", coordinate(&mut rng)))
            .collect();
        Polynomial::parse(&terms.join(" + "), names)
    });
    let hyperplanes = hyperplanes.collect::<Result<Vec<_>, _>>()?;
    let points = PointSet::from_rows(names.len(), rows)?;
    Ok(match partition {
        Partition::Polynomial => {
            PolynomialPartition::new(points, r, seed).crossings(&hyperplanes)?
        }
        _ => PartitionTree::new(points, partition, seed).crossings(r, &hyperplanes)?,
    })
}

pub(super) fn encoding_size(name: &str, n: usize) -> Result<Vec<(&'static str, f64)>> {
    let Pairing { equation, names, rows: [points, surfaces] } = Pairing::new(name, n);
    let (points, surfaces) = (
        PointSet::from_rows(names[0].len(), points)?,
        PointSet::from_rows(names[1].len(), surfaces)?,
    );
    let incidences = Incidences::new(
        &Equation::parse(equation, &names.concat())?,
        points,
        surfaces,
        &Options::default(),
    )?;
    let members = std::sync::atomic::AtomicUsize::new(0);
    incidences.for_each_block(|block| {
        members.fetch_add(
            block.points.len() + block.surfaces.len(),
            std::sync::atomic::Ordering::Relaxed,
        );
        std::ops::ControlFlow::Continue(())
    });
    let size = incidences.encode_to(std::io::sink())?;
    Ok(vec![("bytes", size.bytes as f64), ("members as plain blocks", members.into_inner() as f64)])
}

/// Each connected set in its colour, the leftover in black, and each zero set where it bounds a class.
fn picture(path: &Path) -> Result<()> {
    const SIDE: i32 = 640;
    const STEP: i32 = 2;
    let mut rng = Rng::with_seed(3);
    let rows: Vec<[i32; 2]> =
        (0..1_200).map(|_| [rng.i32(8..SIDE - 8), rng.i32(8..SIDE - 8)]).collect();
    let partition = PolynomialPartition::new(PointSet::from_rows(2, rows.clone())?, 12, 3);
    let polynomials: Vec<FilteredPolynomial> =
        partition.polynomials().iter().map(FilteredPolynomial::new).collect();
    let class = |x: i32, y: i32| {
        let point = [x, y].map(Number::from);
        partition.sets().iter().position(|set| {
            set.signs().iter().all(|&(index, sign)| polynomials[index].sign_at(&point) == Ok(sign))
        })
    };
    let canvas = SVGBackend::new(path, (SIDE as u32, SIDE as u32)).into_drawing_area();
    canvas.fill(&WHITE)?;
    for (x, y) in (0..SIDE)
        .step_by(STEP as usize)
        .flat_map(|x| (0..SIDE).step_by(STEP as usize).map(move |y| (x, y)))
    {
        if class(x, y) != class(x + STEP, y) || class(x, y) != class(x, y + STEP) {
            canvas.draw(&Rectangle::new(
                [(x, y), (x + STEP, y + STEP)],
                RGBColor(130, 130, 130).filled(),
            ))?;
        }
    }
    for (i, set) in partition.sets().iter().enumerate() {
        let colour = HSLColor(i as f64 * 0.618 % 1.0, 0.75, 0.45);
        set.points().try_for_each(|point| {
            canvas.draw(&Circle::new(rows[point].into(), 3, colour.filled()))
        })?;
    }
    partition
        .leftover()
        .try_for_each(|point| canvas.draw(&Circle::new(rows[point].into(), 5, BLACK.filled())))?;
    Ok(canvas.present()?)
}
