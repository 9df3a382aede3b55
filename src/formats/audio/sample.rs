//! Sound as two channels.

/// Left and right.
pub(crate) type Sample = [f32; 2];

/// Channels after the first two go to both sides.
pub(crate) fn stereo(channels: &[f32]) -> Sample {
    let sides = match *channels {
        [left, right, ref others @ ..] => [left, right]
            .map(|side| (side + others.iter().sum::<f32>() / 2.0) / (1.0 + others.len() as f32 / 2.0)),
        _ => [channels[0]; 2],
    };
    sides.map(|side| if side.is_finite() { side } else { 0.0 })
}
