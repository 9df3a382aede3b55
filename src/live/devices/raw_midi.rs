//! Linux's raw MIDI devices, which are read as files.

use std::fs::File;
use std::io::{ErrorKind, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::thread::JoinHandle;

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use rustix::fs::{Mode, OFlags};

use super::host::{MidiHost, MidiInput, Outcome, Port, Receive};
use crate::sort::StableSort;

/// How long a reader waits before it sees whether it is still wanted.
const WAIT: Timespec = Timespec { tv_sec: 0, tv_nsec: 200_000_000 };

pub(super) struct RawMidi {
    /// The folder of the devices, such as `midiC1D0`, and that of their descriptions, such as `card1/midi0`.
    devices: PathBuf,
    cards: PathBuf,
}

pub(super) struct Reader {
    thread: JoinHandle<()>,
    _file: Arc<File>,
}

impl RawMidi {
    pub fn of_system() -> Self {
        Self { devices: "/dev/snd".into(), cards: "/proc/asound".into() }
    }

    /// `None` if it is no MIDI device, or only an output.
    fn port(&self, id: String) -> Option<Port> {
        let (card, device) = id.strip_prefix("midiC")?.split_once('D')?;
        let name = match std::fs::read_to_string(self.cards.join(format!("card{card}/midi{device}"))) {
            Ok(about) if !about.lines().any(|line| line.starts_with("Input")) => return None,
            Ok(about) => format!("{} (hw:{card},{device})", about.lines().next()?.trim()),
            Err(_) => format!("hw:{card},{device}"),
        };
        Some(Port { id, name })
    }
}

impl MidiHost for RawMidi {
    type Input = Reader;

    fn ports(&self) -> Outcome<Vec<Port>> {
        let entries = self.devices.read_dir().into_iter().flatten().flatten();
        let mut ports =
            Vec::from_iter(entries.filter_map(|entry| self.port(entry.file_name().into_string().ok()?)));
        ports.stable_sort_by(|a, b| a.id.cmp(&b.id));
        Ok(ports)
    }

    fn open(&self, port: &Port, receive: Receive) -> Outcome<Reader> {
        // Without NONBLOCK, opening a device that another program has would wait until that lets go.
        let flags = OFlags::RDONLY | OFlags::NONBLOCK | OFlags::CLOEXEC;
        let file = Arc::new(File::from(rustix::fs::open(self.devices.join(&port.id), flags, Mode::empty())?));
        let wanted = Arc::downgrade(&file);
        let thread = std::thread::spawn(move || {
            let (mut parser, mut bytes) = (Parser::default(), [0; 256]);
            while let Some(file) = wanted.upgrade() {
                if !poll(&mut [PollFd::new(&*file, PollFlags::IN)], Some(&WAIT)).is_ok_and(|ready| ready > 0)
                {
                    continue;
                }
                match (&*file).read(&mut bytes) {
                    Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => {}
                    Ok(0) | Err(_) => return,
                    Ok(count) => bytes[..count].iter().for_each(|&byte| parser.push(byte, &*receive)),
                }
            }
        });
        Ok(Reader { thread, _file: file })
    }
}

impl MidiInput for Reader {
    fn has_failed(&self) -> bool {
        self.thread.is_finished()
    }
}

/// Cuts a cable's bytes into whole messages. It knows running status, and leaves out system exclusive ones.
#[derive(Default)]
struct Parser {
    /// The status that is in force, if any, and the data that has come since the last whole message.
    message: Vec<u8>,
}

impl Parser {
    fn push(&mut self, byte: u8, receive: &dyn Fn(&[u8])) {
        match byte {
            // A clock may come in the middle of any other message.
            0xf8.. => return receive(&[byte]),
            0x80.. => self.message = vec![byte],
            _ if self.message.is_empty() => return,
            _ => self.message.push(byte),
        }
        let status = self.message[0];
        let length = match status {
            0xc0..=0xdf | 0xf1 | 0xf3 => 2,
            0x80..=0xef | 0xf2 => 3,
            _ => return self.message.clear(),
        };
        if self.message.len() == length {
            receive(&self.message);
            self.message.truncate(usize::from(status < 0xf0));
        }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;
    use std::io::Write;
    use std::sync::mpsc;
    use std::time::Duration;

    use rand::Rng;
    use rand::seq::IndexedRandom;
    use rustix::fs::{CWD, mkfifoat};

    use super::*;
    use crate::live::devices::midi_ports::Scanner;
    use crate::live::inbox::Inbox;
    use crate::testing::for_seeds;

    #[test]
    fn messages_come_whole_through_running_status_clocks_and_system_exclusive() {
        let kinds: [&[u8]; 6] = [
            &[0xb0, 7, 1],
            &[0xb0, 8, 127],
            &[0x99, 36, 0],
            &[0xc3, 5],
            &[0xf2, 8, 0],
            &[0xf0, 1, 2, 3, 0xf7],
        ];
        for_seeds(50, |random| {
            let sent = Vec::from_iter((0..40).map(|_| *kinds.choose(random).unwrap()));
            let (mut parser, heard, mut status, mut clocks) =
                (Parser::default(), RefCell::new(Vec::new()), 0, 0);
            let receive = |message: &[u8]| heard.borrow_mut().push(message.to_vec());
            parser.push(17, &receive);
            for message in &sent {
                let is_running = std::mem::replace(&mut status, message[0]) == message[0] && status < 0xf0;
                for &byte in &message[usize::from(is_running)..] {
                    if random.random_bool(0.2) {
                        parser.push(0xf8, &receive);
                        clocks += 1;
                    }
                    parser.push(byte, &receive);
                }
            }
            let (ticks, others): (Vec<_>, Vec<_>) = heard.take().into_iter().partition(|own| own == &[0xf8]);
            assert_eq!(ticks.len(), clocks);
            assert_eq!(others, Vec::from_iter(sent.into_iter().filter(|message| message[0] != 0xf0)));
        });
    }

    #[test]
    fn a_port_that_cannot_be_opened_stops_no_other_and_ports_may_come_and_go() {
        let (folder, inbox) = (tempfile::tempdir().unwrap(), Inbox::default());
        let path = |name: &str| folder.path().join(name);
        std::fs::create_dir(path("card2")).unwrap();
        std::fs::write(path("card2/midi0"), "Faders\n\nOutput 0\nInput 0\n").unwrap();
        std::fs::write(path("card2/midi1"), "Synth\n\nOutput 0\n").unwrap();
        let plug_in = |name: &str| {
            let _ = std::fs::remove_file(path(name));
            mkfifoat(CWD, path(name), Mode::RWXU).unwrap();
        };
        // Like a busy device, it is listed and does not open.
        std::os::unix::fs::symlink(path("nothing"), path("midiC1D0")).unwrap();
        ["midiC2D0", "midiC2D1", "pcmC2D0c"].into_iter().for_each(plug_in);

        let (sender, received) = mpsc::channel();
        let host = RawMidi { devices: path(""), cards: path("") };
        let mut scanner = Scanner::new(host, "", Arc::new(move |own| _ = sender.send(own.to_vec())), &inbox);
        let mut scan = || scanner.scan().map(|()| inbox.remarks()).unwrap();
        let is_heard = |name: &str| {
            let mut cable = File::options().write(true).open(path(name)).unwrap();
            cable.write_all(&[0xb0, 7, 100]).unwrap();
            assert_eq!(received.recv_timeout(Duration::from_secs(60)).unwrap(), [0xb0, 7, 100]);
            cable
        };
        let said = scan();
        assert!(said[0].starts_with("warning: cannot listen to MIDI from hw:1,0"), "{said:?}");
        assert_eq!(said[1..], ["listening to MIDI from Faders (hw:2,0)"]);
        let _cable = is_heard("midiC2D0");
        assert!(scan().is_empty());

        plug_in("midiC1D0");
        std::fs::remove_file(path("midiC2D0")).unwrap();
        assert_eq!(
            scan(),
            ["warning: MIDI from Faders (hw:2,0) is lost for now", "listening to MIDI from hw:1,0"]
        );
        let _cable = is_heard("midiC1D0");
        plug_in("midiC2D0");
        assert_eq!(scan(), ["listening to MIDI from Faders (hw:2,0)"]);
        is_heard("midiC2D0");
    }
}
