//! What each of a performer's commands does to a show.

use super::{SceneRequest, Show};
use crate::formats::{excerpt, suggest};
use crate::live::command::{Command, SPEED};
use crate::live::overrides::MOST_HELD;
use crate::live::passage::Passage;
use crate::live::pattern::Pattern;
use crate::live::scene::Scene;
use crate::scene::{Limits, Param};

impl Show {
    pub fn obey(&mut self, command: Command) {
        let scene = self.place.scene.clone();
        match command {
            Command::Set(path, value) => self.hold(&path, |_| value),
            Command::Turn(path, share) => self.hold(&path, |param| {
                let (Limits(low, high), scale) = (param.description().usual, param.nature().1);
                scale.restore((1.0 - share) * scale.straighten(low) + share * scale.straighten(high))
            }),
            Command::Release(None) => self.overrides.release(None),
            Command::Release(Some(path)) => match scene.project.find(&path) {
                Some(param) => self.overrides.release(Some(&param)),
                None => self.overrides.release_paths(|held| {
                    held.strip_prefix(&path).is_some_and(|rest| ["", ".x", ".y"].contains(&rest))
                }),
            },
            Command::Matching(pattern, None) => self.overrides.release_paths(|held| pattern.matches(held)),
            Command::Matching(pattern, Some(value)) => self.hold_matching(&pattern, value),
            Command::Freeze(on) => self.frozen = on.unwrap_or(!self.frozen),
            Command::Blackout(on) => self.blackout = on.unwrap_or(!self.blackout),
            Command::Seek(frame) => {
                (self.place.frame, self.passage, self.slip, self.cut) =
                    (scene.wrapped(frame), None, 0.0, true)
            }
            Command::SeekBeat(beat) => self.obey(Command::Seek(scene.beats().time_of(beat))),
            Command::Speed(speed) => self.speed = speed,
            Command::Faster(factor) => {
                self.speed = SPEED.clamp(self.speed * factor);
                self.inbox.say(format_args!("speed {:.2}", self.speed));
            }
            Command::Tempo(tempo) => self.tempo = Some(tempo),
            Command::AsWritten => (self.speed, self.tempo) = (1.0, None),
            Command::Tap(moment) => {
                if let Some(tempo) = self.taps.tap(moment) {
                    self.inbox.say(format_args!("tempo {tempo:.1}"));
                    [Command::Tempo(tempo), Command::Beat(moment)]
                        .into_iter()
                        .for_each(|command| self.obey(command));
                }
            }
            Command::Beat(moment) => {
                let lead = (moment - self.now).as_secs_f64() - (self.now - moment).as_secs_f64();
                let (then, beats) =
                    (self.place.frame + lead * self.rate() * scene.project.fps, scene.beats());
                self.slip =
                    if self.speed == 1.0 { beats.time_of(beats.beat_at(then).round()) - then } else { 0.0 };
            }
            Command::Next => self.request = Some(self.request_ahead(1)),
            Command::Previous if self.scenes.is_empty() => {
                self.inbox.complain("there is no set to go back to")
            }
            Command::Previous => self.request = Some(self.request_ahead(self.scenes.len() - 1)),
            // A knob asks for the same scene again and again, which must not hurry the morph to it.
            Command::Scene(index) if self.scenes.get(index).is_some_and(|own| own.origin == scene.origin) => {
                self.index = index;
                self.request = None;
            }
            Command::Scene(index) if index < self.scenes.len() => {
                self.request = Some(SceneRequest::Scene(index))
            }
            Command::Scene(index) => self.inbox.complain(format_args!(
                "there is no scene {}: the set has {}",
                index + 1,
                self.scenes.len()
            )),
            Command::Vote(up) => match &mut self.population {
                Some(population) => {
                    population.vote(&scene, up);
                    self.request = self.request.or((!up).then_some(SceneRequest::Next));
                }
                None => self.inbox.say("votes count only with --endless"),
            },
        }
    }

    /// So many scenes on from the last that was asked for.
    pub(super) fn request_ahead(&self, steps: usize) -> SceneRequest {
        match (self.request, steps) {
            (_, 1) if self.population.is_some() || self.scenes.is_empty() => SceneRequest::Next,
            (Some(SceneRequest::Scene(index)), _) => SceneRequest::Scene((index + steps) % self.scenes.len()),
            _ => SceneRequest::Scene((self.index + steps) % self.scenes.len()),
        }
    }

    fn hold(&mut self, path: &str, value: impl FnOnce(&Param) -> f64) {
        let scenes = self.passage.as_ref().map_or([&*self.place.scene; 2], Passage::scenes);
        let outcome = match scenes.iter().find_map(|scene| scene.project.find(path)) {
            Some(param) => {
                let value = value(&param);
                self.overrides.set(param, value).map_err(|error| error.to_string())
            }
            // Looking for a near name is slow, so it is done for the first of a burst only.
            None if !self.inbox.is_quiet() => Ok(()),
            None => {
                let all = scenes[0].project.paths_like(path).into_iter();
                Err(format!("the scene has no parameter `{}`{}", excerpt(path), suggest(path, all.take(400))))
            }
        };
        outcome.unwrap_or_else(|complaint| self.inbox.complain(complaint));
    }

    fn hold_matching(&mut self, pattern: &Pattern, value: f64) {
        let outgoing = self.passage.as_ref().map(|passage| passage.scenes()[0]);
        let all = outgoing.into_iter().chain([&*self.place.scene]).flat_map(Scene::paths);
        let paths = Vec::from_iter(all.filter(|path| pattern.matches(path)).take(2 * MOST_HELD).cloned());
        if paths.is_empty() {
            let pattern = pattern.to_string();
            self.inbox.complain(format_args!("no parameter of the scene matches `{}`", excerpt(&pattern)));
        }
        paths.iter().for_each(|path| self.hold(path, |_| value));
    }
}
