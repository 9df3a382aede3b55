//! A show with all that is plugged into it: files, the breeder, OSC, MIDI, sound and the recorder.

use std::path::PathBuf;
use std::sync::{Arc, mpsc};
use std::thread::JoinHandle;
use std::time::Instant;

use super::animator::Animator;
use super::audio_input::{AudioInput, Source};
use super::command::Command;
use super::devices::{self, Microphone, MidiPorts, Speaker};
use super::inbox::Inbox;
use super::midi::Midi;
use super::osc::Listener;
use super::population::{Members, Population};
use super::recording::Recording;
use super::set::{Scenes, Set};
use super::show::Show;
use super::{LiveError, Music, Options};
use crate::formats::{Destination, WriteError, audio, home, make_way};
use crate::sound::{Gain, Soundtrack};

/// A recording is saved this often, in seconds, so that a crash loses little.
const SAVING: f64 = 5.0;
/// The matches that are tried for a first flame.
const FIRST_ATTEMPTS: usize = 8;

pub(super) struct Session {
    pub show: Show,
    pub inbox: Inbox,
    changes: mpsc::Receiver<Option<Scenes>>,
    /// The music of the whole show, or else that of a recording, which each scene gets as its own.
    music: Option<Soundtrack>,
    take: Option<Soundtrack>,
    speaker: Option<Speaker>,
    microphone: Option<Microphone>,
    recorder: Option<Recorder>,
    _listener: Option<Listener>,
    _midi: Option<MidiPorts>,
}

struct Recorder {
    file: PathBuf,
    recording: Recording,
    /// The second of the show since which there has been something to save.
    unsaved: Option<f64>,
    saving: Option<JoinHandle<()>>,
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

        let set = Set::new(options.sources.clone(), source.is_some(), inbox);
        let is_heard = !options.mute && !matches!(options.music, Some(Music::Microphone(_)));
        let take = music.take_if(|_| options.record.is_some());
        let mut show = open_show(options, cast(set.scenes(), take.as_ref()), inbox)?;
        show.audio_input = source.filter(|_| take.is_none()).map(AudioInput::new);
        if let Some(frame) = options.start {
            show.obey(Command::Seek(frame));
        }
        options.record.as_deref().map(make_way).transpose().map_err(LiveError::of)?;
        let recorder = |file| Recorder { file, recording: Recording::default(), unsaved: None, saving: None };
        let mut session = Self {
            show,
            inbox: inbox.clone(),
            changes: set.watch(),
            speaker: is_heard.then(Speaker::default),
            microphone,
            music,
            take,
            recorder: options.record.clone().map(recorder),
            _listener: options.osc.map(|address| Listener::new(address, inbox)).transpose()?,
            _midi: midi_ports,
        };
        // The output opens and the file loads while the picture warms up.
        session.cue_speaker(Instant::now(), false);
        Ok(session)
    }

    /// Brings the show to the moment at which the next frame will be seen.
    pub fn advance(&mut self, seen: Instant) {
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

        let (show, place) = (&self.show, self.show.place());
        let Some(recorder) = &mut self.recorder else { return };
        if recorder.recording.note(place, show.overrides()) {
            recorder.unsaved.get_or_insert(show.elapsed);
        }
        if recorder.saving.as_ref().is_none_or(JoinHandle::is_finished)
            && recorder.unsaved.take_if(|since| show.elapsed > *since + SAVING).is_some()
        {
            let (save, inbox) = (recorder.saver(show), self.inbox.clone());
            recorder.saving =
                Some(std::thread::spawn(move || save().unwrap_or_else(|error| inbox.warn(error))));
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

    pub fn close(self) -> Result<(), LiveError> {
        let Some(mut recorder) = self.recorder else { return Ok(()) };
        let _ = recorder.saving.take().map(JoinHandle::join);
        recorder.saver(&self.show)().map_err(LiveError::of)?;
        let place = self.show.place();
        let ([first, end], played) = (place.scene.span(), self.show.elapsed * place.scene.project.fps);
        let extent = match played > end - first {
            true => "; the scene came round, and later moves lie over earlier ones".to_owned(),
            false => format!(", up to frame {}", place.frame.floor()),
        };
        self.inbox.say(format_args!("recorded to {}{extent}", recorder.file.display()));
        Ok(())
    }
}

impl Recorder {
    fn saver(&self, show: &Show) -> impl FnOnce() -> Result<(), WriteError> + use<> {
        let (recording, scene, file) =
            (self.recording.clone(), show.place().scene.clone(), self.file.clone());
        move || Destination::Project(file).write(&recording.applied_to(&scene.project))
    }
}

fn cast(scenes: Scenes, take: Option<&Soundtrack>) -> Scenes {
    scenes.into_iter().map(|scene| take.map(|music| Arc::new(scene.set_to(music))).unwrap_or(scene)).collect()
}

/// In an endless show, the scenes and the flames that were liked before are the first parents.
fn open_show(options: &Options, scenes: Scenes, inbox: &Inbox) -> Result<Show, LiveError> {
    if options.record.is_some() && scenes.len() > 1 {
        return Err(LiveError(format!(
            "moves are recorded into one project, and this is a set of {}; `flamereel animate` makes one of them",
            scenes.len()
        )));
    }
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
    // A recording is of one motion from start to end.
    show.animator = options.record.is_none().then(|| Animator::new(options.pacing.morph));
    Ok(show)
}
