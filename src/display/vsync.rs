//! Waits for the display's refresh under Wayland, but only for so long.
//!
//! A compositor sends a frame callback when it has shown a picture, and none to a hidden window. OpenGL's own wait is for
//! that callback, and has no time limit. So swaps under Wayland do not wait, and this does it for them.

use std::rc::Rc;
use std::time::{Duration, Instant};

use winit::window::Window;

/// More than a refresh of the slowest display.
const PATIENCE: Duration = Duration::from_millis(60);
/// A new window takes longer to appear.
const FIRST_PATIENCE: Duration = Duration::from_millis(500);

pub(super) trait FrameCallbacks {
    fn now(&self) -> Instant;
    /// Asks for one, for the next picture that is presented.
    fn request(&mut self);
    /// Says whether it has come.
    fn wait(&mut self, patience: Duration) -> bool;
}

pub(crate) struct Vsync {
    callbacks: Box<dyn FrameCallbacks>,
    /// When the callback that has not come yet was asked for.
    requested: Option<Instant>,
    /// Whether the last came in time. Some compositors send a hidden window one a second, and those are not waited for.
    is_prompt: bool,
}

impl Vsync {
    /// `None` where the swap itself waits.
    pub fn of(window: &Rc<Window>) -> Option<Self> {
        frame_callbacks(window).map(Self::new)
    }

    fn new(callbacks: Box<dyn FrameCallbacks>) -> Self {
        Self { callbacks, requested: None, is_prompt: true }
    }

    /// Nothing should be drawn or presented then, since the compositor may be holding every buffer.
    pub fn is_hidden(&mut self) -> bool {
        self.receive(Duration::ZERO);
        self.requested.is_some_and(|requested| self.callbacks.now() - requested >= PATIENCE)
    }

    pub fn before_present(&mut self) {
        if self.requested.is_none() {
            self.callbacks.request();
            self.requested = Some(self.callbacks.now());
        }
    }

    /// Returns when what was presented is on the screen, or seems not to be going there.
    pub fn wait_for_refresh(&mut self) {
        if self.is_prompt {
            self.receive(PATIENCE);
        }
    }

    /// The same, for the first picture of a window or on a monitor.
    pub fn wait_to_appear(&mut self) {
        self.receive(FIRST_PATIENCE);
        self.is_prompt = self.requested.is_none();
    }

    fn receive(&mut self, patience: Duration) {
        let Some(requested) = self.requested else { return };
        let has_come = self.callbacks.wait(patience);
        // One that is not waited for is found only at the next frame, hence the margin.
        self.is_prompt = has_come && self.callbacks.now() - requested < 2 * PATIENCE;
        if has_come {
            self.requested = None;
        }
    }
}

#[cfg(target_os = "linux")]
fn frame_callbacks(window: &Rc<Window>) -> Option<Box<dyn FrameCallbacks>> {
    Some(Box::new(super::wayland::Surface::of(window)?))
}

#[cfg(not(target_os = "linux"))]
fn frame_callbacks(_: &Rc<Window>) -> Option<Box<dyn FrameCallbacks>> {
    None
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;

    use super::*;

    struct Compositor {
        origin: Instant,
        milliseconds: Rc<Cell<u64>>,
        /// When the callback comes, from when it is asked for.
        answer: fn(u64) -> u64,
        due: u64,
    }

    impl FrameCallbacks for Compositor {
        fn now(&self) -> Instant {
            self.origin + Duration::from_millis(self.milliseconds.get())
        }

        fn request(&mut self) {
            self.due = (self.answer)(self.milliseconds.get());
        }

        fn wait(&mut self, patience: Duration) -> bool {
            let now = self.milliseconds.get();
            self.milliseconds.set(self.due.clamp(now, now + patience.as_millis() as u64));
            self.due <= self.milliseconds.get()
        }
    }

    /// Renders for 15 ms a frame, for 6 seconds. Gives when each frame ended, and whether it was presented.
    fn play(answer: fn(u64) -> u64) -> Vec<(u64, bool)> {
        let (clock, mut frames) = (Rc::new(Cell::new(0)), Vec::new());
        let compositor = Compositor { origin: Instant::now(), milliseconds: clock.clone(), answer, due: 0 };
        let mut vsync = Vsync::new(Box::new(compositor));
        while clock.get() < 6000 {
            clock.set(clock.get() + 15);
            let is_shown = !vsync.is_hidden();
            if is_shown {
                vsync.before_present();
                vsync.wait_for_refresh();
            }
            frames.push((clock.get(), is_shown));
        }
        frames
    }

    #[test]
    fn frames_follow_the_refresh_go_on_while_hidden_and_follow_it_again() {
        let silent: fn(u64) -> u64 =
            |now| if (1000..5000).contains(&now) { 5000 } else { now / 20 * 20 + 20 };
        let slow: fn(u64) -> u64 =
            |now| if (1000..5000).contains(&now) { now / 1000 * 1000 + 1000 } else { now / 20 * 20 + 20 };
        for (answer, most_presented) in [(silent, 0), (slow, 15)] {
            let frames = play(answer);
            let (hidden, seen): (Vec<&(u64, bool)>, Vec<_>) = frames
                .iter()
                .filter(|(time, _)| !(1000..1100).contains(time) && !(5000..5100).contains(time))
                .partition(|(time, _)| (1000..5000).contains(time));
            assert!(seen.len() > 90 && seen.iter().all(|&&(time, is_shown)| is_shown && time % 20 == 0));
            assert!(hidden.len() > 250 && hidden.windows(2).all(|pair| pair[1].0 - pair[0].0 == 15));
            assert!(hidden.iter().filter(|(_, is_shown)| *is_shown).count() <= most_presented);
            assert!(frames.windows(2).all(|pair| pair[1].0 - pair[0].0 <= 75));
        }
    }
}
