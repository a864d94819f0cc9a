//! Corollary 5: k points, one on each of k curves, lie on a common (k-2)-flat just when one
//! determinant in their parameters vanishes.
//!
//! Stored cuts rest on that determinant, and so on the draws of the projection.

use crate::problem::Confirm;
use crate::{Equation, Error, Number, Options, Plan, Problem, Question, Set, System};
use kpol_algebra::internal::{Expression, endlessly, free_names};
use kpol_algebra::limits::Limit;
use kpol_algebra::{Polynomial, Rational};
use kpol_support::Rng;
use kpol_support::echelon::Echelon;
use std::sync::Arc;

/// The entries of a projection are at most this large. It sets how rare false candidates are.
const PROJECTION_REACH: i32 = 1 << 15;

/// Curves that are no polynomials take a determinant for each choice of axes, so they may have this many.
const MOST_REAL_AXES: usize = 10;

/// A curve, with the parameters of some points on it.
#[derive(Clone, Debug)]
pub struct Curve {
    /// Empty unless they are polynomials with rational coefficients.
    coordinates: Vec<Polynomial>,
    typed: Vec<Expression>,
    parameters: Set,
}

impl Curve {
    /// Each coordinate is a polynomial in one variable.
    ///
    /// # Errors
    /// If there is none, or one has more variables.
    pub fn new(coordinates: Vec<Polynomial>, parameters: Set) -> Result<Curve, Error> {
        if coordinates.is_empty() || coordinates.iter().any(|coordinate| coordinate.arity() > 1) {
            return Err(super::Error::NotACurve.into());
        }
        let coordinates: Vec<Polynomial> =
            coordinates.iter().map(|c| c.renamed(1, |_| 0)).collect();
        Ok(Curve {
            typed: coordinates.iter().map(Expression::from).collect(),
            coordinates,
            parameters,
        })
    }

    /// Each coordinate is the value of an equation in one variable, which may have roots, angles and divisors.
    /// A parameter at which one is undefined is in no tuple.
    ///
    /// # Errors
    /// As [`Curve::new`].
    pub fn from_equations(coordinates: &[Equation], parameters: Set) -> Result<Curve, Error> {
        if coordinates.is_empty()
            || coordinates.iter().any(|coordinate| coordinate.variables().len() > 1)
        {
            return Err(super::Error::NotACurve.into());
        }
        let typed =
            coordinates.iter().map(|coordinate| coordinate.relation().expression.clone()).collect();
        Ok(Curve { coordinates: Vec::new(), typed, parameters })
    }

    /// Each coordinate is the text of a function of one parameter, whatever that is called.
    ///
    /// # Errors
    /// If one cannot be read, they have two names between them, or as [`Curve::new`].
    pub fn parse(coordinates: &[impl AsRef<str>], parameters: Set) -> Result<Curve, Error> {
        let texts = || coordinates.iter().map(AsRef::as_ref);
        let unreadable =
            |text: &str, error| super::Error::Coordinate(text.to_owned(), Box::new(error));
        let mut names = Vec::new();
        for text in texts() {
            names.extend(free_names(text).map_err(|error| unreadable(text, error))?);
        }
        names.sort_unstable();
        names.dedup();
        if let [first, second, ..] = &names[..] {
            return Err(super::Error::TwoParameters(first.clone(), second.clone()).into());
        }
        if let Ok(polynomials) = texts().map(|text| Polynomial::parse(text, &names)).collect() {
            return Curve::new(polynomials, parameters);
        }
        let equations = texts()
            .map(|text| Equation::parse(text, &names).map_err(|error| unreadable(text, error)));
        Curve::from_equations(&equations.collect::<Result<Vec<_>, _>>()?, parameters)
    }

    /// The point at any parameter. It has no coordinates where the curve has no algebraic point.
    pub fn point(&self, parameter: &Number) -> Vec<Number> {
        endlessly(|| self.try_point(parameter))
    }

    /// The same, within the limit on precision.
    #[doc(hidden)]
    pub fn try_point(&self, parameter: &Number) -> Result<Vec<Number>, Limit> {
        if !self.coordinates.is_empty() {
            return self.coordinates.iter().map(|own| own.value_at(|_| parameter)).collect();
        }
        let values = self.typed.iter().map(|own| own.value(std::slice::from_ref(parameter)));
        match values.collect() {
            Ok(Some(point)) => Ok(point),
            Err(kpol_algebra::Error::Limit(Limit::Precision)) => Err(Limit::Precision),
            Ok(None) | Err(_) => Ok(Vec::new()),
        }
    }

