//! Renders the frames of the loop range as an export would, while the studio is idle, and keeps them for playing.
//!
//! Each frame is kept with a snapshot of what it shows. After an edit, only those whose snapshots differ are dropped.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, mpsc};
use std::time::{Duration, Instant};

use super::task::{Link, Task, Waker};
use crate::render::{Backend, FramePlan, RenderError, Renderer, ScreenPixels, Settings, Stopped};
use crate::scene::Size;
use crate::timeline::{Composition, Snapshot};

/// Rendering starts after this long with no change, so that the viewport has its own picture first.
const REST: Duration = Duration::from_millis(600);
/// The window is not drawn more often than this for the sake of the ruler.
const REPORT_INTERVAL: Duration = Duration::from_millis(400);

/// What all the cached frames have in common.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct CacheFormat {
    pub size: Size,
    /// A scene of a higher quality is rendered at this.
    pub most_quality: f64,
    /// Of all the frames together.
    pub bytes: u64,
}

#[derive(Clone)]
pub(crate) struct CacheOrder {
    pub composition: Arc<Composition>,
    /// Whether that is a clip's scene. The frames of the whole are kept meanwhile.
    pub is_within: bool,
    pub frames: [u32; 2],
    pub format: CacheFormat,
    /// Otherwise it only drops what is outdated.
    pub renders: bool,
    pub threads: Option<usize>,
}

impl PartialEq for CacheOrder {
    fn eq(&self, other: &Self) -> bool {
        let rest = |own: &Self| (own.is_within, own.frames, own.format, own.renders, own.threads);
        Arc::ptr_eq(&self.composition, &other.composition) && rest(self) == rest(other)
    }
}

pub(crate) struct CachedFrame {
    snapshot: Snapshot,
    format: CacheFormat,
    pub pixels: ScreenPixels,
    /// Of the quality that an export has.
    pub share: f64,
}

type Frames = BTreeMap<(bool, u32), Arc<CachedFrame>>;

#[derive(Default)]
struct Common {
    frames: Mutex<Frames>,
    /// The numbers of the newest order, and of the last that was carried out to its end.
    newest: AtomicU64,
    done: AtomicU64,
}

impl Common {
    fn frames(&self) -> MutexGuard<'_, Frames> {
        self.frames.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

pub(crate) struct FrameCache {
    common: Arc<Common>,
    orders: mpsc::Sender<(u64, CacheOrder, u32)>,
    ordered: Option<CacheOrder>,
    task: Task<()>,
}

impl FrameCache {
    pub fn new(backend: Backend, wake: &Waker) -> Self {
        let ((orders, inbox), common) =
            (mpsc::channel::<(u64, CacheOrder, u32)>(), Arc::new(Common::default()));
        let shared = common.clone();
        let task = Task::spawn(wake, move |link| {
            let mut worker = Worker { link, common: &shared, backend, renderer: None, checked: None };
            while let Ok(next) = inbox.recv() {
                let (number, order, playhead) = inbox.try_iter().last().unwrap_or(next);
                // The viewport says what is wrong with a frame that cannot be rendered.
                if !matches!(worker.carry_out(number, &order, playhead), Err(RenderError::Stopped(_))) {
                    shared.done.store(number, Ordering::Relaxed);
                    link.send(());
                }
            }
        });
        Self { common, orders, ordered: None, task }
    }

    /// It starts at the playhead. With no order it waits, and keeps what it has.
    pub fn follow(&mut self, order: Option<CacheOrder>, playhead: u32) {
        self.task.messages();
        if order != self.ordered {
            let number = self.common.newest.fetch_add(1, Ordering::Relaxed) + 1;
            if order.clone().is_none_or(|order| self.orders.send((number, order, playhead)).is_err()) {
                self.common.done.store(number, Ordering::Relaxed);
            }
            self.ordered = order;
        }
    }

    pub fn clear(&mut self) {
        self.follow(None, 0);
        self.common.frames().clear();
    }

    pub fn is_busy(&self) -> bool {
        self.common.done.load(Ordering::Relaxed) < self.common.newest.load(Ordering::Relaxed)
    }

    /// Only if it is what the composition has at that frame.
    pub fn frame(&self, composition: &Composition, is_within: bool, frame: u32) -> Option<Arc<CachedFrame>> {
        let cached = self.common.frames().get(&(is_within, frame)).cloned()?;
        (cached.snapshot == composition.at(frame.into()).snapshot()).then_some(cached)
    }

