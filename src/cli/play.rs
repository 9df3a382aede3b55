//! `flamereel play`

use std::net::{Ipv4Addr, SocketAddr};
use std::path::PathBuf;

use clap::builder::{PathBufValueParser, TypedValueParser};

use super::breed::Seed;
use super::device::Device;
use super::encoding::check_pipe;
use super::{ArgumentError, Failure, number, print, progress, say};
use crate::formats::Destination;
use crate::live::{self, MidiTarget, Music, Options, Pacing, StreamTarget};
use crate::output::TimeSpan;
use crate::scene::{Limits, Size};
use crate::timeline::Timeline;

const KEYS: &str = "Keys:
  Space  freeze              Right, Left  next and previous scene     F       full screen
  B      blackout            1 to 9       that scene                  M       next monitor
  T      tap the tempo       Up, Down     vote, with --endless        Home    start over
  + -    faster, slower      R            release all parameters      Esc, Q  quit
  0      normal speed";

/// Play live in a window or full screen, or send the frames to another program
#[derive(clap::Args)]
#[command(after_help = KEYS, mut_arg("seed", |seed| seed.requires("endless")))]
pub(super) struct Args {
    /// Projects, flames, batches and folders of them, played as a set
    #[arg(value_name = "FILE", required_unless_present = "endless")]
    sources: Vec<PathBuf>,
    /// Fill a monitor
    #[arg(long)]
    fullscreen: bool,
    /// The monitor to use, by its number or a part of its name. `flamereel devices` lists them
    #[arg(long, value_name = "NAME")]
    monitor: Option<String>,
    /// The size of the window, and of the frames that are sent
    #[arg(long, value_name = "WxH", value_parser = super::export::size)]
    size: Option<Size>,
    /// Start at this frame of the first scene
    #[arg(long, value_name = "FRAME", value_parser = super::time)]
    start: Option<f64>,
    /// Quit after this many seconds, or after a time such as 10m or 1h30m
    #[arg(long, value_name = "DURATION", value_parser = seconds)]
    seconds: Option<f64>,
    /// At the end, print the frame rate and frame times as one JSON object. With `-o -` it goes to standard error
    #[arg(long)]
    stats: bool,
    #[command(flatten)]
    device: Device,

    /// Play each scene for at least this many frames. A longer scene plays to its end
    #[arg(long, value_name = "FRAMES", default_value_t = 360, help_heading = "Sets")]
    hold: u32,
    /// How many frames each scene takes to morph into the next. 0 is a cut
    #[arg(long, value_name = "FRAMES", default_value_t = Timeline::USUAL_LENGTH, value_parser = clap::value_parser!(u32).range(..=100_000), help_heading = "Sets")]
    morph: u32,
    /// Change the scene only on a key, OSC or MIDI
    #[arg(long, conflicts_with = "hold", help_heading = "Sets")]
    manual: bool,
    /// Keep breeding new flames, from the files given and the flames that you have liked
    #[arg(long, help_heading = "Sets")]
    endless: bool,
    /// The folder for flames that you like with the Up key [default: liked, in your flamereel folder]
    #[arg(long, value_name = "DIR", requires = "endless", help_heading = "Sets")]
    liked: Option<PathBuf>,
    #[command(flatten, next_help_heading = "Sets")]
    seed: Seed,

    /// Music for the whole set: WAV, FLAC, MP3 or Ogg
    #[arg(long, value_name = "FILE", help_heading = "Sound and control")]
    audio: Option<PathBuf>,
    /// React to the default microphone, or to one with this in its name
    #[arg(long, value_name = "NAME", num_args = 0..=1, require_equals = true, default_missing_value = "", conflicts_with = "audio", help_heading = "Sound and control")]
    microphone: Option<String>,
    /// React to the sound, but do not play it
    #[arg(long, help_heading = "Sound and control")]
    mute: bool,
    /// Listen for OSC on this UDP port of 127.0.0.1, or on ADDRESS:PORT. `info --params` lists what it can move
    #[arg(long, value_name = "PORT", value_parser = address, help_heading = "Sound and control")]
    osc: Option<SocketAddr>,
    /// Listen to every MIDI port, or to those with this in their name
    #[arg(long, value_name = "NAME", num_args = 0..=1, require_equals = true, default_missing_value = "", help_heading = "Sound and control")]
    midi: Option<String>,
    /// Bind the next MIDI control that is moved to a parameter or a command, as TARGET or TARGET=LOW..HIGH
    #[arg(long, value_name = "TARGET", help_heading = "Sound and control")]
    learn: Vec<MidiTarget>,

