//! A parallelepiped in s, t and w, and a basis of the lattice that suits it. All of this is exact.
//!
//! Its points are c + σ e₀ + τ e₁ + ω e₂, with each of σ, τ and ω in [-1, 1], and only e₂ moves w. In
//! x, y and z that is C + (σ E₀ + τ E₁ + ω E₂) / (1 + ρ ω), where C is the point of c, ρ is the w of e₂
//! over that of c, and E = ((s, t, 0) of e - (w of e) C) / (w of c). To see it, multiply by w.
//!
//! For an integer vector d, the product of d and a lattice point is an integer, which that formula
//! bounds. Three such vectors of determinant ±1 give a box of integers that holds every point. Any
//! three are sound; reduction only makes the box small.

use super::cell::{Cell, DEPTH, Point};
use super::dense::Affine;
use super::graph::Graph;
use crate::Integer;
use crate::algorithm::model::whole::Whole;
use kpol_algebra::Rational;
use kpol_support::float::exponent_of;

type Vector = [Integer; 3];

/// A slab's numbers are rounded to this many bits below its thickness, which keeps them short.
const SLAB_BITS: i64 = 8;

#[derive(Clone)]
pub(super) struct Frame {
    centre: [Rational; 3],
    edges: [[Rational; 3]; 3],
}

impl Frame {
    pub(super) fn of(cell: &Cell) -> Frame {
        let mut frame = Frame { centre: Default::default(), edges: Default::default() };
        for (axis, [centre, half]) in cell.bounds().into_iter().enumerate() {
            (frame.centre[axis], frame.edges[axis][axis]) = (centre, half);
        }
        frame
    }

    /// τ on one slab of a graph, in coordinates that span that slab. Each of the three numbers of its
    /// plane is rounded by half a unit, which two more units of thickness cover.
    pub(super) fn slab(graph: &Graph, middle: f64, half: f64) -> Affine {
        let (plane, thickness) = (graph.tangent(middle, half), graph.thickness(half));
        let unit = exact(((exponent_of(thickness) - SLAB_BITS) as f64).exp2());
        let short = |value: f64| (exact(value) / &unit).round() * &unit;
        let mut slopes: [Rational; 3] = Default::default();
        slopes[graph.across] = ((exact(thickness) / &unit).ceil() + 2) * &unit;
        (slopes[1 - graph.across], slopes[DEPTH]) = (short(plane.slope * half), short(plane.lean));
        (short(plane.height), slopes)
    }

    /// The frame of one slab.
    pub(super) fn around(&self, graph: &Graph, middle: f64, half: f64) -> Frame {
        let (mut frame, mut slopes) = (self.clone(), <[Rational; 3]>::default());
        slopes[1 - graph.across] = exact(half);
        frame.substitute(1 - graph.across, &(exact(middle), slopes));
        frame.substitute(graph.across, &Frame::slab(graph, middle, half));
        frame
    }

    /// Replaces σ or τ, as [`Dense::substitute`](super::dense::Dense::substitute) does.
    pub(super) fn substitute(&mut self, axis: usize, (constant, slopes): &Affine) {
        for (at, old) in std::mem::take(&mut self.edges[axis]).iter().enumerate() {
            self.centre[at] += Rational::from(constant * old);
            for (edge, slope) in self.edges.iter_mut().zip(slopes) {
                edge[at] += Rational::from(slope * old);
            }
        }
    }

    /// Reduces a basis against it. That of a frame nearby takes only a few steps.
    pub(super) fn place(&self, basis: &mut Basis) -> Placed {
        let [s, t, w] = &self.centre;
        let z = Rational::from(w.recip_ref());
        let centre = [Rational::from(s * &z), Rational::from(t * &z), z.clone()];
        let mut edges = self.edges.each_ref().map(|[s, t, w]| {
            let moved = [s, t, &Rational::new()];
            [0, 1, 2].map(|at| (moved[at] - Rational::from(w * &centre[at])) * &z)
        });
        let taper = &self.edges[DEPTH][DEPTH] * z;
        if taper == 0 {
            // One layer is given some depth, so that the edges are independent.
            edges[DEPTH][DEPTH] = (1, 4).into();
        }
        let all = edges.iter().flatten().chain(&centre);
        let denominator = all.fold(Integer::from(1), |lcm, c| lcm.lcm(c.denom()));
        let whole = |vector: [Rational; 3]| vector.map(|c| (c * &denominator).into_numer_denom().0);
        let (centre, edges) = (whole(centre), edges.map(whole));
        let mut spans = basis.dual.each_ref().map(|d| edges.each_ref().map(|edge| dot(d, edge)));
        basis.reduce(&mut spans);

        let mut origin = Vector::default();
        let coordinates = [0, 1, 2].map(|i| {
            let (nearest, rest) = dot(&basis.dual[i], &centre).div_rem_round(denominator.clone());
            origin.iter_mut().zip(&basis.primal[i]).for_each(|(sum, step)| *sum += step * &nearest);
            let over = |above: Integer| Rational::from((above, &denominator));
            (over(rest), std::mem::take(&mut spans[i]).map(over))
        });
        let steps = basis.primal.clone().map(|step| step.map(Whole::from));
        Placed { origin: origin.map(Whole::from), steps, coordinates, taper }
    }
}

