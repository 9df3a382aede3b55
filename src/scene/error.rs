//! What can be wrong with a value, a name or a genome.

use std::fmt;

/// Its message goes on from the name of what has the value: "`gamma` must be …".
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ValueError {
    #[error("must be a finite number, not {0}")]
    NotFinite(f64),
    #[error("must be at least {}, not {}", Short(*least), Short(*value))]
    TooSmall { least: f64, value: f64 },
    #[error("must be at most {}, not {}", Short(*most), Short(*value))]
    TooLarge { most: f64, value: f64 },
    #[error("must be a whole number, not {0}")]
    NotWhole(f64),
    #[error("must be 1 to {longest} whole pixels each way, not {width}x{height}")]
    Size { longest: f64, width: f64, height: f64 },
    #[error("must be a number of at most {0} digits")]
    Digits(usize),
    #[error("must be a number such as 30, or a fraction such as 30000/1001")]
    FrameRate,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum NameError {
    #[error("`{0}` is the name of a final xform")]
    Final(String),
    #[error("{owner} name is made of letters, digits, `_` and `-`, unlike `{name}`")]
    Letters { owner: &'static str, name: String },
}

impl NameError {
    /// Names are parts of paths, so they hold no dots or spaces. `owner` is such as "an xform's".
    pub fn check_letters(owner: &'static str, name: &str) -> Result<(), Self> {
        let is_valid = !name.is_empty() && name.chars().all(|c| c.is_alphanumeric() || c == '_' || c == '-');
        if is_valid { Ok(()) } else { Err(Self::Letters { owner, name: name.to_owned() }) }
    }
}

/// Why a genome cannot be rendered.
#[derive(Clone, Copy, Debug, PartialEq, thiserror::Error)]
pub(crate) enum GenomeError {
    #[error("a flame's `zoom` must be at most {0:e}")]
    Zoom(f64),
    #[error("the flame has no xforms")]
    NoXforms,
    #[error("the flame has {count} xforms, and the limit is {most}")]
    TooManyXforms { count: usize, most: usize },
    #[error("every xform has a weight of zero")]
    NoWeight,
    #[error("the flame's variations keep more than the limit of {0} numbers for each walker")]
    State(usize),
    #[error("the tables of the flame's variations come to more than the limit of {0} numbers")]
    Tables(usize),
}

/// Shows very large and very small numbers with an exponent.
struct Short(f64);

impl fmt::Display for Short {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let plain = self.0 == 0.0 || (1e-4..1e7).contains(&self.0.abs());
        if plain { write!(out, "{}", self.0) } else { write!(out, "{:e}", self.0) }
    }
}
