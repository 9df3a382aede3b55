//! When each frame of a show is put on the screen, and how much time there is to render it.
//!
//! On most displays a swap waits for the next refresh. That wait is no work, and is not counted as any. But the next
//! frame cannot start until it is over, so only the whole refreshes in a frame's period can be planned for: two at
//! 24 frames a second on 60 Hz, though every other frame stays for three.

use std::time::{Duration, Instant};

/// The swaps that are timed, with a pause before them and without.
const TRIALS: usize = 12;
/// In seconds. Swaps that come faster than this wait for no display.
const SHORTEST_REFRESH: f64 = 1.0 / 600.0;
/// How much of a frame's earliness or lateness moves the beat. It locks the beat to a display of nearly its rate.
const PULL: f64 = 0.05;
/// The share of a period by which a frame may be hurried after a late one. More would show.
const HURRY: f64 = 0.15;

/// A window, as far as time goes.
pub(super) trait Screen {
    fn now(&self) -> Instant;
    fn sleep(&mut self, time: Duration);
    /// Shows the picture, and returns when it is on the screen.
    fn swap(&mut self);
}

/// The seconds from one refresh to the next, if swaps wait for them. The system often does not know, or is overruled.
pub(super) fn measure_refresh(screen: &mut impl Screen) -> Option<f64> {
    let refresh = swap_interval(screen, 0.0);
    // A pause makes a swap that is merely slow come later. One that waits only waits less.
    let waits = refresh > SHORTEST_REFRESH && swap_interval(screen, 0.4 * refresh) < 1.2 * refresh;
    waits.then_some(refresh)
}

/// The mean of the middle half.
fn swap_interval(screen: &mut impl Screen, pause: f64) -> f64 {
    screen.swap();
    let trial = |_| {
        let started = screen.now();
        screen.sleep(Duration::from_secs_f64(pause));
        screen.swap();
        (screen.now() - started).as_secs_f64()
    };
    let mut intervals: Vec<f64> = (0..TRIALS).map(trial).collect();
    intervals.sort_by(f64::total_cmp);
    intervals[TRIALS / 4..][..TRIALS / 2].iter().sum::<f64>() / (TRIALS / 2) as f64
}

/// What a frame took, in seconds.
pub(super) struct Timing {
    /// Since the frame before.
    pub interval: f64,
    /// The part of that which was not spent waiting.
    pub work: f64,
}

pub(super) struct Pacer {
    /// In seconds, as are the next two.
    period: f64,
    refresh: Option<f64>,
    /// What a swap needs before its refresh, which can only be learnt by missing some.
    reserve: f64,
    /// When the next frame should be seen, and when the last was.
    due: Instant,
    shown: Instant,
}

impl Pacer {
    /// For the project's rate, up to the display's.
    pub fn new(fps: f64, refresh: Option<f64>, now: Instant) -> Self {
        let period = fps.recip().max(refresh.unwrap_or(0.0));
        Self { period, refresh, reserve: 0.0, due: now + Duration::from_secs_f64(period), shown: now }
    }

    pub fn due(&self) -> Instant {
        self.due
    }

    /// The seconds that a frame's work may take.
    pub fn budget(&self) -> f64 {
        // The margin is for the error of the measured refresh, and for rates such as 59.94.
        self.refresh.map_or(self.period, |refresh| (self.period / refresh + 0.05).floor() * refresh)
    }

    /// Shows the frame that has just been rendered, when it is due.
    pub fn show(&mut self, screen: &mut impl Screen) -> Timing {
        let seconds = Duration::from_secs_f64;
        // A swap from this much before the frame is due comes at the nearest refresh.
        let lead = self.refresh.unwrap_or(0.0) / 2.0;
        let (started, ready) = (self.shown, screen.now());
        screen.sleep((self.due - seconds(lead + self.reserve)).saturating_duration_since(ready));
        let swapped = screen.now();
        screen.swap();
        self.shown = screen.now();

        let (rendering, swapping) = ((ready - started).as_secs_f64(), (self.shown - swapped).as_secs_f64());
        let lateness = (self.shown - self.due).as_secs_f64() - (self.due - self.shown).as_secs_f64();
        let mut next = self.due + seconds(self.period);
        if let Some(refresh) = self.refresh {
            // A swap that takes more than a refresh has missed one, and would have had to start that much sooner.
            let needed = (swapping - refresh).min(2.0 * self.reserve + 0.1 * refresh);
            self.reserve = (0.998 * self.reserve).max(needed).min(lead);
            next = self.due + seconds(self.period + PULL * lateness.clamp(-lead, lead));
        }
        self.due = next.max(self.shown + seconds(self.period - lead.max(HURRY * self.period)));
        Timing {
            interval: (self.shown - started).as_secs_f64(),
            work: rendering + if self.refresh.is_some() { self.reserve } else { swapping },
        }
    }
}

