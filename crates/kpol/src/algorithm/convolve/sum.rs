//! A relation as a sum of one small integer for each variable.

use crate::algorithm::contract::Refusal;
use crate::algorithm::model::form::{Check, Form};
use crate::algorithm::model::tree::enclose;
use crate::algorithm::model::whole::Whole;
use crate::algorithm::model::{ANY, Constraint, Model, Test};
use crate::{Error, memory};
use kpol_algebra::Polynomial;
use kpol_support::stop;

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

/// How many values a part has, and its ends. An empty one leaves no tuple, whatever those are.
#[derive(Clone, Copy, Default)]
struct Extent {
    length: usize,
    least: i128,
    greatest: i128,
}

impl Extent {
    fn add(&mut self, value: i128) {
        self.least = if self.length == 0 { value } else { self.least.min(value) };
        self.greatest = if self.length == 0 { value } else { self.greatest.max(value) };
        self.length += 1;
    }
}

/// The sizes of a [`Sum`], which are found without keeping any value.
pub(super) struct Outline(Vec<Extent>);

impl Outline {
    /// `None` if a value is too long.
    pub(super) fn new(model: &Model<'_>, relation: &Constraint) -> Result<Option<Outline>, Error> {
        let mut extents = vec![Extent::default(); model.domains.len()];
        for (v, extent) in extents.iter_mut().enumerate() {
            if !for_each_term(model, relation, v, |term| extent.add(term.value))? {
                return Ok(None);
            }
        }
        Ok(Some(Outline(extents)))
    }

    /// Upper bounds on the sizes, by intervals and at once. `None` if there is a function, or a value may be too long.
    pub(super) fn enclosing(model: &Model<'_>, relation: &Constraint) -> Option<Outline> {
        if !model.columns.is_empty() {
            return None;
        }
        let bounds = model.sure_bounds();
        let extent = |(v, range): (usize, &std::ops::Range<u128>)| {
            let values = enclose(&terms_of(model, relation, v), &bounds);
            let is_short = values.high.max(-values.low) < f64::from(VALUE_BITS).exp2();
            is_short.then(|| Extent {
                length: (range.end - range.start) as usize,
                least: values.low.ceil() as i128,
                greatest: values.high.floor() as i128,
            })
        };
        model.ranges.iter().enumerate().map(extent).collect::<Option<_>>().map(Outline)
    }

    pub(super) fn lengths(&self) -> impl ExactSizeIterator<Item = usize> {
        self.0.iter().map(|extent| extent.length)
    }

    /// How far zero is above the least sum, and below the greatest.
    fn distances(&self) -> [i128; 2] {
        let least: i128 = self.0.iter().map(|extent| extent.least).sum();
        [-least, self.0.iter().map(|extent| extent.greatest).sum()]
    }

    fn is_mirrored(&self) -> bool {
        let [above_least, below_greatest] = self.distances();
        below_greatest < above_least
    }

    pub(super) fn target(&self) -> i128 {
        self.distances()[usize::from(self.is_mirrored())]
    }
}

impl Sum {
    /// `None` if a value is too long.
    pub(super) fn new(model: &Model<'_>, relation: &Constraint) -> Result<Option<Sum>, Error> {
        let Test::Sign(mut allowed) = relation.test else {
            unreachable!("the relation is on a sign")
        };
        let (mut parts, mut outline) = (Vec::new(), Outline(Vec::new()));
        for v in 0..model.domains.len() {
            let (mut part, mut extent) = (Vec::new(), Extent::default());
            let keep = |term: Term| {
                extent.add(term.value);
                memory::reserve(&mut part, 1);
                part.push(term);
            };
            if !for_each_term(model, relation, v, keep)? {
                return Ok(None);
            }
            part.shrink_to_fit();
            parts.push(part);
            outline.0.push(extent);
        }
        let is_mirrored = outline.is_mirrored();
        for (part, Extent { least, greatest, .. }) in parts.iter_mut().zip(&outline.0) {
            part.iter_mut().for_each(|term| {
                term.value = if is_mirrored { greatest - term.value } else { term.value - least }
            });
        }
        if is_mirrored {
            allowed.reverse();
        }
        Ok(Some(Sum { parts, target: outline.target(), allowed, is_mirrored }))
    }
}

/// Whether some slots depend on one variable alone. The first variable also takes those that have none.
fn belong_to(model: &Model<'_>, slots: Vec<usize>, v: usize) -> bool {
    model.variables_of(slots).max(1) == 1 << v
}

fn terms_of(model: &Model<'_>, relation: &Constraint, v: usize) -> Polynomial {
    let is_own = |(e, _): &(&[u32], _)| {
        belong_to(model, (0..e.len()).filter(|&slot| e[slot] > 0).collect(), v)
    };
    let terms = relation.polynomial.terms().filter(is_own);
    Polynomial::collect(model.slots(), terms.map(|(e, c)| (e.to_vec(), c.clone())))
}

/// Gives `visit` the values of the terms in one variable, and returns `false` at one that is too long.
fn for_each_term(
    model: &Model<'_>,
    relation: &Constraint,
    v: usize,
    mut visit: impl FnMut(Term),
) -> Result<bool, Error> {
    let form = Form::together(&[terms_of(model, relation, v)], &model.is_whole, false).remove(0);
    let conditions = model
        .constraints
        .iter()
        .filter(|c| !std::ptr::eq(*c, relation) && belong_to(model, c.slots(), v));
    let checks: Vec<Check> =
        conditions.map(|condition| Check::new(condition, &model.is_whole)).collect();
    let columns = (model.domains.len()..)
        .zip(&model.columns)
        .filter(|(_, column)| column.variables == 1 << v);
    let (mut slots, mut arguments) =
        (vec![[Whole::default(), Whole::ONE]; model.slots()], Vec::new());
    'members: for position in model.ranges[v].clone() {
        stop::poll();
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
                return Ok(false);
            };
            visit(Term { position, value });
        }
    }
    Ok(true)
}