    /// The parameters of its points.
    pub fn parameters(&self) -> &Set {
        &self.parameters
    }

    /// For each power, its coefficients, after a 1 for the constant and a 0 for the others. These
    /// span every point of the curve.
    fn vectors(&self) -> impl Iterator<Item = Vec<Rational>> {
        let degree = self.coordinates.iter().map(Polynomial::degree).max().expect("it has one");
        (0..=degree).map(|power| {
            let coefficients = self.coordinates.iter().map(|c| c.coefficient(&[power]).cloned());
            let coefficients = coefficients.map(Option::unwrap_or_default);
            [u8::from(power == 0).into()].into_iter().chain(coefficients).collect()
        })
    }
}

/// The search for k points, one from each of k curves, that lie on a common (k-2)-flat.
///
/// ```
/// use kpol::algebra::Polynomial;
/// use kpol::geometry::{Curve, Flats};
/// use kpol::{Question, Set};
///
/// let cubic = ["t", "t^3"].map(|text| Polynomial::parse(text, &["t"]).unwrap());
/// let curves = [1, 2, -3].map(|t| Curve::new(cubic.to_vec(), Set::from_iter([t])).unwrap());
/// assert!(Flats::new(curves.into())?.plan(Question::Count, &Default::default())?.run()?.found());
/// # Ok::<(), kpol::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Flats {
    curves: Arc<[Curve]>,
}

impl Flats {
    /// # Errors
    /// If there are fewer than two curves, or their dimensions differ.
    pub fn new(curves: Vec<Curve>) -> Result<Flats, Error> {
        let [first, _, ..] = &curves[..] else { return Err(super::Error::TooFewCurves.into()) };
        let expected = first.typed.len();
        for (curve, found) in curves.iter().map(|curve| curve.typed.len()).enumerate() {
            if found != expected {
                return Err(super::Error::MixedDimensions { curve, expected, found }.into());
            }
        }
        Ok(Flats { curves: curves.into() })
    }

    /// The curves.
    pub fn curves(&self) -> &[Curve] {
        &self.curves
    }

    /// The number of coordinates of a point. With more curves than this plus one, every tuple
    /// qualifies.
    pub fn dimension(&self) -> usize {
        self.curves[0].typed.len()
    }

    /// Plans the search. A zero is a parameter for each curve, and a sign is that of the
    /// determinant whose rows are 1 and a point.
    ///
    /// # Errors
    /// If signs are asked of another number of curves than the dimension plus one, if the
    /// determinant is past a limit, or as [`Plan::new`].
    pub fn plan(&self, question: Question, options: &Options) -> Result<Plan, Error> {
        let (curves, dimension) = (self.curves.len(), self.dimension());
        if question == Question::Signs && curves != dimension + 1 {
            return Err(super::Error::NoOrientation { curves, dimension }.into());
        }
        let is_polynomial = self.curves.iter().all(|curve| !curve.coordinates.is_empty());
        let problem = if is_polynomial {
            self.problem(options.seed, PROJECTION_REACH)?
        } else {
            self.system()?
        };
        if problem.confirm.is_some() && options.is_counted() {
            let reason =
                "the tuples that a projection finds are confirmed outside the model of sign tests";
            return Err(Error::Refused { algorithm: options.algorithm, reason: reason.to_owned() });
        }
        Plan::new(&problem, question, options)
    }

    /// For curves of any kind: every determinant of 1 and k - 1 of the coordinates vanishes.
    fn system(&self) -> Result<Problem, Error> {
        let (k, dimension) = (self.curves.len(), self.dimension());
        let names: Vec<String> = (1..=k).map(|curve| format!("t{curve}")).collect();
        let texts = |v: usize| {
            self.curves[v].typed.iter().map(|coordinate| coordinate.text(&names[v..])).collect()
        };
        let texts: Vec<Vec<String>> = (0..k).map(texts).collect();
        let too_long = || Error::Algebra(Limit::Expansion.into());
        (dimension <= MOST_REAL_AXES).then_some(()).ok_or_else(too_long)?;
        let determinant = |axes: u32| {
            let row = |texts: &Vec<String>| {
                let own = (0..dimension).filter(|axis| axes >> axis & 1 == 1);
                own.fold("[1".to_owned(), |row, axis| format!("{row}, {}", texts[axis])) + "]"
            };
            format!("det([{}])", texts.iter().map(row).collect::<Vec<_>>().join(", "))
        };
        let mut relations: Vec<String> = (0..1_u32 << dimension)
            .filter(|axes| axes.count_ones() as usize == k - 1)
            .map(determinant)
            .collect();
        if relations.is_empty() {
            // Every tuple qualifies, where its points are defined.
            relations.push(format!("0*({})", texts.concat().join(" + ")));
        }
        let system = System::parse(&relations.join(", "), &names).map_err(|_| too_long())?;
        Problem::system(system, self.curves.iter().map(|curve| curve.parameters.clone()).collect())
    }

