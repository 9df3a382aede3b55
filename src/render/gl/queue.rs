//! Keeps a few dispatches waiting for the card, so that it is never idle and the progress is still true.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use glium::SyncFence;

use super::gpu::{Gpu, failure};
use crate::render::error::RenderError;

const IN_FLIGHT: usize = 4;
/// For a dispatch whose work cannot be told beforehand. Windows resets a card after two seconds.
const AIM: Duration = Duration::from_millis(10);

pub(super) struct Queue<'a> {
    gpu: &'a Gpu,
    /// Each with the steps of its dispatch.
    fences: VecDeque<(SyncFence, u64)>,
    /// When the last dispatch was seen to end.
    last_end: Instant,
    steps: u64,
}

impl<'a> Queue<'a> {
    pub fn new(gpu: &'a Gpu) -> Self {
        Self { gpu, fences: VecDeque::new(), last_end: Instant::now(), steps: 1 }
    }

    /// The steps that the next dispatch may take, if a step has loops. Mesa's software rasteriser abandons a shader
    /// after 65,535 turns, so there it is always one.
    pub fn looping_steps(&self) -> u64 {
        if self.gpu.is_software { 1 } else { self.steps }
    }

    /// What follows may cost far more than what went before.
    pub fn start_over(&mut self) {
        self.steps = 1;
        self.fences.iter_mut().for_each(|(_, steps)| *steps = 0);
    }

    /// Follows each dispatch. It waits only for one that is several behind.
    pub fn dispatched(&mut self, steps: u64) -> Result<(), RenderError> {
        #[cfg(test)]
        self.gpu.trace.borrow_mut().dispatches.push(steps);
        self.fences.push_back((SyncFence::new(&self.gpu.context).map_err(|_| failure("no fences"))?, steps));
        if self.fences.len() > IN_FLIGHT
            && let Some((fence, steps)) = self.fences.pop_front()
        {
            fence.wait();
            self.gpu.check()?;
            self.steps = next_steps(steps, std::mem::replace(&mut self.last_end, Instant::now()).elapsed());
        }
        Ok(())
    }
}

/// After a dispatch of `steps` took `time`. They at most double, since one timing may be lucky.
fn next_steps(steps: u64, time: Duration) -> u64 {
    ((steps as f64 * AIM.div_duration_f64(time).min(2.0)) as u64).max(1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dispatches_grow_to_their_aim_on_any_card_and_never_pass_it() {
        for microseconds in [3, 40, 900, 6_000, 50_000] {
            let (step, mut waiting) =
                (Duration::from_micros(microseconds), VecDeque::from([1; IN_FLIGHT + 1]));
            for _ in 0..80 {
                let steps = waiting.pop_front().unwrap();
                assert!(steps == 1 || step * steps as u32 <= AIM);
                waiting.push_back(next_steps(steps, step * steps as u32));
            }
            assert!(step * waiting[0] as u32 > AIM / 2, "{microseconds}: {waiting:?}");
        }
    }
}
