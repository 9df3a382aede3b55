//! Colour by structure, as flames usually have, or by density.

use super::field::named;
use super::library::hex;
use super::palette::Gradient;

named! {
    Coloring {
        /// A point's colour comes from the palette, by the xforms that it has been through.
        Structure = "structure",
        BlackAndWhite = "black-and-white",
        LogGrey = "log-grey",
        TrafficLight = "traffic-light",
        Rainbow = "rainbow",
        AllBlues = "all-blues",
    }
}

impl Coloring {
    /// The colours of cells that were hit, by `ln(hits) / ln(the most hits of any cell)`.
    pub fn ramp(self) -> Option<Gradient> {
        let colors: &[u32] = match self {
            Self::Structure => return None,
            Self::BlackAndWhite => &[0xffffff],
            Self::LogGrey => &[0, 0xffffff],
            Self::TrafficLight => &[0, 0xff0000, 0xffff00, 0x00ff00, 0x00ffff],
            Self::Rainbow => &[
                0, 0xff0080, 0xff0000, 0xff8000, 0xffff00, 0x00ff00, 0x00ffff, 0x0080ff, 0x0000ff, 0x8000ff,
                0xff00ff,
            ],
            Self::AllBlues => &[
                0, 0xe700ff, 0x9000ff, 0x5800ff, 0x1800ff, 0x0040ff, 0x0078ff, 0x00a7ff, 0x00dfff, 0x00ffef,
                0x00ffc7,
            ],
        };
        Some(hex(colors))
    }
}
