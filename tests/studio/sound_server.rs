//! A real PulseAudio server in a test's folder, whose only device is a null sink.

use std::io::Read;
use std::os::unix::net::UnixStream;
use std::process::Stdio;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use crate::driver::{Process, Studio, eventually};

const RATE: f64 = 48_000.0;

/// It stops when it is dropped.
pub struct SoundServer {
    _recorder: Process,
    _server: Process,
    heard: Arc<Mutex<Heard>>,
}

/// What `parec` has had from the sink's monitor.
#[derive(Default)]
struct Heard {
    samples: Vec<i16>,
    /// For each block, when it came and the samples that there were then.
    arrivals: Vec<(Instant, usize)>,
}

impl SoundServer {
    pub fn start(studio: &Studio) -> Self {
        let (folder, socket) = (studio.path("pulse"), studio.path("pulse.socket"));
        let mut server = studio.command("pulseaudio");
        for name in ["HOME", "XDG_RUNTIME_DIR", "XDG_CONFIG_HOME", "PULSE_RUNTIME_PATH", "PULSE_STATE_PATH"] {
            server.env(name, &folder);
        }
        for name in ["DBUS_SESSION_BUS_ADDRESS", "DBUS_SYSTEM_BUS_ADDRESS"] {
            server.env(name, format!("unix:path={}", studio.path("no-bus").display()));
        }
        let protocol = format!(
            "module-native-protocol-unix socket={} auth-cookie={}",
            socket.display(),
            studio.path("pulse.cookie").display()
        );
        server
            .args("-n --daemonize=no --exit-idle-time=-1 --use-pid-file=no --disable-shm".split(' '))
            .args(["--realtime=no", "--high-priority=no", "--log-level=error"])
            .args(["-L", "module-null-sink sink_name=stage rate=48000 norewinds=1", "-L", &protocol]);
        let server = Process(server.stderr(Stdio::null()).spawn().unwrap());
        eventually("the sound server", || UnixStream::connect(&socket));

        let mut recorder = studio.command("parec");
        recorder.args(
            "-d stage.monitor --raw --format=s16le --rate=48000 --channels=1 --latency-msec=10".split(' '),
        );
        let mut recorder = Process(recorder.stdout(Stdio::piped()).spawn().unwrap());
        let (mut pipe, heard) = (recorder.0.stdout.take().unwrap(), Arc::new(Mutex::new(Heard::default())));
        let shared = heard.clone();
        std::thread::spawn(move || {
            let mut block = [0; 96];
            while pipe.read_exact(&mut block).is_ok() {
                let Heard { samples, arrivals } = &mut *shared.lock().unwrap();
                samples.extend(block.as_chunks().0.iter().map(|&bytes| i16::from_le_bytes(bytes)));
                arrivals.push((Instant::now(), samples.len()));
            }
        });
        Self { _recorder: recorder, _server: server, heard }
    }

    /// When each sound after a silence came out.
    pub fn clicks(&self) -> Vec<Instant> {
        let Heard { samples, arrivals } = &*self.heard.lock().unwrap();
        let loud = Vec::from_iter((0..samples.len()).filter(|&at| samples[at].unsigned_abs() > 4000));
        let starts = loud.iter().zip([&0].into_iter().chain(&loud)).filter(|(at, last)| *at - *last > 4800);
        // A block can only be late, so the earliest of those that follow tells the time best.
        let time = |(&at, _): (&usize, _)| {
            let later = arrivals.iter().filter(|(_, count)| (at..at + 9600).contains(count));
            later.map(|&(time, count)| time - Duration::from_secs_f64((count - at) as f64 / RATE)).min()
        };
        starts.filter_map(time).collect()
    }
}
