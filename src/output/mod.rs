//! What an export is asked to be, as plain data: the command line, a project's presets and the studio all give it so.

mod choices;
mod encoding;
mod file_format;
mod preset;
mod range;
mod time_span;

pub(crate) use choices::Choices;
pub(crate) use encoding::{Codec, Container, Depth, Encoding, FileSize, WrongCodec};
pub(crate) use file_format::{FileFormat, ImageKind};
pub(crate) use preset::Preset;
pub(crate) use range::FrameRange;
pub(crate) use time_span::TimeSpan;
