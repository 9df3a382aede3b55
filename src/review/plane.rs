//! A small picture of one number for each pixel.

#[derive(Clone)]
pub(super) struct Plane {
    pub width: usize,
    pub values: Vec<f32>,
}

impl Plane {
    pub fn height(&self) -> usize {
        self.values.len() / self.width
    }

    pub fn mean(&self) -> f32 {
        self.values.iter().sum::<f32>() / self.values.len() as f32
    }

    pub fn map(&self, change: impl Fn(f32) -> f32) -> Self {
        Self { width: self.width, values: self.values.iter().map(|&value| change(value)).collect() }
    }

    pub fn zip(&self, other: &Self, join: impl Fn(f32, f32) -> f32) -> Self {
        let values = self.values.iter().zip(&other.values).map(|(&a, &b)| join(a, b)).collect();
        Self { width: self.width, values }
    }

    pub fn minus(&self, other: &Self) -> Self {
        self.zip(other, |a, b| a - b)
    }

    pub fn centred(&self) -> Self {
        let mean = self.mean();
        self.map(|value| value - mean)
    }

    /// The mean of the products of their pixels.
    pub fn dot(&self, other: &Self) -> f32 {
        self.values.iter().zip(&other.values).map(|(a, b)| a * b).sum::<f32>() / self.values.len() as f32
    }

    /// Each pixel with half of those that lie `gap` from it on either side, across and then down.
    pub fn blurred(&self, gap: usize) -> Self {
        let (width, height) = (self.width, self.height());
        let mix = |before: f32, own: f32, after: f32| 0.5 * own + 0.25 * (before + after);
        let mut across = Vec::with_capacity(self.values.len());
        for row in self.values.chunks(width) {
            across.extend(
                (0..width).map(|x| mix(row[x.saturating_sub(gap)], row[x], row[(x + gap).min(width - 1)])),
            );
        }
        let mut values = Vec::with_capacity(self.values.len());
        for y in 0..height {
            let [above, own, below] =
                [y.saturating_sub(gap), y, (y + gap).min(height - 1)].map(|y| &across[y * width..][..width]);
            values.extend(
                above.iter().zip(own).zip(below).map(|((&above, &own), &below)| mix(above, own, below)),
            );
        }
        Self { width, values }
    }

    /// The means of its squares of so many pixels a side.
    pub fn blocks(&self, side: usize) -> Vec<f32> {
        let columns = self.width.div_ceil(side);
        let mut sums = vec![(0.0, 0.0); columns * self.height().div_ceil(side)];
        for (y, row) in self.values.chunks(self.width).enumerate() {
            for ((sum, count), part) in sums[y / side * columns..].iter_mut().zip(row.chunks(side)) {
                *sum += part.iter().sum::<f32>();
                *count += part.len() as f32;
            }
        }
        sums.into_iter().map(|(sum, count)| sum / count).collect()
    }

    /// In shares of its width and height. Its values are not negative.
    pub fn centroid(&self) -> [f32; 2] {
        let (mut across, mut down, mut total) = (0.0, 0.0, f32::MIN_POSITIVE);
        for (y, row) in self.values.chunks(self.width).enumerate() {
            let sum: f32 = row.iter().sum();
            across += row.iter().enumerate().map(|(x, value)| (x as f32 + 0.5) * value).sum::<f32>();
            down += (y as f32 + 0.5) * sum;
            total += sum;
        }
        [across / total / self.width as f32, down / total / self.height() as f32]
    }

    /// Between the pixels, in pixels from the top left corner.
    pub fn sample(&self, [x, y]: [f32; 2]) -> f32 {
        let (x, y) = (
            (x - 0.5).clamp(0.0, self.width as f32 - 1.001),
            (y - 0.5).clamp(0.0, self.height() as f32 - 1.001),
        );
        let row = |y: usize| {
            let at = y * self.width + x as usize;
            self.values[at] + x.fract() * (self.values[at + 1] - self.values[at])
        };
        row(y as usize) + y.fract() * (row(y as usize + 1) - row(y as usize))
    }
}
