//! One description of each setting, which files, validation and morphing all go by.

use std::fmt;

use super::error::ValueError;

/// A number inside a `T`.
pub(crate) struct Field<T> {
    /// Its name in a project, with dots between the levels.
    pub path: &'static str,
    pub limits: Limits,
    pub scale: Scale,
    /// The values worth exploring, which set the pace of an editor's control.
    pub usual: Limits,
    /// What it does, for a tooltip.
    pub help: &'static str,
    pub get: fn(&T) -> f64,
    pub slot: fn(&mut T) -> &mut f64,
}

impl<T> PartialEq for Field<T> {
    fn eq(&self, other: &Self) -> bool {
        self.path == other.path
    }
}

impl<T> fmt::Debug for Field<T> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(self.path)
    }
}

impl<T> Field<T> {
    pub fn find<'a>(fields: &'a [Self], path: &str) -> Option<&'a Self> {
        fields.iter().find(|field| field.path == path)
    }

    /// Sets the field to the nearest value that it can have.
    pub fn set(&self, owner: &mut T, value: f64) {
        *(self.slot)(owner) = self.limits.clamp(value);
    }
}

/// How a number moves from one value to another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Scale {
    Linear,
    /// By equal factors in equal times.
    Geometric,
    /// Linearly, in degrees. A loop may close a whole number of turns away from where it began.
    Angle,
}

impl Scale {
    /// The value in the space where it moves linearly.
    pub fn straighten(self, value: f64) -> f64 {
        if self == Self::Geometric { value.ln() } else { value }
    }

    pub fn restore(self, straightened: f64) -> f64 {
        if self == Self::Geometric { straightened.exp() } else { straightened }
    }
}

/// The lowest and highest value that a number may have.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Limits(pub f64, pub f64);

impl Limits {
    const HUGE: f64 = 1e30;
    pub const ANY: Self = Self(-Self::HUGE, Self::HUGE);
    pub const NOT_NEGATIVE: Self = Self(0.0, Self::HUGE);
    pub const UNIT: Self = Self(0.0, 1.0);

    pub fn of(range: &std::ops::RangeInclusive<f64>) -> Self {
        Self(*range.start(), *range.end())
    }

    pub fn clamp(self, value: f64) -> f64 {
        value.clamp(self.0, self.1)
    }

    /// The value, or what is wrong with it.
    pub fn check(self, value: f64) -> Result<f64, ValueError> {
        if !value.is_finite() {
            Err(ValueError::NotFinite(value))
        } else if value < self.0 {
            Err(ValueError::TooSmall { least: self.0, value })
        } else if value > self.1 {
            Err(ValueError::TooLarge { most: self.1, value })
        } else {
            Ok(value)
        }
    }

    pub fn check_whole(self, value: f64) -> Result<i64, ValueError> {
        match self.check(value)?.fract() {
            0.0 => Ok(value as i64),
            _ => Err(ValueError::NotWhole(value)),
        }
    }
}

/// `field!("camera.zoom", camera.zoom, limits, Geometric, [0.1, 10.0], "Magnifies the picture.")`
macro_rules! field {
    ($path:literal, $($member:ident).+, $limits:expr, $scale:ident, [$low:expr, $high:expr], $help:literal) => {
        $crate::scene::Field {
            path: $path,
            limits: $limits,
            scale: $crate::scene::Scale::$scale,
            usual: $crate::scene::Limits($low, $high),
            help: $help,
            get: |owner| owner.$($member).+,
            slot: |owner| &mut owner.$($member).+,
        }
    };
}
pub(super) use field;

/// A choice among a few, each with its name in a project.
pub(crate) trait Named: Copy + PartialEq + 'static {
    const NAMES: &'static [(&'static str, Self)];

    fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, choice)| *choice == self).map_or("", |(name, _)| name)
    }

    fn named(name: &str) -> Option<Self> {
        Self::NAMES.iter().find(|(known, _)| *known == name).map(|(_, choice)| *choice)
    }

    fn names() -> impl Iterator<Item = &'static str> {
        Self::NAMES.iter().map(|(name, _)| *name)
    }
}

/// Declares an enum that is [`Named`]. The first choice is the default.
macro_rules! named {
    ($(#[$doc:meta])* $type:ident { $($(#[$choice_doc:meta])* $choice:ident = $name:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum $type {
            $($(#[$choice_doc])* $choice,)+
        }

        impl $crate::scene::Named for $type {
            const NAMES: &'static [(&'static str, Self)] = &[$(($name, Self::$choice),)+];
        }

        impl Default for $type {
            fn default() -> Self {
                <Self as $crate::scene::Named>::NAMES[0].1
            }
        }
    };
}
pub(crate) use named;
