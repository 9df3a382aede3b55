//! What an export is asked to be, as plain data: the command line, a project's presets and the studio all give it so.

mod choices;
mod encoding;
mod preset;
mod range;
mod time_span;

pub(crate) use choices::Choices;
pub(crate) use encoding::{Codec, Container, Depth, Encoding, FileSize, WrongCodec};
pub(crate) use preset::{FileFormat, Preset};
pub(crate) use range::FrameRange;
pub(crate) use time_span::TimeSpan;
