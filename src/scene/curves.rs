//! Curves that reshape the channels of the finished picture.

use crate::sort::StableSort;

/// The curve for all channels, and then those for red, green and blue.
///
/// Each is a smooth line through points from `[0, 0]` to `[1, 1]`, at rising x. With none it changes nothing.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Curves([Vec<[f64; 2]>; 4]);

impl Curves {
    pub const NAMES: [&str; 4] = ["all", "red", "green", "blue"];
    pub const MOST_POINTS: usize = 256;
    /// A channel's whole curve is drawn as this many straight pieces.
    pub const PIECES: usize = 32;

    pub fn is_neutral(&self) -> bool {
        self.0.iter().all(Vec::is_empty)
    }

    pub fn points(&self) -> impl Iterator<Item = (&'static str, &[[f64; 2]])> {
        Self::NAMES.into_iter().zip(self.0.iter().map(Vec::as_slice)).filter(|(_, points)| !points.is_empty())
    }

    /// The points may be in any order. Of those that share an x, the first counts.
    pub fn set(&mut self, index: usize, mut points: Vec<[f64; 2]>) {
        points.stable_sort_by(|a, b| a[0].total_cmp(&b[0]));
        points.dedup_by(|later, earlier| later[0] - earlier[0] < 1e-6);
        let is_whole = points.first() == Some(&[0.0; 2]) && points.last() == Some(&[1.0; 2]);
        let is_straight = is_whole && points.iter().all(|[x, y]| (x - y).abs() < 1e-6);
        self.0[index] = if is_straight { Vec::new() } else { points };
    }

    /// What red, green and blue come to at the ends of the pieces.
    pub fn levels(&self) -> [[f64; Self::PIECES + 1]; 3] {
        let [all, channels @ ..] = &self.0;
        channels.each_ref().map(|own| std::array::from_fn(|end| height(own, height(all, Self::place(end)))))
    }

    pub fn from_levels(levels: [[f64; Self::PIECES + 1]; 3]) -> Self {
        let mut curves = Self::default();
        for (channel, levels) in levels.iter().enumerate() {
            let point = |(end, level): (usize, &f64)| [Self::place(end), level.clamp(0.0, 1.0)];
            curves.set(1 + channel, levels.iter().enumerate().map(point).collect());
        }
        curves
    }

    pub fn place(end: usize) -> f64 {
        end as f64 / Self::PIECES as f64
    }
}

/// Fractorium's spline: a cubic whose curvature at a point is one and a half times that of the parabola
/// through the point and its neighbours, and none at the ends.
fn height(points: &[[f64; 2]], x: f64) -> f64 {
    let next = points.partition_point(|point| point[0] <= x);
    let (&[x0, y0], &[x1, y1]) = match (points[..next].last(), points.get(next)) {
        (Some(from), Some(to)) => (from, to),
        (Some(end), None) | (None, Some(end)) => return end[1],
        (None, None) => return x,
    };
    let curvature = |at: usize| match points.get(at.wrapping_sub(1)..at + 2) {
        Some(&[a, b, c]) => {
            3.0 * ((c[1] - b[1]) / (c[0] - b[0]) - (b[1] - a[1]) / (b[0] - a[0])) / (c[0] - a[0])
        }
        _ => 0.0,
    };
    let (width, t) = (x1 - x0, (x - x0) / (x1 - x0));
    let sag = (2.0 - t) * curvature(next - 1) + (1.0 + t) * curvature(next);
    (y0 + t * (y1 - y0) - t * (1.0 - t) * width * width * sag / 6.0).clamp(0.0, 1.0)
}