    /// Record the show as a new project, x.yaml. Your moves become tracks, and the scenes of a set become clips.
    /// Music from --audio is included
    #[arg(long, value_name = "OUT", value_parser = new_project, help_heading = "Output")]
    record: Option<PathBuf>,
    /// Send the frames as Y4M to a named pipe, or with - to standard output
    #[arg(short, long, value_name = "PIPE", value_parser = PathBufValueParser::new().try_map(StreamTarget::pipe), help_heading = "Output")]
    output: Option<StreamTarget>,
    /// Send the frames to ffmpeg, with these arguments after its input, such as "-f v4l2 /dev/video10"
    #[arg(long, value_name = "ARGUMENTS", value_parser = ffmpeg_arguments, allow_hyphen_values = true, conflicts_with = "output", help_heading = "Output")]
    ffmpeg: Option<StreamTarget>,
    /// Open no window. Ctrl+C ends the show
    #[arg(long, conflicts_with_all = ["fullscreen", "monitor"], help_heading = "Output")]
    no_window: bool,
}

/// They are split as a shell would split them, but no shell sees them.
fn ffmpeg_arguments(text: &str) -> Result<StreamTarget, &'static str> {
    let words = shlex::split(text).ok_or("a quotation mark is not closed")?;
    if words.is_empty() { Err("ffmpeg needs at least its output") } else { Ok(StreamTarget::Ffmpeg(words)) }
}

fn seconds(text: &str) -> Result<f64, ArgumentError> {
    match (text.parse::<f64>(), text.parse::<TimeSpan>()) {
        (Ok(_), _) => number("time", text, Limits::NOT_NEGATIVE),
        (_, Ok(span)) => Ok(span.0.as_secs_f64()),
        _ => Err(ArgumentError::Expected("a number of seconds, or a time such as 90s, 10m or 1h30m")),
    }
}

fn address(text: &str) -> Result<SocketAddr, &'static str> {
    let local = text.parse().map(|port: u16| (Ipv4Addr::LOCALHOST, port).into());
    local
        .or_else(|_| text.parse())
        .map_err(|_| "expected a port such as 9000, or an address and port such as 0.0.0.0:9000")
}

fn new_project(text: &str) -> Result<PathBuf, &'static str> {
    match Destination::new(text.into()) {
        Ok(Destination::Project(path)) if path.exists() => {
            Err("it is there already, and a recording never replaces a file")
        }
        Ok(Destination::Project(path)) => Ok(path),
        _ => Err("the name must end in .yaml"),
    }
}

impl Args {
    pub fn run(self) -> Result<(), Failure> {
        let stream = self.output.or(self.ffmpeg);
        let takes_stdout = stream == Some(StreamTarget::StandardOutput);
        check_pipe(takes_stdout)?;
        if self.no_window && stream.is_none() && self.record.is_none() {
            return Err(Failure::Usage("--no-window needs -o, --ffmpeg or --record".to_owned()));
        }
        self.device.choose_card_for_window()?;
        let options = Options {
            sources: self.sources,
            pacing: Pacing { hold: (!self.manual).then_some(self.hold), morph: self.morph },
            start: self.start,
            endless: self.endless.then(|| self.seed.get()),
            liked: self.liked,
            record: self.record,
            stream,
            music: self.audio.map(Music::File).or(self.microphone.map(Music::Microphone)),
            mute: self.mute,
            osc: self.osc,
            midi: self.midi.or((!self.learn.is_empty()).then(String::new)),
            to_learn: self.learn,
            backend: self.device.backend,
            threads: self.device.threads,
            size: self.size,
            has_window: !self.no_window,
            fullscreen: self.fullscreen,
            monitor: self.monitor,
            seconds: self.seconds,
            keeps_stats: self.stats,
        };
        let stats = live::run(&options, &say, &progress::catch_interrupt())?;
        match self.stats.then(|| serde_json::to_string(&stats)).transpose()? {
            Some(line) if takes_stdout => say(&line),
            Some(line) => print(&line)?,
            None => {}
        }
        Ok(())
    }
}
