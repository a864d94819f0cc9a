//! A relation as a sum of one small integer for each variable.

use crate::Error;
use crate::algorithm::contract::Refusal;
use crate::algorithm::model::form::{Check, Form};
use crate::algorithm::model::whole::Whole;
use crate::algorithm::model::{ANY, Constraint, Model, Test};
use kpol_algebra::Polynomial;

/// No value has more bits, so that no sum of 64 of them overflows.
const VALUE_BITS: u32 = 100;

pub(super) struct Term {
    pub(super) position: u128,
    pub(super) value: i128,
}

/// The relation compares the sum of one value of each part with the target.
pub(super) struct Sum {
    /// For each variable, its members that pass their own conditions. The least value of each is 0.
    pub(super) parts: Vec<Vec<Term>>,
    pub(super) target: i128,
    pub(super) allowed: [bool; 3],
    /// Whether all was negated, to bring the target nearer to the least sum.
    pub(super) is_mirrored: bool,
}

/// The one constraint that joins variables, if it is such a sum.
pub(super) fn relation<'a>(model: &'a Model<'_>) -> Result<&'a Constraint, Refusal> {
    let joins = |slots: Vec<usize>| model.variables_of(slots).count_ones() > 1;
    let is_main = |(at, c): &(usize, &Constraint)| {
        model.signed == Some(*at) || (c.test != Test::Sign(ANY) && joins(c.slots()))
    };
    let is_apart = |exponents: &[u32]| {
        !joins((0..exponents.len()).filter(|&slot| exponents[slot] > 0).collect())
    };
    match model.constraints.iter().enumerate().filter(is_main).collect::<Vec<_>>()[..] {
        [(_, only @ Constraint { test: Test::Sign(_), polynomial })]
            if model.domains.len() > 1
                && polynomial.terms().all(|(exponents, _)| is_apart(exponents))
                && polynomial.variables().into_iter().all(|slot| model.is_whole[slot])
                && model.columns.iter().all(|column| column.variables.count_ones() == 1) =>
        {
            Ok(only)
        }
        _ => Err("it takes one sum of integer functions of one variable each, and conditions on single variables".to_owned()),
    }
}

impl Sum {
    /// `None` if a value is too long.
    pub(super) fn new(model: &Model<'_>, relation: &Constraint) -> Result<Option<Sum>, Error> {
        let Test::Sign(mut allowed) = relation.test else {
            unreachable!("the relation is on a sign")
        };
        let parts = (0..model.domains.len())
            .map(|v| part(model, relation, v))
            .collect::<Result<Option<Vec<_>>, _>>()?;
        let Some(mut parts) = parts else { return Ok(None) };
        let ends = |part: &Vec<Term>| {
            let values = || part.iter().map(|term| term.value);
            // An empty part leaves no tuple, whatever its ends are taken to be.
            [values().min(), values().max()].map(Option::unwrap_or_default)
        };
        let [least, greatest] =
            [0, 1].map(|end| parts.iter().map(|part| ends(part)[end]).sum::<i128>());
        let is_mirrored = greatest < -least;
        for part in &mut parts {
            let [low, high] = ends(part);
            part.iter_mut().for_each(|term| {
                term.value = if is_mirrored { high - term.value } else { term.value - low }
            });
        }
        if is_mirrored {
            allowed.reverse();
        }
        Ok(Some(Sum {
            parts,
            target: if is_mirrored { greatest } else { -least },
            allowed,
            is_mirrored,
        }))
    }
}

/// The values of the terms in one variable. The first variable also takes all that has none.
fn part(model: &Model<'_>, relation: &Constraint, v: usize) -> Result<Option<Vec<Term>>, Error> {
    let is_own = |slots: Vec<usize>| model.variables_of(slots).max(1) == 1 << v;
    let terms = relation
        .polynomial
        .terms()
        .filter(|(e, _)| is_own((0..e.len()).filter(|&slot| e[slot] > 0).collect()));
    let own = Polynomial::collect(model.slots(), terms.map(|(e, c)| (e.to_vec(), c.clone())));
    let form = Form::together(&[own], &model.is_whole, false).remove(0);
    let conditions =
        model.constraints.iter().filter(|c| !std::ptr::eq(*c, relation) && is_own(c.slots()));
    let checks: Vec<Check> =
        conditions.map(|condition| Check::new(condition, &model.is_whole)).collect();
    let columns = (model.domains.len()..)
        .zip(&model.columns)
        .filter(|(_, column)| column.variables == 1 << v);
    let (mut slots, mut arguments) =
        (vec![[Whole::default(), Whole::ONE]; model.slots()], Vec::new());
    let mut part = Vec::new();
    'members: for position in model.ranges[v].clone() {
        slots[v] = model.domains[v].at(position);
        for (slot, column) in columns.clone() {
            let Some(value) = column.value(&slots, &mut arguments)? else { continue 'members };
            slots[slot] = value;
        }
        if checks.iter().all(|check| check.passes(&slots)) {
            let Some(value) = Some(form.value(&slots))
                .filter(|value| value.bits() <= VALUE_BITS)
                .and_then(|value| value.small())
            else {
                return Ok(None);
            };
            part.push(Term { position, value });
        }
    }
    Ok(Some(part))
}
