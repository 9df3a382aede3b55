//! Renders a job's frames and writes them, keeping the processor busy throughout.

use std::panic::resume_unwind;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::thread::ScopedJoinHandle;
use std::time::Instant;

use super::error::ExportError;
use super::images::Layout;
use super::job::Job;
use super::queue::Queue;
use super::sequence::Sequence;
use super::stream::Stream;
use super::target::Target;
use super::watch::Watch;
use crate::formats::{folder_of, sweep_drafts};
use crate::output::ImageKind;
use crate::render::{Frame, Phase, RenderError, Renderer, Timings};

/// Two frames are rendered at once only if they need less than this many bytes together.
const SMALL_FRAMES: u64 = 1 << 30;

impl Job<'_> {
    /// The renderer's memory is free again when this is done.
    pub(super) fn render(
        &self,
        mut renderer: Box<dyn Renderer>,
        watch: &dyn Watch,
    ) -> Result<(), ExportError> {
        let (timings, progress) = (renderer.timings().clone(), |share| watch.advance(share));
        if let Target::Image(path, kind) = self.target {
            let mut strips = self.plan(&*renderer, self.frames.first)?.render(
                &mut *renderer,
                folder_of(path),
                &progress,
            )?;
            return self.write(self.frames.first, path, *kind, &mut strips, &timings);
        }
        let sink = match (self.target.sequence(), &self.encoder) {
            (Some(sequence), _) => {
                sweep_drafts(sequence.folder(), self.frames.iter().map(|frame| sequence.file(frame)));
                Sink::Files(sequence)
            }
            (_, Some(encoder)) => Sink::Pipe(Stream::start(encoder.y4m(), std::io::stdout())?),
            _ => return Ok(()),
        };
        let (queue, done) = (Queue::new(self.missing()), AtomicU64::new(0));
        let twin = self.twin(&*renderer)?;
        let work = |renderer: &mut dyn Renderer| {
            self.work_through(&queue, &done, renderer, &sink, watch).inspect_err(|_| queue.close())
        };
        std::thread::scope(|scope| {
            let other = twin.map(|mut twin| scope.spawn(move || work(&mut *twin)));
            work(&mut *renderer).and(join(other))
        })
    }

    /// With two frames in hand, threads that are done with their part of one need not wait for the rest.
    pub(super) fn twin(
        &self,
        renderer: &dyn Renderer,
    ) -> Result<Option<Box<dyn Renderer + Send>>, RenderError> {
        let footprint = self.plan(renderer, self.frames.first)?.footprint;
        // Half is left for the frames that are being written, and for those that need more than the first.
        let room = self.options.memory.min(SMALL_FRAMES) / 2;
        Ok(renderer.twin().filter(|_| 2 * footprint <= room))
    }

    /// A finished frame is written while the next is rendered, if there is memory for both.
    fn work_through(
        &self,
        queue: &Queue,
        done: &AtomicU64,
        renderer: &mut dyn Renderer,
        sink: &Sink,
        watch: &dyn Watch,
    ) -> Result<(), ExportError> {
        let (timings, progress) = (&renderer.timings().clone(), |share| watch.advance(share));
        let spare = (self.size().pixels() * size_of::<[f32; 4]>()) as u64;
        std::thread::scope(|scope| {
            let mut writing = None;
            while let Some(claim) = queue.next() {
                watch.advance(0.0)?;
                let frame = claim.frame;
                let plan = self.plan(renderer, frame)?;
                let is_whole = plan.count == 1;
                let overlaps =
                    !renderer.is_single_threaded() && plan.footprint + spare <= self.options.memory;
                let mut strips = plan.render(renderer, &sink.folder(), &progress)?;
                let write = move |strips: &mut dyn Iterator<Item = _>| {
                    // The thread that has abandoned an earlier frame gives the error.
                    if !claim.wait_for_earlier() {
                        return Ok(());
                    }
                    // Strips are rendered as they are written, so that can still be stopped.
                    if is_whole {
                        claim.complete();
                    }
                    match sink {
                        Sink::Files(sequence) => {
                            self.write(frame, &sequence.file(frame), sequence.kind, strips, timings)?
                        }
                        Sink::Pipe(stream) => self.send(frame, stream, strips)?,
                    }
                    claim.complete();
                    Ok(())
                };
                let picture = if is_whole { strips.next() } else { None };
                join(writing.take())?;
                match picture.transpose()?.map(|picture| std::iter::once(Ok(picture))) {
                    Some(mut whole) if overlaps => writing = Some(scope.spawn(move || write(&mut whole))),
                    Some(mut whole) => write(&mut whole)?,
                    None => write(&mut strips)?,
                }
                watch.finished(done.fetch_add(1, Ordering::Relaxed) + 1);
            }
            join(writing)
        })
    }

    fn layout(&self) -> Layout {
        Layout { size: self.size(), depth: self.depth, alpha: self.settings.transparent }
    }

    fn send(
        &self,
        frame: u32,
        stream: &Stream,
        strips: &mut dyn Iterator<Item = Result<Frame, RenderError>>,
    ) -> Result<(), ExportError> {
        let (mut samples, mut bytes) = (Vec::new(), Vec::new());
        for strip in strips {
            self.layout().pack(&strip?.pixels, &mut bytes);
            samples.append(&mut bytes);
        }
        stream.put((frame - self.frames.first) / self.frames.step, &samples)
    }

    pub(super) fn write(
        &self,
        frame: u32,
        path: &Path,
        kind: ImageKind,
        strips: &mut dyn Iterator<Item = Result<Frame, RenderError>>,
        timings: &Timings,
    ) -> Result<(), ExportError> {
        let (settings, layout) = (self.settings, self.layout());
        // The time of the strips themselves is the renderer's.
        let mut start = Instant::now();
        let mut timed = std::iter::from_fn(|| {
            timings.lap(Phase::Encode, &mut start);
            let strip = strips.next();
            start = Instant::now();
            strip
        });
        let written = kind.write(path, layout, self.jpeg_quality(), &mut timed, &|| {
            // No one genome stands for a frame of clips.
            let mut still = self.project.clips.is_empty().then(|| self.composition.still(frame.into()))?;
            let genome = &mut still.timeline.keys[0].genome;
            genome.quality = settings.quality.unwrap_or(genome.quality);
            if genome.scene.is_flame() {
                genome.denoise = settings.denoise.map_or(genome.denoise, f64::from);
            }
            still.resize(layout.size);
            Some(still)
        });
        timings.lap(Phase::Encode, &mut start);
        written
    }
}

/// Where finished frames go.
enum Sink {
    Files(Sequence),
    Pipe(Stream),
}

impl Sink {
    /// For the parts of a frame that do not fit in memory.
    fn folder(&self) -> PathBuf {
        match self {
            Self::Files(sequence) => sequence.folder().to_owned(),
            Self::Pipe(_) => std::env::temp_dir(),
        }
    }
}

fn join(thread: Option<ScopedJoinHandle<Result<(), ExportError>>>) -> Result<(), ExportError> {
    thread.map_or(Ok(()), |thread| thread.join().unwrap_or_else(|panic| resume_unwind(panic)))
}
