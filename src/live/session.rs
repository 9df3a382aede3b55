//! A show with all that is plugged into it: files, the breeder, OSC, MIDI, sound, the stream and the recorder.

use std::sync::{Arc, mpsc};
use std::time::Instant;

use super::animator::Animator;
use super::audio_input::{AudioInput, Source};
use super::command::Command;
use super::devices::{self, Microphone, MidiPorts, Speaker};
use super::inbox::Inbox;
use super::midi::Midi;
use super::osc::Listener;
use super::population::{Members, Population};
use super::recording::Recorder;
use super::set::{Scenes, Set};
use super::show::Show;
use super::stream::{Stream, StreamStats};
use super::{LiveError, Music, Options};
use crate::formats::{audio, home};
use crate::scene::{Limits, Size};
use crate::sound::{Gain, Soundtrack};

/// The frames a second that are shown, whatever the project's. A slower window would be slow to answer.
const RATE: Limits = Limits(12.0, 240.0);
/// The matches that are tried for a first flame.
const FIRST_ATTEMPTS: usize = 8;

pub(super) struct Session {
    pub show: Show,
    pub inbox: Inbox,
    /// The frames a second to show.
    pub fps: f64,
    pub stream: Option<Stream>,
    changes: mpsc::Receiver<Option<Scenes>>,
    /// The music of the whole show, or else that of a recording of one scene, which gets it as its own.
    music: Option<Soundtrack>,
    take: Option<Soundtrack>,
    speaker: Option<Speaker>,
    microphone: Option<Microphone>,
    recorder: Option<Recorder>,
    _listener: Option<Listener>,
    _midi: Option<MidiPorts>,
}

impl Session {
    pub fn new(options: &Options, inbox: &Inbox) -> Result<Self, LiveError> {
        let (mut microphone, mut midi_ports, mut music, mut source) = (None, None, None, None);
        match &options.music {
            Some(Music::File(path)) => {
                let soundtrack = music.insert(audio::soundtrack(path).map_err(LiveError::of)?);
                if let Some(warning) = audio::damage_warning(soundtrack) {
                    inbox.warn(warning);
                }
                source = soundtrack.analysis.clone().map(|analysis| Source::File(analysis, 0));
            }
            Some(Music::Microphone(name)) => {
                let (opened, levels) = Microphone::open(name, inbox)?;
                microphone = Some(opened);
                source = Some(Source::Microphone(levels, Gain::default()));
            }
            None => {}
        }
        if let Some(name) = &options.midi {
            let midi = Midi::new(home().map(|home| home.join("midi.json")), options.to_learn.clone(), inbox)?;
            midi_ports = Some(MidiPorts::open(devices::midi_host(), name, midi, inbox)?);
        }

        let mut set = Set::new(options.sources.clone(), source.is_some(), inbox);
        set.recording.clone_from(&options.record);
        let is_set = set.scenes().len() > 1 || options.endless.is_some();
        let records_one_scene = options.record.is_some() && !is_set;
        let take = music.take_if(|_| records_one_scene);
        let mut show = open_show(options, cast(set.scenes(), take.as_ref()), inbox)?;
        // A recording of one scene is of one motion from start to end.
        show.animator = (!records_one_scene).then(|| Animator::new(options.pacing.morph));
        show.audio_input = source.filter(|_| take.is_none()).map(AudioInput::new);
        if let Some(frame) = options.start {
            show.obey(Command::Seek(frame));
        }
        if options.record.is_some() && microphone.is_some() {
            inbox.warn("the microphone is not recorded, nor what it does to the picture");
        }

        let first = show.place().scene.project.clone();
        let (fps, size) = (RATE.clamp(first.fps), options.size.unwrap_or(first.canvas.size));
        let is_heard = !options.mute && microphone.is_none();
        let recorder = |file| Recorder::new(file, &show, is_set, music.clone(), inbox);
        let mut session = Self {
            recorder: options.record.clone().map(recorder).transpose()?,
            _listener: options.osc.map(|address| Listener::new(address, inbox)).transpose()?,
            _midi: midi_ports,
            stream: options.stream.as_ref().map(|target| Stream::open(target, size, fps)).transpose()?,
            show,
            inbox: inbox.clone(),
            fps,
            changes: set.watch(),
            speaker: is_heard.then(Speaker::default),
            microphone,
            music,
            take,
        };
        // The output opens and the file loads while the picture warms up.
        session.cue_speaker(Instant::now(), false);
        Ok(session)
    }

