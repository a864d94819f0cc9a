//! Irrational coefficients, roots and angles, as further coordinates of the points.

use crate::{Error, PointSet};
use kpol_algebra::internal::{Expression, Kind, Relation, unused_name};
use kpol_algebra::limits::{Limit, VARIABLES};
use kpol_algebra::{Equation, Number, ParseErrorKind};

/// A polynomial equation with the same signs at the same pairs, and the points with its coordinates.
///
/// # Errors
/// If a function has variables of both sets, or a value is not algebraic or passes a limit.
pub fn tabulated(
    equation: &Equation,
    sets: [PointSet; 2],
) -> Result<(Equation, [PointSet; 2]), Error> {
    if equation.columns().is_empty() {
        return Ok((equation.clone(), sets));
    }
    let (arity, first) = (equation.variables().len(), sets[0].dimension());
    let of_first = |column: &&Expression| column.variables() >> first == 0;
    let columns: [Vec<&Expression>; 2] = equation.columns().iter().partition(of_first).into();
    if columns[1].iter().any(|column| column.variables().trailing_zeros() < first as u32) {
        return Err(Error::MixedFunction);
    }
    // Each side gets its columns, and then one that is 0 where any is undefined and else 1.
    let (mut names, mut sides) =
        (equation.variables().to_vec(), [Vec::from_iter(0..first), (first..arity).collect()]);
    let mut extended = Vec::new();
    for (side, set) in sets.iter().enumerate() {
        let (mut coordinates, mut point) = (Vec::new(), vec![Number::default(); arity]);
        for row in set.iter() {
            point[side * first..][..row.len()].clone_from_slice(row);
            let values = columns[side].iter().map(|column| column.value(&point));
            let values: Vec<Option<Number>> = values.collect::<Result<_, _>>()?;
            let is_defined = u8::from(values.iter().all(Option::is_some));
            coordinates.extend(
                row.iter().cloned().chain(values.into_iter().map(Option::unwrap_or_default)),
            );
            coordinates.push(is_defined.into());
        }
        for _ in 0..=columns[side].len() {
            sides[side].push(names.len());
            names.push(unused_name(&names));
        }
        extended.push(PointSet::from_parts(sides[side].len(), coordinates));
    }
    if names.len() > VARIABLES {
        return Err(kpol_algebra::Error::from(Limit::Variables).into());
    }
    // The variables of the new equation are those of one side, and then those of the other.
    let order = sides.concat();
    let variable = |old: usize| {
        let new = order.iter().position(|&v| v == old).expect("each is on a side");
        Expression::from(Kind::Variable(new))
    };
    let mut factors = vec![equation.relation().expression.replaced(&mut |part| {
        let column = |side: usize| {
            let at = columns[side].iter().position(|own| *own == part)?;
            Some(sides[side][sets[side].dimension() + at])
        };
        match part.kind {
            Kind::Variable(v) => Some(variable(v)),
            _ => column(0).or_else(|| column(1)).map(variable),
        }
    })];
    for (side, set) in sides.iter().zip(&extended) {
        if set.iter().any(|row| row.last() == Some(&Number::default())) {
            factors.push(Kind::Power(variable(side[side.len() - 1]).into(), -1).into());
        }
    }
    let names: Vec<String> = order.iter().map(|&v| names[v].clone()).collect();
    let relation = Relation::zero(Expression::joined(Kind::Product, factors));
    let equation = Equation::of(&relation, &names).map_err(|cause| match cause {
        ParseErrorKind::Limit(limit) => kpol_algebra::Error::from(limit),
        other => unreachable!("the same expression was expanded before, but: {other}"),
    })?;
    Ok((equation, extended.try_into().expect("there are two sides")))
}
