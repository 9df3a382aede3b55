//! Affine maps of the plane.

/// `x' = a·x + b·y + c` and `y' = d·x + e·y + f`, as `[a, b, c, d, e, f]`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Affine(pub [f64; 6]);

/// An affine in the terms that it is animated in. Angles are in degrees.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct AffineParts {
    /// The direction of the x axis.
    pub rotate: f64,
    /// The length of the x axis.
    pub scale: f64,
    /// The height of the y axis above the x axis, over `scale`. Negative for a mirror image.
    pub aspect: f64,
    /// Slides the y axis along the x axis by the tangent of this, times `scale`.
    pub skew: f64,
    pub x: f64,
    pub y: f64,
}

impl Affine {
    pub const IDENTITY: Self = Self([1.0, 0.0, 0.0, 0.0, 1.0, 0.0]);

    /// From the images of the x axis, the y axis and the origin, which is the order of flam3's `coefs`.
    pub fn from_columns([[a, d], [b, e], [c, f]]: [[f64; 2]; 3]) -> Self {
        Self([a, b, c, d, e, f])
    }

    pub fn columns(self) -> [[f64; 2]; 3] {
        let [a, b, c, d, e, f] = self.0;
        [[a, d], [b, e], [c, f]]
    }

    pub fn apply(self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [a, b, c, d, e, f] = self.0;
        [a * x + b * y + c, d * x + e * y + f]
    }

    /// Scales and then turns about the origin, and then moves the origin to `offset`.
    pub fn similarity(scale: f64, degrees: f64, offset: [f64; 2]) -> Self {
        Self::from_columns([[scale, 0.0], [0.0, scale], offset]).rotated(degrees.to_radians())
    }

    /// The map that applies `first` and then this one.
    pub fn after(self, first: Self) -> Self {
        let [x_axis, y_axis, origin] = first.columns();
        let linear = Self::from_columns([self.columns()[0], self.columns()[1], [0.0; 2]]);
        Self::from_columns([linear.apply(x_axis), linear.apply(y_axis), self.apply(origin)])
    }

    /// The rows of the map of space that the affines of the xy, yz and zx planes make, each ending in its offset.
    /// As in JWildfire, the planes turn in that order, the last has x first, and the offsets come at the end.
    pub fn in_space(planes: [Self; 3]) -> [[f64; 4]; 3] {
        let mut rows = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0]];
        for (Self([a, b, c, d, e, f]), [first, second]) in planes.into_iter().zip([[0, 1], [1, 2], [0, 2]]) {
            let (u, v) = (rows[first], rows[second]);
            rows[first] = std::array::from_fn(|at| if at < 3 { a * u[at] + b * v[at] } else { u[at] + c });
            rows[second] = std::array::from_fn(|at| if at < 3 { d * u[at] + e * v[at] } else { v[at] + f });
        }
        rows
    }

    /// Not finite if the affine flattens the plane.
    pub fn inverse(self) -> Self {
        let [a, b, c, d, e, f] = self.0;
        Self([e, -b, b * f - c * e, -d, a, c * d - a * f].map(|number| number / self.determinant()))
    }

    pub fn determinant(self) -> f64 {
        let [a, b, _, d, e, _] = self.0;
        a * e - b * d
    }

    /// Parts that change smoothly with the affine, even as it flips over, unless its x axis vanishes.
    pub fn parts(self) -> AffineParts {
        let [a, b, x, d, e, y] = self.0;
        if [a, b, d, e] == [0.0; 4] {
            return AffineParts { scale: 0.0, x, y, ..AffineParts::IDENTITY };
        }
        let (angle, scale) = (d.atan2(a), a.hypot(d).max(1e-7 * b.hypot(e)));
        let [_, [slide, height], _] = self.rotated(-angle).columns();
        AffineParts {
            rotate: angle.to_degrees(),
            scale,
            aspect: height / scale,
            skew: slide.atan2(scale).to_degrees(),
            x,
            y,
        }
    }

    /// With its axes turned about its own origin.
    pub fn rotated(self, radians: f64) -> Self {
        let (sin, cos) = radians.sin_cos();
        let turn = |[x, y]: [f64; 2]| [cos * x - sin * y, sin * x + cos * y];
        let [x_axis, y_axis, origin] = self.columns();
        Self::from_columns([turn(x_axis), turn(y_axis), origin])
    }
}

impl AffineParts {
    pub const IDENTITY: Self = Self { rotate: 0.0, scale: 1.0, aspect: 1.0, skew: 0.0, x: 0.0, y: 0.0 };

    #[rustfmt::skip]
    pub const FIELDS: &[super::Field<Self>] = {
        use super::{Limits, field::field};
        &[
            field!("rotate", rotate, Limits::ANY, Angle, [-180.0, 180.0],
                "The direction of the x axis, in degrees."),
            field!("scale", scale, Limits::ANY, Linear, [0.0, 2.0],
                "The length of the x axis."),
            field!("aspect", aspect, Limits::ANY, Linear, [-2.0, 2.0],
                "The height of the y axis over that length. Negative for a mirror image."),
            field!("skew", skew, Limits(-90.0, 90.0), Linear, [-80.0, 80.0],
                "Leans the y axis, in degrees."),
            field!("x", x, Limits::ANY, Linear, [-2.0, 2.0],
                "Moves points to the right."),
            field!("y", y, Limits::ANY, Linear, [-2.0, 2.0],
                "Moves points down."),
        ]
    };

    pub fn compose(self) -> Affine {
        let y_axis = [self.scale * self.skew.to_radians().tan(), self.scale * self.aspect];
        Affine::from_columns([[self.scale, 0.0], y_axis, [self.x, self.y]]).rotated(self.rotate.to_radians())
    }
}
