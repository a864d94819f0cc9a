//! Planar points and curves, with the lines and circles through them.

use kpol::Number;
use kpol::algebra::{Polynomial, Rational};
use kpol::geometry::{Curve, Degeneracies, Flats};
use kpol::incidence::PointSet;
use svg::Document;
use svg::node::element::{Circle, ClipPath, Group, Line, Polyline, Rectangle, Text};

/// More lines or circles than this would hide the points.
pub(crate) const MOST_DRAWN: usize = 200;
/// The most points that are drawn on one curve.
const MOST_POINTS: usize = 2_000;
const SAMPLES: u32 = 400;
const SIDE: f64 = 720.0;
const MARGIN: f64 = 30.0;
const CAPTION: f64 = 44.0;
const COLOURS: [&str; 6] = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"];

type Pixel = [f64; 2];

/// The exact map from the plane to the picture, so that any offset or size can be drawn.
struct View {
    low: [Rational; 2],
    high: [Rational; 2],
    /// The length that fills `SIDE` on each axis.
    length: [Rational; 2],
}

impl View {
    fn around<'a>(points: impl Iterator<Item = &'a [Number]> + Clone, keeps_circles: bool) -> View {
        let values = |axis: usize| points.clone().map(move |point| &point[axis]);
        let exact = |end: Option<&Number>| end.and_then(Number::to_rational).unwrap_or_default();
        let (low, high) = (
            [0, 1].map(|axis| exact(values(axis).min())),
            [0, 1].map(|axis| exact(values(axis).max())),
        );
        let own = [0, 1].map(|axis| Rational::from(&high[axis] - &low[axis]));
        let longest = own.iter().max().filter(|length| **length != 0).cloned().unwrap_or(1.into());
        View {
            length: own.map(|own| if keeps_circles || own == 0 { longest.clone() } else { own }),
            low,
            high,
        }
    }

    fn pixel(&self, point: &[Rational]) -> Pixel {
        let distances =
            [Rational::from(&point[0] - &self.low[0]), Rational::from(&self.high[1] - &point[1])];
        [0, 1].map(|axis| {
            let share =
                Rational::from(&distances[axis] / &self.length[axis]).to_f64().clamp(-1e7, 1e7);
            ((MARGIN + SIDE * share) * 100.0).round() / 100.0
        })
    }

    fn place(&self, point: &[Number]) -> Pixel {
        self.pixel(&point.iter().flat_map(Number::to_rational).collect::<Vec<_>>())
    }

    fn document(&self, drawing: Group, title: &str) -> String {
        let [width, height] =
            self.pixel(&[self.high[0].clone(), self.low[1].clone()]).map(|end| end + MARGIN);
        let frame = Rectangle::new().set("width", width).set("height", height);
        let short = |value: &Rational| {
            Some(value.to_string())
                .filter(|text| text.len() <= 7)
                .unwrap_or_else(|| format!("{:?}", value.to_f64() as f32))
        };
        let [x, y] = [0, 1]
            .map(|axis| format!("from {} to {}", short(&self.low[axis]), short(&self.high[axis])));
        let text = |line: f64, text: &str| {
            Text::new(text)
                .set("x", 8)
                .set("y", height + 18.0 * line)
                .set("font-family", "sans-serif")
                .set("font-size", 13)
        };
        let size = (SIDE + 2.0 * MARGIN, height + CAPTION);
        Document::new()
            .set("viewBox", (0, 0, size.0, size.1))
            .set("width", size.0)
            .set("height", size.1)
            .add(Rectangle::new().set("width", "100%").set("height", "100%").set("fill", "white"))
            .add(ClipPath::new().set("id", "frame").add(frame.clone()))
            .add(drawing.set("clip-path", "url(#frame)").set("fill", "none"))
            .add(frame.set("fill", "none").set("stroke", "#bbb"))
            .add(text(1.0, title))
            .add(text(2.0, &format!("x {x}, y {y}")))
            .to_string()
    }
}

fn circle([x, y]: Pixel, radius: f64) -> Circle {
    Circle::new().set("cx", x).set("cy", y).set("r", radius)
}

/// The whole line through the two of some points that are furthest apart.
fn line(mut pixels: Vec<Pixel>) -> Line {
    pixels.sort_by(|a, b| a[0].total_cmp(&b[0]).then(a[1].total_cmp(&b[1])));
    let (a, b) = (pixels[0], pixels[pixels.len() - 1]);
    let stretch = 2.0 * SIDE / (b[0] - a[0]).hypot(b[1] - a[1]).max(0.01);
    let end = |axis: usize, way: f64| (a[axis] + way * stretch * (b[axis] - a[axis])) as f32;
    Line::new()
        .set("x1", end(0, -1.0))
        .set("y1", end(1, -1.0))
        .set("x2", end(0, 1.0))
        .set("y2", end(1, 1.0))
}

