//! Sends a show's frames on as Y4M, from a thread of its own, so that no reader can hold the show up.
//!
//! Y4M has a constant rate. So a frame is repeated for any that the show had no time for, and the stream keeps to the
//! clock as long as its reader does.

mod queue;
mod target;

use std::io::{self, ErrorKind, Write};
use std::process::Child;
use std::sync::Arc;
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use rayon::ThreadPoolBuilder;
use serde::Serialize;

use self::queue::{Queue, Queued};
pub(crate) use self::target::StreamTarget;
use super::LiveError;
use super::enlargement::enlarge;
use super::inbox::Inbox;
use crate::export::Y4m;
use crate::render::ScreenPixels;
use crate::scene::Size;
use crate::timeline::FrameRate;

const LARGEST: Size = Size { width: 8192, height: 8192 };
/// In frames. A frame that is less early or late than this is sent once, so that jitter repeats none.
const SLACK: f64 = 0.75;
/// At the end, how long a reader has to take the last frames, and ffmpeg to finish.
const READER_TIMEOUT: Duration = Duration::from_secs(1);
const FFMPEG_TIMEOUT: Duration = Duration::from_secs(20);

pub(super) struct Stream {
    size: Size,
    fps: f64,
    /// The frames that the stream should have had so far.
    due: u64,
    queue: Arc<Queue>,
    writer: JoinHandle<io::Result<()>>,
    ffmpeg: Option<Child>,
}

#[derive(Serialize)]
pub(super) struct StreamStats {
    frames_sent: u64,
    frames_dropped: u64,
}

impl Stream {
    pub fn open(target: &StreamTarget, size: Size, fps: f64) -> Result<Self, LiveError> {
        if size.pixels() > LARGEST.pixels() {
            return Err(LiveError(format!(
                "a stream may have {LARGEST} pixels at most; give a smaller --size"
            )));
        }
        let ((open, ffmpeg), queue) = (target.prepare()?, Arc::new(Queue::default()));
        let (taken, format) = (queue.clone(), Y4m::new(size, FrameRate::of(fps)));
        let writer = std::thread::spawn(move || write(&mut *open()?, format, size, &taken));
        Ok(Self { size, fps, due: 0, queue, writer, ffmpeg })
    }

    pub fn size(&self) -> Size {
        self.size
    }

    /// The picture of a second of the show, at any size. `None` is black. It never waits.
    pub fn send(&mut self, picture: Option<ScreenPixels>, second: f64) {
        let missing = second * self.fps + 1.0 - self.due as f64;
        let copies = if (missing - 1.0).abs() < SLACK { 1 } else { missing.round() as u64 };
        self.due += copies;
        if copies > 0 {
            // After the machine has slept, there is no use in making up for more than a second.
            self.queue.push(Queued { picture, copies: copies.min(self.fps as u64) });
        }
    }

    /// Whether its reader has gone, or it has failed.
    pub fn has_ended(&self) -> bool {
        self.writer.is_finished()
    }

    /// A reader that has gone is no failure.
    pub fn close(self, inbox: &Inbox) -> Result<StreamStats, LiveError> {
        let ended_early = self.has_ended();
        self.queue.close();
        if let Some(ffmpeg) = self.ffmpeg {
            finish(ffmpeg)?;
        }
        // A writer that is stuck on a pipe is left to end with the program.
        if wait_until(READER_TIMEOUT, || self.writer.is_finished()) {
            match self.writer.join().unwrap_or_else(|_| Err(ErrorKind::Other.into())) {
                Err(error) if !matches!(error.kind(), ErrorKind::BrokenPipe | ErrorKind::ConnectionReset) => {
                    return Err(LiveError(format!("cannot send the frames: {error}")));
                }
                _ if ended_early => inbox.say("the reader of the frames has closed, so the show ends"),
                _ => {}
            }
        }
        let [frames_sent, repaid] = self.queue.counts();
        let frames_dropped = self.due + repaid - frames_sent;
        if frames_dropped > 0 && !ended_early {
            inbox.warn(format_args!(
                "{frames_dropped} of {} frames were dropped, not being read in time",
                self.due
            ));
        }
        Ok(StreamStats { frames_sent, frames_dropped })
    }
}

fn write(out: &mut dyn Write, format: Y4m, size: Size, queue: &Queue) -> io::Result<()> {
    let one_thread = ThreadPoolBuilder::new().num_threads(1).build().map_err(io::Error::other)?;
    let (mut pixels, mut frame) = (vec![0; size.pixels()], Vec::new());
    out.write_all(format.header().as_bytes())?;
    while let Some(Queued { picture, copies }) = queue.pop() {
        match picture {
            Some(picture) if picture.size == size => format.frame(&picture.rgba, &mut frame),
            _ => {
                match picture {
                    Some(picture) => one_thread.install(|| enlarge(&picture, size, &mut pixels)),
                    None => pixels.fill(0),
                }
                pixels.iter_mut().for_each(|pixel| *pixel = (*pixel << 8 | 0xff).to_be());
                format.frame(bytemuck::cast_slice(&pixels), &mut frame);
            }
        }
        for _ in (0..).take_while(|&copy| copy < copies || queue.repay()) {
            out.write_all(&frame)?;
            out.flush()?;
            queue.count_written();
        }
    }
    Ok(())
}

/// ffmpeg prints its own errors.
fn finish(mut ffmpeg: Child) -> Result<(), LiveError> {
    if !wait_until(FFMPEG_TIMEOUT, || !matches!(ffmpeg.try_wait(), Ok(None))) {
        let _ = ffmpeg.kill().and_then(|()| ffmpeg.wait());
        return Err(LiveError::of(
            "ffmpeg did not finish, and has been stopped; with a second input, it needs -shortest",
        ));
    }
    match ffmpeg.wait().map_err(LiveError::of)? {
        status if status.success() => Ok(()),
        status => Err(LiveError(format!("ffmpeg has failed, with {status}"))),
    }
}

/// Gives whether it came true in time.
fn wait_until(timeout: Duration, mut is_done: impl FnMut() -> bool) -> bool {
    let deadline = Instant::now() + timeout;
    while !is_done() {
        if Instant::now() > deadline {
            return false;
        }
        std::thread::sleep(Duration::from_millis(5));
    }
    true
}
