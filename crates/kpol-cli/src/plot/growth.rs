//! Growth on logarithmic axes.

use super::{Drawn, svg};
use plotters::prelude::*;

/// Measured values, with the exponent that they are compared to.
pub struct Curve {
    /// Its name in the key.
    pub label: String,
    /// At least one size with its value, both positive, by increasing size.
    pub points: Vec<(f64, f64)>,
    /// The slope of its dashed line.
    pub expected: f64,
}

/// The slope of the least-squares line through the logarithms.
pub fn exponent(points: &[(f64, f64)]) -> f64 {
    let mean = |value: &dyn Fn(f64, f64) -> f64| {
        points.iter().map(|&(x, y)| value(x.ln(), y.ln())).sum::<f64>() / points.len() as f64
    };
    let (x0, y0) = (mean(&|x, _| x), mean(&|_, y| y));
    mean(&|x, y| (x - x0) * (y - y0)) / mean(&|x, _| (x - x0) * (x - x0))
}

/// Draws each curve, and dashes a line of the expected slope through its first point.
pub fn draw(title: &str, axes: [&str; 2], curves: &[Curve]) -> Result<String, String> {
    svg((1_000, 600), |canvas| chart(canvas, title, axes, curves))
}

fn chart(canvas: &super::Canvas<'_>, title: &str, axes: [&str; 2], curves: &[Curve]) -> Drawn {
    let points = || curves.iter().flat_map(|curve| curve.points.iter().copied());
    let range = |of: fn((f64, f64)) -> f64| {
        points().map(of).fold(f64::INFINITY, f64::min) / 1.5
            ..points().map(of).fold(0.0, f64::max) * 1.5
    };

    let (plot, key) = canvas.split_horizontally(640);
    let mut chart = ChartBuilder::on(&plot)
        .caption(title, ("sans-serif", 20))
        .margin(12)
        .x_label_area_size(40)
        .y_label_area_size(60)
        .build_cartesian_2d(range(|p| p.0).log_scale(), range(|p| p.1).log_scale())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .x_desc(axes[0])
        .y_desc(axes[1])
        .x_label_formatter(&|x| format!("{x:.0}"))
        .y_label_formatter(&|y| format!("{y:.0e}"))
        .draw()?;
    for (i, Curve { label, points, expected }) in curves.iter().enumerate() {
        let colour = HSLColor(i as f64 / curves.len() as f64, 0.8, 0.38);
        chart.draw_series(
            LineSeries::new(points.iter().copied(), colour.filled().stroke_width(2)).point_size(3),
        )?;
        let ((x0, y0), (x1, _)) = (points[0], points[points.len() - 1]);
        chart.draw_series(DashedLineSeries::new(
            [(x0, y0), (x1, y0 * (x1 / x0).powf(*expected))],
            4,
            4,
            colour.into(),
        ))?;
        let text = if x0 < x1 {
            format!("{label}: {:.2} (dashed {expected:.2})", exponent(points))
        } else {
            label.clone()
        };
        key.draw_text(
            &text,
            &("sans-serif", 15).into_font().color(&colour),
            (0, 50 + 22 * i as i32),
        )?;
    }
    Ok(())
}
