//! All that takes time. It runs on other threads, and wakes the window when there is something to show.

mod cache;
mod checker;
mod draft;
mod estimator;
mod export;
mod export_queue;
mod motion;
mod preview;
mod scripts;
mod takes;
mod tally;
mod task;
mod thumbnails;

pub(super) use cache::{CacheFormat, CacheOrder, CachedFrame, FrameCache};
pub(super) use checker::Checker;
pub(super) use draft::Shot;
pub(super) use estimator::Estimator;
pub(super) use export::{Order, Progress};
pub(super) use export_queue::{Ending, ExportQueue};
pub(super) use motion::{Found, MotionSearch};
pub(super) use preview::Preview;
pub(super) use scripts::{LineKind, Scripts};
pub(super) use takes::{SHEET_SIDE, TakeOrder, TakeReport};
pub(super) use tally::Tally;
pub(super) use task::{Task, Waker};
pub(super) use thumbnails::{Subject, Thumbnails};