    /// The first and last frames of each stretch that is cached.
    pub fn runs(&self, is_within: bool) -> Vec<[u32; 2]> {
        let mut runs: Vec<[u32; 2]> = Vec::new();
        for &(_, frame) in self.common.frames().keys().filter(|(within, _)| *within == is_within) {
            match runs.last_mut() {
                Some([_, last]) if *last + 1 == frame => *last = frame,
                _ => runs.push([frame; 2]),
            }
        }
        runs
    }

    /// Waits for the renderer to let go of its graphics context.
    pub fn close(mut self) {
        self.follow(None, 0);
        drop(self.orders);
        self.task.join();
    }
}

struct Worker<'a> {
    link: &'a Link<()>,
    common: &'a Common,
    backend: Backend,
    renderer: Option<(Option<usize>, Box<dyn Renderer>)>,
    /// What the frames were last held against.
    checked: Option<(Arc<Composition>, CacheFormat)>,
}

impl Worker<'_> {
    fn carry_out(&mut self, number: u64, order: &CacheOrder, playhead: u32) -> Result<(), RenderError> {
        let (common, started) = (self.common, Instant::now());
        let go_on = || if common.newest.load(Ordering::Relaxed) == number { Ok(()) } else { Err(Stopped) };
        self.drop_outdated(order, &go_on)?;
        if !order.renders {
            return Ok(());
        }
        let ([first, last], size) = (order.frames, order.format.size);
        let room = (order.format.bytes / (4 * size.pixels() as u64)) as usize;
        let start = playhead.clamp(first, last);
        let wanted: Vec<u32> = (start..=last).chain(first..start).take(room).collect();
        let is_wanted = |&(within, frame): &(bool, u32)| {
            let place =
                if frame >= start { frame - start } else { last - start + 1 + frame.saturating_sub(first) };
            within == order.is_within && (first..=last).contains(&frame) && (place as usize) < room
        };
        let mut reported = Instant::now();
        for frame in wanted {
            if common.frames().contains_key(&(order.is_within, frame)) {
                continue;
            }
            while started.elapsed() < REST {
                std::thread::sleep(REST / 20);
                go_on()?;
            }
            let cached = self.render(order, frame, &go_on)?;
            let mut frames = common.frames();
            if let Some(spare) =
                frames.keys().rev().find(|key| frames.len() >= room && !is_wanted(key)).copied()
            {
                frames.remove(&spare);
            }
            frames.insert((order.is_within, frame), Arc::new(cached));
            if reported.elapsed() > REPORT_INTERVAL {
                self.link.send(());
                reported = Instant::now();
            }
        }
        Ok(())
    }

    fn drop_outdated(
        &mut self,
        order: &CacheOrder,
        go_on: &dyn Fn() -> Result<(), Stopped>,
    ) -> Result<(), Stopped> {
        let CacheOrder { composition, format, is_within, .. } = order;
        if self.checked.take().is_none_or(|(known, own)| !Arc::ptr_eq(&known, composition) || own != *format)
        {
            self.common
                .frames()
                .retain(|(within, _), cached| cached.format == *format && (*is_within || !within));
            let frames = self.common.frames().clone();
            for (key, cached) in frames.into_iter().filter(|((within, _), _)| within == is_within) {
                go_on()?;
                if cached.snapshot != composition.at(key.1.into()).snapshot() {
                    self.common.frames().remove(&key);
                }
            }
            self.link.send(());
        }
        self.checked = Some((composition.clone(), *format));
        Ok(())
    }

    fn render(
        &mut self,
        CacheOrder { composition, format, threads, .. }: &CacheOrder,
        frame: u32,
        go_on: &(dyn Fn() -> Result<(), Stopped> + Sync),
    ) -> Result<CachedFrame, RenderError> {
        let renderer = match self.renderer.take().filter(|(own, _)| own == threads) {
            Some((_, renderer)) => renderer,
            None => self.backend.open_in_background(*threads)?,
        };
        let (renderer, composite) =
            (&mut self.renderer.insert((*threads, renderer)).1, composition.at(frame.into()));
        let own = composite.subjects().iter().map(|subject| subject.genome.quality).fold(1.0, f64::max);
        let quality = (own > format.most_quality).then_some(format.most_quality);
        let plan = FramePlan::new(
            composition,
            frame,
            Settings { size: Some(format.size), quality, ..Settings::default() },
        )?;
        let pixels = renderer.render(&plan, &|_| go_on())?.screen_pixels();
        Ok(CachedFrame {
            snapshot: composite.snapshot(),
            format: *format,
            pixels,
            share: quality.unwrap_or(own) / own,
        })
    }
}
