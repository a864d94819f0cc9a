//! The span of some exact vectors, by elimination.

use kpol_algebra::Rational;

/// Rows in reduced echelon form, each with its pivot column.
#[derive(Clone, Default)]
pub(super) struct Span(Vec<(usize, Vec<Rational>)>);

impl Span {
    /// Of as many of `vectors` as it takes to reach the rank `enough`.
    pub(super) fn of(vectors: impl IntoIterator<Item = Vec<Rational>>, enough: usize) -> Span {
        let (mut span, mut vectors) = (Span::default(), vectors.into_iter());
        while span.rank() < enough {
            let Some(vector) = vectors.next() else { break };
            span.insert(vector);
        }
        span
    }

    fn insert(&mut self, mut vector: Vec<Rational>) {
        fn reduce(target: &mut [Rational], pivot: usize, row: &[Rational]) {
            let factor = target[pivot].clone();
            if factor != 0 {
                target.iter_mut().zip(row).for_each(|(x, y)| *x -= Rational::from(&factor * y));
            }
        }
        self.0.iter().for_each(|(pivot, row)| reduce(&mut vector, *pivot, row));
        let Some(pivot) = vector.iter().position(|x| *x != 0) else { return };
        let scale = vector[pivot].clone().recip();
        vector.iter_mut().for_each(|x| *x *= &scale);
        self.0.iter_mut().for_each(|(_, row)| reduce(row, pivot, &vector));
        self.0.push((pivot, vector));
    }

    pub(super) fn rank(&self) -> usize {
        self.0.len()
    }

    /// Columns that determine a member of the span.
    pub(super) fn pivots(&self) -> impl Iterator<Item = usize> + Clone {
        self.0.iter().map(|row| row.0)
    }

    /// A basis of the linear forms that vanish on it. Each has 1 in a column that no other has.
    pub(super) fn equations(&self, width: usize) -> impl Iterator<Item = Vec<Rational>> {
        (0..width).filter(|&free| self.pivots().all(|pivot| pivot != free)).map(move |free| {
            let mut form: Vec<Rational> =
                (0..width).map(|column| u8::from(column == free).into()).collect();
            self.0.iter().for_each(|(pivot, row)| form[*pivot] = -row[free].clone());
            form
        })
    }
}
