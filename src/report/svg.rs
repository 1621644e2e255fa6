//! Small charts in plain floats. Their colours come from the page's style sheet.

use super::html::escape;
use crate::arith::Matrix;

const WIDTH: f64 = 480.0;
const RIGHT: f64 = WIDTH - 24.0;
/// The room under a chart for its ticks and its label.
const FOOT: f64 = 42.0;
/// A series with more points is drawn as a line alone.
const MOST_MARKERS: usize = 60;

/// How the numbers along an axis are meant.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Ticks {
    Linear,
    Integer,
    /// The numbers are logarithms to base 10.
    Log10,
}

/// Maps round bounds on some values to a stretch of pixels.
struct Axis {
    ticks: Ticks,
    step: f64,
    steps: [f64; 2],
    pixels: [f64; 2],
}

impl Axis {
    fn new(ticks: Ticks, values: impl Iterator<Item = f64>, pixels: [f64; 2]) -> Self {
        let (least, most) = extremes(values);
        let rough = if most > least { (most - least) / 6.0 } else { 1.0 };
        let decade = 10f64.powf(rough.log10().floor());
        let step = [1.0, 2.0, 5.0].into_iter().find(|size| size * decade >= rough).unwrap_or(10.0);
        let step = (step * decade).max(if ticks == Ticks::Linear { 0.0 } else { 1.0 });
        let first = (least / step).floor();
        Self { ticks, step, steps: [first, (most / step).ceil().max(first + 1.0)], pixels }
    }

    fn place(&self, value: f64) -> f64 {
        let share = (value / self.step - self.steps[0]) / (self.steps[1] - self.steps[0]);
        self.pixels[0] + share.clamp(0.0, 1.0) * (self.pixels[1] - self.pixels[0])
    }

    fn marks(&self) -> impl Iterator<Item = (f64, String)> {
        (0..=(self.steps[1] - self.steps[0]).min(10.0) as u32).map(|count| {
            let value = (self.steps[0] + f64::from(count)) * self.step + 0.0;
            let label = match self.ticks {
                Ticks::Log10 if value == 0.0 => "1".into(),
                Ticks::Log10 => format!("1e{value}"),
                _ => short(value),
            };
            (self.place(value), label)
        })
    }

    /// Draws it along the bottom, with rules from `top`.
    fn draw_across(&self, top: f64, bottom: f64, label: &str) -> String {
        let marks = self.marks().map(|(x, mark)| {
            rule(x, top, x, bottom) + &text(x, bottom + 16.0, "middle", "faint", &mark)
        });
        let centre = f64::midpoint(self.pixels[0], self.pixels[1]);
        marks.collect::<String>() + &text(centre, bottom + 35.0, "middle", "faint", label)
    }
}

/// The least and the greatest of the finite values, or zeros.
fn extremes(values: impl Iterator<Item = f64>) -> (f64, f64) {
    let points = values.filter(|value| value.is_finite()).map(|value| (value, value));
    points.reduce(|a, b| (a.0.min(b.0), a.1.max(b.1))).unwrap_or_default()
}

/// Three significant digits.
fn short(value: f64) -> String {
    let rounded: f64 = format!("{value:.2e}").parse().unwrap_or(value);
    if rounded == 0.0 || (1e-3..1e5).contains(&rounded.abs()) {
        format!("{rounded}")
    } else {
        format!("{rounded:e}")
    }
}

fn text(x: f64, y: f64, anchor: &str, class: &str, words: &str) -> String {
    let words = escape(words);
    format!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" class="{class}">{words}</text>"#)
}