fn exact(value: f64) -> Rational {
    Rational::from_f64(value).expect("a graph is finite")
}

fn dot(a: &Vector, b: &Vector) -> Integer {
    a.iter().zip(b).fold(Integer::new(), |sum, (a, b)| sum + a * b)
}

/// Two bases of the integer points: `dual[i]` times `primal[j]` is 1 if i = j, and else 0.
pub(super) struct Basis {
    dual: [Vector; 3],
    primal: [Vector; 3],
}

impl Default for Basis {
    fn default() -> Basis {
        let identity = [0, 1, 2].map(|i| [0, 1, 2].map(|j| Integer::from(i == j)));
        Basis { dual: identity.clone(), primal: identity }
    }
}

impl Basis {
    /// Makes `spans`, which are linear in the dual vectors, nearly orthogonal and about in order of
    /// length. Each swap shortens the first or the second by a fixed share, so this ends.
    fn reduce(&mut self, spans: &mut [Vector; 3]) {
        loop {
            let first = dot(&spans[0], &spans[0]);
            self.subtract(spans, [1, 0], dot(&spans[1], &spans[0]), first.clone());
            let second = dot(&spans[1], &spans[1]);
            let longer = if second.clone() * 4 < first.clone() * 3 {
                0
            } else {
                // Babai's nearest plane.
                let mixed = dot(&spans[0], &spans[1]);
                let above = dot(&spans[2], &spans[1]) * &first - dot(&spans[2], &spans[0]) * &mixed;
                self.subtract(spans, [2, 1], above, second.clone() * &first - mixed.square());
                self.subtract(spans, [2, 0], dot(&spans[2], &spans[0]), first);
                if dot(&spans[2], &spans[2]) * 4 >= second * 3 {
                    return;
                }
                1
            };
            for vectors in [&mut *spans, &mut self.dual, &mut self.primal] {
                vectors.swap(longer, longer + 1);
            }
        }
    }

    /// Takes dual vector j from i, about `above / below` times.
    fn subtract(
        &mut self,
        spans: &mut [Vector; 3],
        [i, j]: [usize; 2],
        above: Integer,
        below: Integer,
    ) {
        let times = above.div_rem_round(below).0;
        let negated = Integer::from(-&times);
        let moves = [
            (spans, [i, j], &negated),
            (&mut self.dual, [i, j], &negated),
            (&mut self.primal, [j, i], &times),
        ];
        for (vectors, pair, times) in moves {
            let [target, source] = vectors.get_disjoint_mut(pair).expect("they differ");
            target.iter_mut().zip(source).for_each(|(target, source)| *target += &*source * times);
        }
    }
}

/// The lattice as a frame sees it: the points `origin` + u₀ `steps[0]` + u₁ `steps[1]` + u₂ `steps[2]`.
pub(super) struct Placed {
    pub(super) origin: Point,
    pub(super) steps: [Point; 3],
    /// Each u is a constant, plus a linear form in σ, τ and ω over 1 + ρ ω.
    pub(super) coordinates: [Affine; 3],
    /// That ρ, which is below 0.6.
    pub(super) taper: Rational,
}

impl Placed {
    /// The least and the greatest value of each u. A ratio of linear functions has those at corners.
    pub(super) fn ranges(&self) -> [[Integer; 2]; 3] {
        self.coordinates.each_ref().map(|(constant, [first, second, depth])| {
            let spread = first.clone().abs() + second.clone().abs();
            let corners: [Rational; 4] =
                [[-1, -1], [-1, 1], [1, -1], [1, 1]].map(|[side, end]: [i32; 2]| {
                    (spread.clone() * side + depth.clone() * end) / (self.taper.clone() * end + 1)
                        + constant
                });
            let [low, high] = [corners.iter().min(), corners.iter().max()]
                .map(|end| end.expect("there are four"));
            [low.ceil_ref().into(), high.floor_ref().into()]
        })
    }

    pub(super) fn point(&self, u: &Point) -> Point {
        self.short_point(u).unwrap_or_else(|| self.long_point(u))
    }

    /// `None` unless every number on the way fits in a word.
    fn short_point(&self, u: &Point) -> Option<Point> {
        let short = |value: &Whole| i64::try_from(value.small()?).ok();
        let mut point = [0; 3];
        for (axis, sum) in point.iter_mut().enumerate() {
            *sum = short(&self.origin[axis])?;
            for (u, step) in u.iter().zip(&self.steps) {
                *sum = sum.checked_add(short(u)?.checked_mul(short(&step[axis])?)?)?;
            }
        }
        let [x, y, z] = point.map(i128::from);
        Some([Whole::Small(x), Whole::Small(y), Whole::Small(z)])
    }

    fn long_point(&self, u: &Point) -> Point {
        [0, 1, 2].map(|axis| {
            let terms = u.iter().zip(&self.steps).map(|(u, step)| u * &step[axis]);
            terms.fold(self.origin[axis].clone(), |sum, term| &sum + &term)
        })
    }
}