    /// Brings the show to the moment at which the next frame will be seen, at this size.
    pub fn advance(&mut self, seen: Instant, size: Size) {
        let show = &mut self.show;
        self.changes
            .try_iter()
            .flatten()
            .for_each(|scenes| show.replace_scenes(cast(scenes, self.take.as_ref())));
        self.inbox.commands().into_iter().for_each(|command| show.obey(command));
        show.population.iter_mut().for_each(Population::tend);
        show.advance(seen);

        self.cue_speaker(seen, true);
        if let Some(microphone) = &self.microphone {
            microphone.report(&self.inbox);
        }
        if let Some(recorder) = &self.recorder {
            recorder.note(&self.show, size);
        }
    }

    /// `seen` is the moment that the show has been brought to.
    fn cue_speaker(&mut self, seen: Instant, has_begun: bool) {
        let Some(speaker) = &mut self.speaker else { return };
        let (show, place) = (&self.show, self.show.place());
        let project = &place.scene.project;
        let cue = match (&self.music, &project.audio) {
            (Some(music), _) => {
                music.analysis.as_ref().map(|analysis| (music, show.elapsed % analysis.seconds, 1.0))
            }
            (None, Some(own)) => Some((own, own.second(place.frame, project.fps), show.rate())),
            _ => None,
        };
        speaker.cue(cue.map(|(audio, second, speed)| (audio, second, f64::from(has_begun) * speed)), seen);
        for news in speaker.news() {
            match news {
                Ok(line) => self.inbox.say(line),
                Err(loss) => self.inbox.warn(loss),
            }
        }
    }

    /// Gives how the stream did, if there is one.
    pub fn close(self) -> Result<Option<StreamStats>, LiveError> {
        drop(self.speaker);
        let recorded = self.recorder.map(Recorder::finish).transpose();
        let streamed = self.stream.map(|stream| stream.close(&self.inbox)).transpose();
        recorded.and(streamed)
    }
}

fn cast(scenes: Scenes, take: Option<&Soundtrack>) -> Scenes {
    scenes.into_iter().map(|scene| take.map(|music| Arc::new(scene.set_to(music))).unwrap_or(scene)).collect()
}

/// In an endless show, the scenes and the flames that were liked before are the first parents.
fn open_show(options: &Options, scenes: Scenes, inbox: &Inbox) -> Result<Show, LiveError> {
    let (music, mut first, mut population) = (options.music.is_some(), scenes.first().cloned(), None);
    if let Some(seed) = options.endless {
        let (mut members, folder) =
            (Members::new(seed), options.liked.clone().or_else(|| Some(home()?.join("liked"))));
        let liked = Set::new(folder.iter().filter(|folder| folder.is_dir()).cloned().collect(), music, inbox);
        liked.scenes().iter().chain(&scenes).for_each(|scene| members.add(scene, Vec::new(), 1.0));
        first = first
            .or_else(|| (0..FIRST_ATTEMPTS).find_map(|_| members.choose().breed(music).ok()).map(Arc::new));
        population = Some(Population::new(members, folder, music, inbox));
    }
    let first = first.ok_or_else(|| LiveError::of("there is nothing to play"))?;
    inbox.say(format_args!("playing {}", first.name));
    let mut show = Show::new(first, scenes, options.pacing, Instant::now(), inbox);
    show.population = population;
    Ok(show)
}
