//! What every picture has: a title, a frame with two axes, and perhaps a key.

use super::ticks::Axis;
use svg::Document;
use svg::node::element::{Circle, ClipPath, Group, Path, Rectangle, Text};

const FONT_SIZE: f64 = 13.0;
/// The width of a digit in DejaVu Sans, a wide font. The viewer picks the font, so text is not
/// measured.
const CHARACTER_WIDTH: f64 = 0.64 * FONT_SIZE;
const LINE_HEIGHT: f64 = 22.0;
const TICK_LENGTH: f64 = 5.0;

/// The room around the frame, in pixels. The left holds the longest label and the name of the
/// axis, the right half of a label, the top the title, and the bottom a label and a name.
const LEFT: f64 = 96.0;
const RIGHT: f64 = 32.0;
const TOP: f64 = 40.0;
const BOTTOM: f64 = 54.0;

/// A place in the frame, from its top left corner.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct Pixel {
    pub(super) x: f64,
    pub(super) y: f64,
}

impl Pixel {
    pub(super) fn new(x: f64, y: f64) -> Pixel {
        Pixel { x: rounded(x), y: rounded(y) }
    }

    pub(super) fn distance(self, other: Pixel) -> f64 {
        (self.x - other.x).hypot(self.y - other.y)
    }
}

/// Hundredths of a pixel are finer than the eye, and keep the file short.
fn rounded(pixels: f64) -> f64 {
    (pixels * 100.0).round() / 100.0
}

pub(super) fn circle(centre: Pixel, radius: f64) -> Circle {
    Circle::new().set("cx", centre.x).set("cy", centre.y).set("r", rounded(radius))
}

/// The `points` attribute of a polyline.
pub(super) fn vertices(pixels: impl Iterator<Item = Pixel>) -> String {
    pixels.map(|Pixel { x, y }| format!("{x},{y}")).collect::<Vec<_>>().join(" ")
}

/// One line of the key.
pub(super) struct Entry {
    pub(super) text: String,
    pub(super) colour: String,
}

pub(super) struct Figure<'a> {
    pub(super) title: &'a str,
    pub(super) across: Axis,
    pub(super) up: Axis,
    pub(super) key: Vec<Entry>,
    /// What is inside the frame, in [`Pixel`]s. Anything outside is cut off.
    pub(super) drawing: Group,
}

impl Figure<'_> {
    pub(super) fn svg(self) -> String {
        let (width, height) = (rounded(self.across.pixels), rounded(self.up.pixels));
        let frame = Rectangle::new().set("width", width).set("height", height);
        let key = (1..).zip(&self.key).fold(Group::new(), |key, (line, entry)| {
            let baseline = Pixel::new(width + RIGHT, LINE_HEIGHT * f64::from(line));
            key.add(text(&entry.text, baseline, "start").set("fill", entry.colour.as_str()))
        });
        let key_width = self.key.iter().map(|entry| text_width(&entry.text)).fold(0.0, f64::max);
        let page_width = LEFT + (width + RIGHT + key_width).max(text_width(self.title));
        let page_height = TOP + height.max(LINE_HEIGHT * self.key.len() as f64) + BOTTOM;
        let content = Group::new()
            .set("transform", format!("translate({LEFT} {TOP})"))
            .add(ClipPath::new().set("id", "frame").add(frame.clone()))
            .add(text(self.title, Pixel::new(0.0, -FONT_SIZE), "start"))
            .add(self.horizontal_axis())
            .add(self.vertical_axis())
            .add(self.drawing.set("clip-path", "url(#frame)").set("fill", "none"))
            .add(frame.set("fill", "none").set("stroke", "#444"))
            .add(key);
        Document::new()
            .set("viewBox", (0, 0, page_width.ceil(), page_height.ceil()))
            .set("width", page_width.ceil())
            .set("height", page_height.ceil())
            .set("font-family", "sans-serif")
            .set("font-size", FONT_SIZE)
            .add(Rectangle::new().set("width", "100%").set("height", "100%").set("fill", "white"))
            .add(content)
            .to_string()
    }

    fn horizontal_axis(&self) -> Group {
        let bottom = rounded(self.up.pixels);
        let middle = Pixel::new(self.across.pixels / 2.0, bottom + 2.0 * LINE_HEIGHT);
        let mut axis = Group::new().add(text(&self.across.name, middle, "middle"));
        for tick in &self.across.ticks {
            let x = rounded(tick.pixel);
            axis = axis
                .add(stroke(format!("M{x},0 V{bottom}"), "#e4e4e4"))
                .add(stroke(format!("M{x},{bottom} v{TICK_LENGTH}"), "#444"))
                .add(text(&tick.label, Pixel::new(x, bottom + LINE_HEIGHT), "middle"));
        }
        axis
    }

    fn vertical_axis(&self) -> Group {
        let right = rounded(self.across.pixels);
        // The name is placed in coordinates that are turned by a quarter.
        let middle = Pixel::new(-self.up.pixels / 2.0, LINE_HEIGHT - LEFT);
        let name = text(&self.up.name, middle, "middle").set("transform", "rotate(-90)");
        let mut axis = Group::new().add(name);
        for tick in &self.up.ticks {
            let y = rounded(self.up.pixels - tick.pixel);
            // A third of the font's size lower, digits are centred on the tick.
            let baseline = Pixel::new(-2.0 * TICK_LENGTH, y + FONT_SIZE / 3.0);
            axis = axis
                .add(stroke(format!("M0,{y} H{right}"), "#e4e4e4"))
                .add(stroke(format!("M0,{y} h-{TICK_LENGTH}"), "#444"))
                .add(text(&tick.label, baseline, "end"));
        }
        axis
    }
}

fn stroke(path: String, colour: &str) -> Path {
    Path::new().set("d", path).set("stroke", colour)
}

fn text(text: &str, baseline: Pixel, anchor: &str) -> Text {
    Text::new(text).set("x", baseline.x).set("y", baseline.y).set("text-anchor", anchor)
}

fn text_width(text: &str) -> f64 {
    CHARACTER_WIDTH * text.chars().count() as f64
}
