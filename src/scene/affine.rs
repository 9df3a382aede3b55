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
    /// The length of the y axis over that of the x axis. Negative for a mirror image.
    pub aspect: f64,
    /// How far the y axis leans toward the x axis.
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

    pub fn determinant(self) -> f64 {
        let [a, b, _, d, e, _] = self.0;
        a * e - b * d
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

    pub const FIELDS: &[super::Field<Self>] = {
        use super::{Limits, field::field};
        &[
            field!("rotate", rotate, Limits::ANY, Angle),
            field!("scale", scale, Limits::ANY, Linear),
            field!("aspect", aspect, Limits::ANY, Linear),
            field!("skew", skew, Limits::ANY, Angle),
            field!("x", x, Limits::ANY, Linear),
            field!("y", y, Limits::ANY, Linear),
        ]
    };

    pub fn compose(self) -> Affine {
        let (sin, cos) = self.skew.to_radians().sin_cos();
        let height = self.scale * self.aspect;
        Affine::from_columns([[self.scale, 0.0], [height * sin, height * cos], [self.x, self.y]])
            .rotated(self.rotate.to_radians())
    }
}
