//! Writes an endlessly looping PNG.

use std::fs::File;
use std::io::{self, BufWriter, Write};

use ::png::{Compression, EncodingError};

use super::error::ExportError;
use super::images::png;
use super::input::Input;
use super::watch::Watch;
use crate::formats::WriteError;

pub(super) fn write(file: &File, input: &Input, watch: &dyn Watch) -> Result<(), ExportError> {
    let failed =
        |error: EncodingError| ExportError::from(WriteError::of(input.destination)(png::io_error(error)));
    let mut out = BufWriter::new(file);
    let mut encoder = png::encoder(&mut out, input.layout());
    encoder.set_compression(Compression::Balanced);
    encoder.set_animated(input.frames.len() as u32, 0).map_err(failed)?;
    let (mut writer, mut delays) = (encoder.write_header().map_err(failed)?, delays(input));
    input.for_each(watch, |samples| {
        let [numerator, denominator] = delays.next().unwrap_or([1, 1]);
        writer.set_frame_delay(numerator, denominator).map_err(failed)?;
        writer.write_image_data(&samples).map_err(failed)
    })?;
    writer.finish().map_err(failed)?;
    out.flush().map_err(|error: io::Error| failed(error.into()))
}

/// Fractions of a second: the frame rate's own where they fit 16 bits, and otherwise thousandths or whole seconds.
fn delays(input: &Input) -> impl Iterator<Item = [u16; 2]> {
    let rate = input.timing.kept_rate();
    let exact = u16::try_from(rate.seconds).ok().zip(u16::try_from(rate.frames).ok());
    input.timing.delays().map(move |milliseconds| match (exact, u16::try_from(milliseconds)) {
        // The last of a thinned loop may be shorter or longer than the rest.
        (Some(exact), _) if (milliseconds as f64 - 1000.0 / rate.fps()).abs() <= 1.0 => exact.into(),
        (_, Ok(milliseconds)) => [milliseconds, 1000],
        _ => [(milliseconds / 1000) as u16, 1],
    })
}
