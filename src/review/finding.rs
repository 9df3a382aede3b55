//! What `check` reports.

use std::fmt;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Fault {
    /// The change from the frame before, and the usual change around it, in levels.
    Jump {
        change: f32,
        usual: f32,
    },
    /// A jump from the last frame to the first.
    Seam {
        change: f32,
        usual: f32,
    },
    Empty,
    OutOfView,
    Fog,
    Glare,
    /// With the share of a morph's change that these frames make.
    UnevenPace {
        share: f32,
    },
    Still,
}

#[derive(Debug)]
pub(crate) struct Finding {
    /// The first and last frames that it concerns. For a jump, those on either side.
    pub frames: [u32; 2],
    pub fault: Fault,
    /// The path of the parameter that is most to blame, if one is.
    pub cause: Option<String>,
}

impl Finding {
    /// Whether it may be just what the artist wants.
    pub fn is_advice(&self) -> bool {
        matches!(self.fault, Fault::Fog | Fault::Glare | Fault::UnevenPace { .. } | Fault::Still)
    }
}

impl fmt::Display for Finding {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [first, last] = self.frames;
        let run = if first == last { format!("frame {first}") } else { format!("frames {first} to {last}") };
        match self.fault {
            Fault::Jump { change, usual } | Fault::Seam { change, usual } => {
                let what = if matches!(self.fault, Fault::Seam { .. }) { "loop seam" } else { "jump" };
                write!(
                    out,
                    "frame {last}: {what} of {change:.1} levels from frame {first}, where {usual:.1} is usual"
                )?;
            }
            Fault::Empty => write!(out, "{run}: nearly empty")?,
            Fault::OutOfView => write!(out, "{run}: the flame leaves the view")?,
            Fault::Fog => write!(out, "{run}: fog, with far less detail than the keys have")?,
            Fault::Glare => write!(out, "{run}: glare, with far more light than the keys have")?,
            Fault::UnevenPace { share } => {
                write!(out, "{run}: an uneven pace, with {:.0}% of the morph's change", 100.0 * share)?
            }
            Fault::Still => write!(out, "{run}: the loop does not move")?,
        }
        self.cause.as_ref().map_or(Ok(()), |cause| write!(out, "; see {cause}"))
    }
}