fn rule(x1: f64, y1: f64, x2: f64, y2: f64) -> String {
    format!(r#"<path class="rule" d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}"/>"#)
}

fn block(x: f64, y: f64, width: f64, height: f64, paint: &str) -> String {
    format!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" {paint}/>"#)
}

fn paint(series: usize) -> String {
    format!(r#"class="series{series}" fill="currentColor""#)
}

fn picture(height: f64, label: &str, shapes: &str) -> String {
    let label = escape(label);
    format!(r#"<svg viewBox="0 0 {WIDTH} {height}" role="img" aria-label="{label}">{shapes}</svg>"#)
}

/// Draws up to three named series of finite points `(x, y)`, under a legend.
pub(crate) fn lines(
    (x_label, x_ticks): (&str, Ticks),
    y_ticks: Ticks,
    series: &[(&str, Vec<(f64, f64)>)],
) -> String {
    let (left, top, bottom) = (56.0, 32.0, 250.0);
    let all = || series.iter().flat_map(|(_, points)| points);
    let across = Axis::new(x_ticks, all().map(|point| point.0), [left, RIGHT]);
    let origin = (y_ticks != Ticks::Log10).then_some(0.0);
    let up = Axis::new(y_ticks, all().map(|point| point.1).chain(origin), [bottom, top]);
    let mut shapes = across.draw_across(top, bottom, x_label);
    for (y, mark) in up.marks() {
        shapes += &(rule(left, y, RIGHT, y) + &text(left - 8.0, y + 4.0, "end", "faint", &mark));
    }
    let mut legend = left;
    for (index, (name, points)) in series.iter().enumerate().filter(|(_, s)| !s.1.is_empty()) {
        shapes += &block(legend, 6.0, 10.0, 10.0, &paint(index));
        shapes += &text(legend + 15.0, 15.0, "start", "", name);
        legend += 35.0 + 7.0 * name.len() as f64;
        let placed = points.iter().map(|&(x, y)| (across.place(x), up.place(y)));
        let path: String = placed.clone().map(|(x, y)| format!("{x:.1},{y:.1} ")).collect();
        let stroke = r#"fill="none" stroke="currentColor" stroke-width="2""#;
        shapes += &format!(r#"<polyline class="series{index}" {stroke} points="{path}"/>"#);
        for (x, y) in placed.take(if points.len() <= MOST_MARKERS { MOST_MARKERS } else { 1 }) {
            shapes += &format!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="3.5" {}/>"#, paint(index));
        }
    }
    let names: Vec<_> = series.iter().map(|(name, _)| *name).collect();
    picture(bottom + FOOT, &format!("{} against {x_label}", names.join(" and ")), &shapes)
}

/// A horizontal bar between two values. An infinite end runs to the edge of the chart.
pub(crate) struct Bar {
    pub label: String,
    pub ends: [f64; 2],
    /// Shown on the right.
    pub figure: String,
    /// The colour, from 0 to 2.
    pub series: usize,
}

pub(crate) fn bars(label: &str, ticks: Ticks, bars: &[Bar]) -> String {
    let has_figures = bars.iter().any(|bar| !bar.figure.is_empty());
    let (left, right) = (88.0, if has_figures { WIDTH - 84.0 } else { RIGHT });
    let pitch = if bars.len() > 3 { 30.0 } else { 56.0 };
    let bottom = pitch * bars.len() as f64 + 4.0;
    let (least, most) = extremes(bars.iter().flat_map(|bar| bar.ends));
    let margin = if ticks == Ticks::Log10 { 0.5 } else { (most - least) / 10.0 };
    let axis = Axis::new(ticks, [least - margin, most + margin].into_iter(), [left, right]);
    let mut shapes = axis.draw_across(0.0, bottom, label);
    for (row, bar) in bars.iter().enumerate() {
        let y = 2.0 + pitch * (row as f64 + 0.5);
        let [from, to] = bar.ends.map(|end| axis.place(end));
        if bar.ends[1] > f64::NEG_INFINITY {
            let width = (to - from).max(2.0);
            shapes += &block(from, y - 0.3 * pitch, width, 0.6 * pitch, &paint(bar.series));
        }
        shapes += &text(left - 8.0, y + 4.0, "end", "", &bar.label);
        shapes += &text(WIDTH - 2.0, y + 4.0, "end", "", &bar.figure);
    }
    picture(bottom + FOOT, label, &shapes)
}

/// The colours of a heat map.
const SHADES: usize = 24;

/// Runs from pale to blue or, for signed values, from orange through pale to blue.
fn shade(level: usize, signed: bool) -> String {
    let share = level as f64 / (SHADES - 1) as f64;
    let strength = if signed { 2.0 * share - 1.0 } else { share };
    let full = if strength < 0.0 { [179.0, 72.0, 6.0] } else { [12.0, 68.0, 140.0] };
    let [red, green, blue] = full.map(|full: f64| (246.0 + (full - 246.0) * strength.abs()) as u8);
    format!("#{red:02x}{green:02x}{blue:02x}")
}

/// One cell for each finite entry of a small matrix, beside a key.
pub(crate) fn heat_map(label: &str, cells: &Matrix<f64>) -> String {
    let (left, top, side) = (60.0, 6.0, 280.0);
    let (least, most) = extremes(cells.entries().iter().copied());
    let signed = least < 0.0;
    let (least, most) = if signed { (least.min(-most), most.max(-least)) } else { (0.0, most) };
    let level = |value: f64| ((value - least) / (most - least) * (SHADES - 1) as f64).round();
    let mut paths = vec![String::new(); SHADES];
    for i in 0..cells.rows() {
        let levels: Vec<_> = cells.row(i).iter().map(|&value| level(value) as usize).collect();
        let mut j = 0;
        for run in levels.chunk_by(|a, b| a == b) {
            paths[run[0].min(SHADES - 1)] += &format!("M{j} {i}h{0}v1h-{0}z", run.len());
            j += run.len();
        }
    }
    let cell = side / cells.rows().max(cells.columns()) as f64;
    let mut shapes = format!(
        r#"<g shape-rendering="crispEdges"><g transform="translate({left} {top}) scale({cell})">"#
    );
    let mut key = String::new();
    for (level, path) in paths.iter().enumerate() {
        let fill = format!(r#"fill="{}""#, shade(level, signed));
        shapes += &format!(r#"<path {fill} d="{path}"/>"#);
        let height = side / SHADES as f64;
        let y = top + side - height * (level + 1) as f64;
        key += &block(left + side + 20.0, y, 14.0, height + 0.2, &fill);
    }
    shapes += &format!("</g>{key}</g>");
    for (value, y) in [(most, 9.0), (f64::midpoint(least, most), side / 2.0 + 4.0), (least, side)] {
        shapes += &text(left + side + 40.0, top + y, "start", "faint", &short(value));
    }
    picture(side + 2.0 * top, label, &shapes)
}
