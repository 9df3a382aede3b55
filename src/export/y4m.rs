//! YUV4MPEG2, the stream of raw frames that every encoder reads.
//!
//! Colour is converted with the BT.709 matrix to limited range, as in our videos. The format has no field that says so.

use super::images::Layout;
use super::padding::pad;
use crate::output::Depth;
use crate::scene::Size;
use crate::timeline::FrameRate;

/// BT.709's shares of red and blue in luma.
const RED: f32 = 0.2126;
const BLUE: f32 = 0.0722;

#[derive(Clone, Copy)]
pub(crate) struct Y4m {
    /// That of the frames that go in.
    layout: Layout,
    rate: FrameRate,
    /// Whether the fourth channel of the frames is written.
    keeps_alpha: bool,
}

impl Y4m {
    /// For opaque frames of RGBA, at eight bits a channel.
    pub fn new(size: Size, rate: FrameRate) -> Self {
        Self { layout: Layout { size, depth: Depth::Eight, alpha: true }, rate, keeps_alpha: false }
    }

    /// With alpha it has full chroma and 8 bits. Without, it has 4:2:0, and 10 bits if the frames have 16.
    pub(super) fn of(layout: Layout, rate: FrameRate) -> Self {
        Self { layout, rate, keeps_alpha: layout.alpha }
    }

    /// Encoders refuse 4:2:0 with an odd side, so its last pixels are repeated.
    pub fn size(&self) -> Size {
        let Size { width, height } = self.layout.size;
        let block = if self.keeps_alpha { 1 } else { 2 };
        Size { width: width.next_multiple_of(block), height: height.next_multiple_of(block) }
    }

    fn is_deep(&self) -> bool {
        self.layout.depth == Depth::Sixteen && !self.keeps_alpha
    }

    /// The stream's first line.
    pub fn header(&self) -> String {
        let (Size { width, height }, FrameRate { frames, seconds }) = (self.size(), self.rate);
        let chroma = match (self.keeps_alpha, self.is_deep()) {
            (true, _) => "444alpha",
            (_, true) => "420p10",
            _ => "420mpeg2",
        };
        format!("YUV4MPEG2 W{width} H{height} F{frames}:{seconds} Ip A1:1 C{chroma} XCOLORRANGE=LIMITED\n")
    }

    /// Replaces `out` with a frame of the stream. `samples` are as a PNG has them.
    pub fn frame(&self, samples: &[u8], out: &mut Vec<u8>) {
        let [width, height] = [self.size().width, self.size().height].map(|side| side as usize);
        let padded = (self.size() != self.layout.size).then(|| pad(samples, self.layout.size, self.size()));
        let samples = padded.as_deref().unwrap_or(samples);
        out.clear();
        out.extend(b"FRAME\n");
        let [mut blues, mut reds, mut alphas] = [(); 3].map(|()| Vec::new());
        let mut pair = [(); 2].map(|()| Vec::with_capacity(width));
        for (y, line) in samples.chunks(samples.len() / height).enumerate() {
            let row = &mut pair[y % 2];
            self.convert(line, row);
            self.put(row.iter().map(|pixel| pixel[0]), out);
            for (channel, plane) in [(1, &mut blues), (2, &mut reds), (3, &mut alphas)] {
                if self.keeps_alpha {
                    self.put(pair[y % 2].iter().map(|pixel| pixel[channel]), plane);
                } else if y % 2 == 1 && channel < 3 {
                    // Chroma lies on the even columns, and between the rows.
                    let column = |x: usize| pair[0][x][channel] + pair[1][x][channel];
                    let mean =
                        |x: usize| (column(x.saturating_sub(1)) + 2.0 * column(x) + column(x + 1)) / 8.0;
                    self.put((0..width).step_by(2).map(mean), plane);
                }
            }
        }
        [blues, reds, alphas].iter().for_each(|plane| out.extend(plane));
    }

    /// To Y, Cb, Cr and alpha, in the levels of eight bits.
    fn convert(&self, row: &[u8], out: &mut Vec<[f32; 4]>) {
        let ycbcr = |[red, green, blue, alpha]: [f32; 4]| {
            let luma = RED * red + (1.0 - RED - BLUE) * green + BLUE * blue;
            let [cb, cr] = [(blue - luma) * (112.0 / (1.0 - BLUE)), (red - luma) * (112.0 / (1.0 - RED))];
            [16.0 + 219.0 * luma, 128.0 + cb, 128.0 + cr, 255.0 * alpha]
        };
        out.clear();
        self.layout.unpack(row, |pixel| out.push(ycbcr(pixel)));
    }

    fn put(&self, levels: impl Iterator<Item = f32>, out: &mut Vec<u8>) {
        if self.is_deep() {
            out.extend(levels.flat_map(|level| ((4.0 * level + 0.5) as u16).to_le_bytes()));
        } else {
            out.extend(levels.map(|level| (level + 0.5) as u8));
        }
    }
}