fn centre(equation: &Polynomial) -> Option<[Rational; 2]> {
    let twice = equation.coefficient(&[2, 0])?.clone() * -2i32;
    Some(
        [[1, 0], [0, 1]]
            .map(|term| equation.coefficient(&term).cloned().unwrap_or_default() / &twice),
    )
}

pub(crate) fn points(points: &PointSet, found: &Degeneracies, title: &str) -> String {
    let view = View::around(points.iter(), true);
    let pixels: Vec<Pixel> = points.iter().map(|point| view.place(point)).collect();
    let mut drawing = Group::new();
    for (group, colour) in found.groups().take(MOST_DRAWN).zip(COLOURS.into_iter().cycle()) {
        let members: Vec<Pixel> = group.points().map(|point| pixels[point]).collect();
        let centre = group.locus().1.first().and_then(centre).map(|centre| view.pixel(&centre));
        let round = centre
            .map(|centre| (centre, (centre[0] - members[0][0]).hypot(centre[1] - members[0][1])));
        let pen = Group::new().set("stroke", colour).set("stroke-opacity", 0.55);
        // A circle this large is straight across the picture.
        drawing = drawing.add(match round.filter(|round| round.1 < 1e6) {
            Some((centre, radius)) => pen.add(circle(centre, radius)),
            None => pen.add(line(members)),
        });
    }
    let radius = (60.0 / (pixels.len() as f64).sqrt()).clamp(0.6, 4.0) as f32;
    let dots = pixels.iter().fold(Group::new().set("fill", "black"), |dots, &pixel| {
        dots.add(circle(pixel, radius.into()))
    });
    let (all, shown) = (found.groups().len(), found.groups().len().min(MOST_DRAWN));
    view.document(
        drawing.add(dots),
        &if shown < all {
            format!("{title}, the {shown} largest of {all} groups")
        } else {
            format!("{title}, groups: {all}")
        },
    )
}

/// Each curve in its colour, and each of `zeros` as a dashed line or a ring.
pub(crate) fn curves(flats: &Flats, zeros: &[Vec<Number>]) -> String {
    let spread = |curve: &Curve| {
        let set = curve.parameters();
        let count = set.len().min(MOST_POINTS as u128);
        let positions = (0..count)
            .map(|i| (set.len() - 1) / (count - 1).max(1) * i)
            .chain(set.len().checked_sub(1));
        positions.filter_map(|at| set.get(at)).collect::<Vec<Number>>()
    };
    let parameters: Vec<Vec<Number>> = flats.curves().iter().map(spread).collect();
    let along = |(curve, parameters): (&Curve, &Vec<Number>)| {
        parameters.iter().map(|t| curve.point(t)).collect()
    };
    let points: Vec<Vec<Vec<Number>>> = flats.curves().iter().zip(&parameters).map(along).collect();
    let (view, mut drawing) =
        (View::around(points.iter().flatten().map(Vec::as_slice), false), Group::new());
    let drawn = if flats.curves().len() <= 3 { zeros.len().min(MOST_DRAWN) } else { 0 };
    for zero in &zeros[..drawn] {
        let pixels: Vec<Pixel> =
            flats.curves().iter().zip(zero).map(|(curve, t)| view.place(&curve.point(t))).collect();
        let pen = Group::new().set("stroke", "#444").set("stroke-dasharray", "6 4");
        drawing = drawing.add(if pixels.iter().all(|&pixel| pixel == pixels[0]) {
            pen.add(circle(pixels[0], 9.0))
        } else {
            pen.add(line(pixels))
        });
    }
    let ends = [parameters.iter().flatten().min(), parameters.iter().flatten().max()];
    let [from, to] = ends.map(|end| end.and_then(Number::to_rational).unwrap_or_default());
    let step = (to - &from).max(Rational::new()) / (SAMPLES - 80);
    for ((curve, points), colour) in
        flats.curves().iter().zip(&points).zip(COLOURS.into_iter().cycle())
    {
        let samples = (0..=SAMPLES)
            .map(|i| view.place(&curve.point(&(step.clone() * (i as i32 - 40) + &from).into())));
        let path: Vec<String> = samples.map(|[x, y]| format!("{x},{y}")).collect();
        drawing = drawing.add(
            Polyline::new()
                .set("points", path.join(" "))
                .set("stroke", colour)
                .set("stroke-width", 2),
        );
        drawing =
            drawing.add(points.iter().fold(Group::new().set("fill", colour), |dots, point| {
                dots.add(circle(view.place(point), 4.5))
            }));
    }
    let title = if drawn < zeros.len() {
        format!("{drawn} of the tuples on a common flat")
    } else {
        format!("tuples on a common flat: {drawn}")
    };
    view.document(drawing, &title)
}
