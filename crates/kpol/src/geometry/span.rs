//! The linear span of some vectors, whose entries may be irrational.

use kpol_algebra::limits::Limit;
use kpol_algebra::{Number, Sign};
use kpol_support::echelon::{Echelon, Integers, cleared};

pub(super) enum Span {
    Rational(Echelon),
    Real(Vec<Row>),
}

/// A row of an echelon form. Later rows have zero at its pivot.
pub(super) struct Row {
    pivot: usize,
    entries: Vec<Number>,
}

/// Reduces a vector by each row in turn, and adds it unless nothing is left. The division of Bareiss' rule
/// only scales a row, and would make these numbers no shorter.
fn insert_real(rows: &mut Vec<Row>, mut entries: Vec<Number>) -> Result<(), Limit> {
    for row in rows.iter() {
        let factor = entries[row.pivot].clone();
        if factor.sign() == Sign::Zero {
            continue;
        }
        for (entry, above) in entries.iter_mut().zip(&row.entries) {
            *entry = entry.times(&row.entries[row.pivot])?.minus(&factor.times(above)?)?;
        }
    }
    let pivot = entries.iter().position(|entry| entry.sign() != Sign::Zero);
    rows.extend(pivot.map(|pivot| Row { pivot, entries }));
    Ok(())
}

impl Span {
    /// That of as many of `vectors` as it takes to reach the rank `enough`.
    pub(super) fn of(
        vectors: impl Iterator<Item = Result<Vec<Number>, Limit>>,
        enough: usize,
    ) -> Result<Span, Limit> {
        let mut span = Span::Rational(Echelon::new(Integers));
        for vector in vectors {
            span.insert(vector?)?;
            if span.rank() == enough {
                break;
            }
        }
        Ok(span)
    }

    fn insert(&mut self, vector: Vec<Number>) -> Result<(), Limit> {
        match self {
            Span::Real(rows) => insert_real(rows, vector)?,
            Span::Rational(echelon) => match vector.iter().map(Number::as_fraction).collect() {
                Some(fractions) => _ = echelon.insert(cleared(fractions)),
                None => {
                    let mut rows = Vec::new();
                    for (_, row) in echelon.rows() {
                        insert_real(&mut rows, row.iter().map(Number::from).collect())?;
                    }
                    insert_real(&mut rows, vector)?;
                    *self = Span::Real(rows);
                }
            },
        }
        Ok(())
    }

    pub(super) fn rank(&self) -> usize {
        match self {
            Span::Rational(echelon) => echelon.rank(),
            Span::Real(rows) => rows.len(),
        }
    }

    /// Whether a column is independent of the columns before it.
    pub(super) fn is_pivot(&self, column: usize) -> bool {
        match self {
            Span::Rational(echelon) => echelon.is_pivot(column),
            Span::Real(rows) => rows.iter().any(|row| row.pivot == column),
        }
    }

    /// As [`Echelon::kernel`]. A vector that is a multiple of a rational one is rational.
    pub(super) fn kernel(&self, width: usize) -> Result<Vec<Vec<Number>>, Limit> {
        match self {
            Span::Rational(echelon) => {
                let forms = echelon.kernel(width);
                Ok(forms.map(|(_, form)| form.into_iter().map(Number::from).collect()).collect())
            }
            Span::Real(rows) => {
                let free = (0..width).filter(|&column| !self.is_pivot(column));
                free.map(|free| orthogonal(rows, free, width)).collect()
            }
        }
    }
}

/// The vector of the kernel that belongs to a free column.
fn orthogonal(rows: &[Row], free: usize, width: usize) -> Result<Vec<Number>, Limit> {
    let mut form = vec![Number::default(); width];
    form[free] = 1.into();
    for Row { pivot, entries } in rows.iter().rev() {
        let mut products = entries.iter().zip(&form).map(|(a, x)| a.times(x));
        let known = products.try_fold(Number::default(), |sum, product| sum.plus(&product?))?;
        for x in &mut form {
            *x = x.times(&entries[*pivot])?;
        }
        form[*pivot] = known.negated();
    }
    // In a very large field a quotient is too much to ask, and the form is as good without.
    let scaled: Result<Option<Vec<Number>>, Limit> =
        form.iter().map(|x| x.over(&form[free])).collect();
    Ok(scaled.ok().flatten().unwrap_or(form))
}