    /// The axes whose coordinates determine a point in the curves' common affine span.
    fn essential_axes(&self) -> Vec<usize> {
        let span = Echelon::of(self.curves.iter().flat_map(Curve::vectors), self.dimension() + 1);
        (0..self.dimension()).filter(|axis| span.is_pivot(axis + 1)).collect()
    }

    /// The determinant whose rows are 1 and a point of each curve, mapped to k - 1 coordinates.
    /// Each row of `map` gives one of those, as weights for the `axes`.
    fn determinant(&self, axes: &[usize], map: &[Vec<i32>]) -> Result<Polynomial, Error> {
        let k = self.curves.len();
        let row = |(v, curve): (usize, &Curve)| {
            let images = map.iter().map(|weights| {
                let mut image = Polynomial::zero(1);
                for (&axis, &weight) in axes.iter().zip(weights) {
                    image += &curve.coordinates[axis].scaled(&weight.into());
                }
                image.renamed(k, |_| v)
            });
            [Polynomial::constant(k, 1)].into_iter().chain(images).collect()
        };
        let rows: Vec<_> = self.curves.iter().enumerate().map(row).collect();
        Ok(Polynomial::determinant(&rows).map_err(kpol_algebra::Error::from)?)
    }

    /// The equation in the parameters. If the curves span more than k - 1 dimensions, they are
    /// projected at random. That keeps every dependence but may add some, so zeros are confirmed.
    fn problem(&self, seed: u64, reach: i32) -> Result<Problem, Error> {
        let (k, axes, mut rng) = (self.curves.len(), self.essential_axes(), Rng::with_seed(seed));
        let projects = axes.len() >= k;
        let determinant = if axes.len() < k - 1 {
            // All points of all curves lie on one flat.
            Polynomial::from_terms(k, [])?
        } else {
            let mut weight = |row: usize, column: usize| {
                if projects {
                    rng.u32(0..2 * reach as u32 + 1) as i32 - reach
                } else {
                    i32::from(row == column)
                }
            };
            let row = |row| (0..axes.len()).map(|column| weight(row, column)).collect();
            self.determinant(&axes, &(0..k - 1).map(row).collect::<Vec<_>>())?
        };
        let equation =
            Equation::named(determinant, (1..=k).map(|curve| format!("t{curve}")).collect());
        let mut problem = Problem::new(
            equation,
            self.curves.iter().map(|curve| curve.parameters.clone()).collect(),
        )?;
        let curves = self.curves.clone();
        problem.confirm = projects.then(|| {
            let coordinates = |curve: &Curve| {
                let texts = curve
                    .coordinates
                    .iter()
                    .map(|c| Equation::named(c.clone(), vec!["t".into()]).to_string());
                texts.collect::<Vec<_>>().join(", ")
            };
            let text = curves.iter().map(coordinates).collect::<Vec<_>>().join("; ");
            let passes = Arc::new(move |parameters: &[Number]| {
                let points = curves
                    .iter()
                    .zip(parameters)
                    .map(|(curve, t)| super::vectors::homogeneous(&curve.try_point(t)?, false));
                Ok(super::span::Span::of(points, k)?.rank() < k)
            });
            Confirm { text, passes }
        });
        Ok(problem)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_unlucky_projection_changes_no_answer() {
        let curve = |text: [&str; 4]| {
            let coordinates = text.map(|text| Polynomial::parse(text, &["t"]).unwrap());
            Curve::new(coordinates.into(), Set::range(-3, 3, 1).unwrap()).unwrap()
        };
        let curves = [["t", "t^2", "0", "t"], ["t", "-t", "t^2", "0"], ["2t", "t^3", "0", "t^2"]];
        let flats = Flats::new(curves.map(curve).into()).unwrap();
        let zeros = |seed, reach| {
            let answer = crate::solve(
                &flats.problem(seed, reach).unwrap(),
                Question::List,
                &Options::default(),
            );
            answer.unwrap().solutions().collect::<Vec<_>>()
        };
        let expected = zeros(0, PROJECTION_REACH);
        assert!(!expected.is_empty() && expected.len() < 100);
        (0..20).for_each(|seed| assert_eq!(zeros(seed, seed.min(1) as i32), expected));
    }
}