#[cfg(test)]
mod tests {
    use rand::{Rng, SeedableRng};

    use super::*;
    use crate::live::governor::Governor;
    use crate::render::FrameCost;
    use crate::scene::Size;
    use crate::testing::Random;

    /// A window with a clock of its own, so that the test takes no time and the machine's load has no say in it.
    struct Simulated {
        origin: Instant,
        seconds: f64,
        /// The refreshes a second, if a swap waits for the next.
        hertz: Option<f64>,
        /// The seconds that a swap takes before it can wait.
        copying: f64,
        random: Random,
    }

    impl Screen for Simulated {
        fn now(&self) -> Instant {
            self.origin + Duration::from_secs_f64(self.seconds)
        }

        fn sleep(&mut self, time: Duration) {
            self.seconds += time.as_secs_f64() + self.random.random_range(0.0..2e-4);
        }

        fn swap(&mut self) {
            self.seconds += self.copying;
            if let Some(hertz) = self.hertz {
                self.seconds = (self.seconds * hertz).ceil() / hertz + self.random.random_range(1e-6..2e-4);
            }
        }
    }

    /// Plays for 40 seconds. Gives the frames' intervals in the last 20, and the inner size at the end.
    fn play(fps: f64, hertz: Option<f64>, copying: f64, window: Size) -> (Vec<f64>, Size) {
        let mut screen = Simulated {
            origin: Instant::now(),
            seconds: 0.0,
            hertz,
            copying,
            random: Random::seed_from_u64(1),
        };
        let refresh = measure_refresh(&mut screen);
        assert_eq!(refresh.is_some(), hertz.is_some(), "{hertz:?} Hz");
        let mut pacer = Pacer::new(fps, refresh, screen.now());
        let (mut governor, mut intervals) = (Governor::new(pacer.budget(), window, 6e5), Vec::new());
        while screen.seconds < 40.0 {
            // A hundred million samples a second, and ten nanoseconds for each pixel, give or take 3%.
            let ((size, samples), pace) = (governor.plan(window), screen.random.random_range(0.97..1.03));
            let playing = pace * 1e-8 * samples as f64;
            screen.seconds += playing + pace * 1e-8 * size.pixels() as f64;
            let Timing { interval, work } = pacer.show(&mut screen);
            governor.learn(
                FrameCost { samples, playing: Duration::from_secs_f64(playing) },
                work,
                window,
                false,
            );
            intervals.extend((screen.seconds > 20.0).then_some(interval));
        }
        (intervals, governor.plan(window).0)
    }

    #[test]
    fn a_show_keeps_its_rate_and_its_size_on_a_display_whose_swap_waits() {
        let window = Size { width: 640, height: 360 };
        for fps in [24.0, 25.0, 30.0, 60.0] {
            for (hertz, copying) in
                [50.0, 59.94, 60.0, 144.0].into_iter().flat_map(|hertz| [(hertz, 3e-4), (hertz, 3e-3)])
            {
                let (intervals, inner) = play(fps, Some(hertz), copying, window);
                let (wanted, rate) =
                    (f64::min(fps, hertz), intervals.len() as f64 / intervals.iter().sum::<f64>());
                let case = format!("{fps} fps on {hertz} Hz, copying for {copying} s: {rate} fps at {inner}");
                assert!((rate / wanted - 1.0).abs() < 0.01 && inner == window, "{case}");
                // Each frame stays for one of the two whole numbers of refreshes that are nearest to its period.
                let nearest = [(hertz / wanted).floor(), (hertz / wanted).ceil()];
                let uneven =
                    intervals.iter().filter(|&interval| !nearest.contains(&(interval * hertz).round()));
                assert!(uneven.count() <= intervals.len() / 100, "{case}");
            }
        }
    }

    #[test]
    fn a_swap_that_is_only_slow_counts_as_work() {
        for copying in [3e-4, 8e-3] {
            let (intervals, _) = play(30.0, None, copying, Size { width: 640, height: 360 });
            assert!(intervals.iter().all(|interval| (interval * 30.0 - 1.0).abs() < 0.1), "{copying}");
        }
    }
}
