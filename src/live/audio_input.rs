//! What a whole show hears, from a file or a microphone.

use std::sync::{Arc, mpsc};

use crate::sound::{Analysis, Follower, Following, Gain, HOP, Levels};

/// A microphone's gain recovers from a peak by half in so many seconds.
const RECOVERY: f64 = 10.0;
/// One that has sent nothing for so many seconds is taken to hear silence.
const DROPOUT: f64 = 0.3;

pub(super) enum Source {
    /// It starts over at its end. The number is of the hops that have been heard.
    File(Arc<Analysis>, usize),
    Microphone(mpsc::Receiver<Levels>, Gain),
}

pub(super) struct AudioInput {
    source: Source,
    /// With the frames a second that each was made for.
    following: Vec<((Follower, f64), Following)>,
    /// The second of the show up to which a microphone has been heard.
    heard_until: f64,
}

impl AudioInput {
    pub fn new(source: Source) -> Self {
        Self { source, following: Vec::new(), heard_until: 0.0 }
    }

    /// Hears all up to this second of the show, for these followers and no others.
    pub fn listen(&mut self, second: f64, followers: &[(Follower, f64)]) {
        self.following.retain(|(known, _)| followers.contains(known));
        for &(follower, fps) in followers {
            if self.following.iter().all(|(known, _)| *known != (follower, fps)) {
                self.following.push(((follower, fps), follower.start(fps)));
            }
        }
        let mut hear =
            |levels: Levels| self.following.iter_mut().for_each(|(_, following)| _ = following.hear(&levels));
        match &mut self.source {
            Source::File(analysis, heard) => {
                let hops = std::mem::replace(heard, (second / HOP) as usize)..*heard;
                let within = |hop: usize| ((hop as f64 * HOP + 1e-9) % analysis.seconds / HOP) as usize;
                hops.filter_map(|hop| analysis.levels.get(within(hop))).copied().for_each(hear);
            }
            Source::Microphone(levels, gain) => {
                for levels in levels.try_iter() {
                    gain.meet(&levels, 0.5_f64.powf(HOP / RECOVERY) as f32);
                    hear(gain.apply(levels));
                    self.heard_until = second;
                }
                while self.heard_until < second - DROPOUT {
                    hear(Levels::default());
                    self.heard_until += HOP;
                }
            }
        }
    }

    /// The level of each follower as it is now.
    pub fn levels(&self) -> impl Fn((Follower, f64)) -> f64 + Sync {
        let following = &self.following;
        |follower| {
            following.iter().find(|(known, _)| *known == follower).map_or(0.0, |(_, own)| own.level.into())
        }
    }
}
