//! A connection to the sound server.
//!
//! Only the `pulseaudio` crate's messages are used. Its client cannot say when a buffer that it asks for will be heard.

use std::error::Error;
use std::io::{BufRead, BufReader, Cursor, ErrorKind, Read, Write};
use std::os::unix::net::UnixStream;
use std::path::PathBuf;
use std::time::Duration;

use pulseaudio::protocol::{
    self, AuthParams, AuthReply, Command, CommandReply, Prop, Props, ProtocolError, PulseError,
    SetClientNameReply, TagStructReader,
};

use crate::live::devices::host::Outcome;

/// How long it waits for a packet that need not come, and for one that must.
const WAIT: Duration = Duration::from_millis(100);
const TIMEOUT: Duration = Duration::from_secs(5);
/// The channel of packets that are not audio.
const CONTROL: u32 = u32::MAX;
const LONGEST_PACKET: u32 = 16 << 20;
const COOKIE_LENGTH: usize = 256;

pub(super) struct Connection {
    socket: BufReader<UnixStream>,
    version: u16,
    sequence: u32,
}

pub(super) enum Packet {
    Audio(Vec<u8>),
    /// For so many more bytes to play.
    Request(u32),
    /// To the last command.
    Reply(Cursor<Vec<u8>>),
}

impl Connection {
    pub fn open() -> Outcome<Self> {
        let variable = |name: &str| std::env::var(name).ok().filter(|value| !value.is_empty());
        let sockets = socket_paths(variable);
        let socket = sockets.iter().find_map(|path| UnixStream::connect(path).ok()).ok_or_else(|| {
            match sockets.first() {
                Some(path) => format!("no PulseAudio or PipeWire server answers at {}", path.display()),
                None => "PULSE_SERVER names no socket on this machine".to_owned(),
            }
        })?;
        socket.set_write_timeout(Some(TIMEOUT))?;
        let mut own = Self { socket: BufReader::new(socket), version: protocol::MAX_VERSION, sequence: 0 };
        let auth =
            AuthParams { version: own.version, supports_shm: false, supports_memfd: false, cookie: cookie() };
        own.version = own.ask::<AuthReply>(&Command::Auth(auth))?.version.min(own.version);
        let mut props = Props::new();
        props.set(Prop::ApplicationName, c"flamereel");
        own.ask::<SetClientNameReply>(&Command::SetClientName(props))?;
        Ok(own)
    }

    /// Waits for the reply, and passes over all that comes before it.
    pub fn ask<Reply: CommandReply>(&mut self, command: &Command) -> Outcome<Reply> {
        self.send(command)?;
        loop {
            if let Some(Packet::Reply(reply)) = self.read_packet()? {
                return self.parse(reply);
            }
        }
    }

    pub fn send(&mut self, command: &Command) -> Outcome<()> {
        let mut packet = Vec::new();
        self.sequence = self.sequence.wrapping_add(1) % CONTROL;
        protocol::write_command_message(&mut packet, self.sequence, command, self.version)?;
        self.socket.get_mut().write_all(&packet).map_err(lost)
    }

    pub fn send_audio(&mut self, channel: u32, bytes: &[u8]) -> Outcome<()> {
        let mut packet = Vec::new();
        protocol::write_memblock(&mut packet, channel, bytes, 0)?;
        self.socket.get_mut().write_all(&packet).map_err(lost)
    }

    /// `None` if nothing that matters comes soon.
    pub fn receive(&mut self) -> Outcome<Option<Packet>> {
        self.socket.get_ref().set_read_timeout(Some(WAIT))?;
        match self.socket.fill_buf() {
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted) => Ok(None),
            Err(error) => Err(lost(error)),
            Ok(_) => self.read_packet(),
        }
    }

    pub fn parse<Reply: CommandReply>(&self, mut reply: Cursor<Vec<u8>>) -> Outcome<Reply> {
        Ok(TagStructReader::new(&mut reply, self.version).read()?)
    }

    fn read_packet(&mut self) -> Outcome<Option<Packet>> {
        self.socket.get_ref().set_read_timeout(Some(TIMEOUT))?;
        let mut header = [0; protocol::DESCRIPTOR_SIZE];
        self.socket.read_exact(&mut header).map_err(lost)?;
        let header = protocol::read_descriptor(&mut &header[..])?;
        if header.length > LONGEST_PACKET {
            return Err("what answers is no sound server".into());
        }
        let mut bytes = vec![0; header.length as usize];
        self.socket.read_exact(&mut bytes).map_err(lost)?;
        if header.channel != CONTROL {
            return Ok(Some(Packet::Audio(bytes)));
        }
        let mut rest = Cursor::new(bytes);
        match Command::read_tag_prefixed(&mut rest, self.version).map(|(_, command)| command) {
            Ok(Command::Reply) => Ok(Some(Packet::Reply(rest))),
            Ok(Command::Request(request)) => Ok(Some(Packet::Request(request.length))),
            Ok(Command::PlaybackStreamKilled(_) | Command::RecordStreamKilled(_)) => {
                Err("the device has gone".into())
            }
            Ok(Command::Error(PulseError::NoEntity)) => Err("the sound server has no such device".into()),
            Ok(Command::Error(error)) => Err(format!("the sound server refuses: {error:?}").into()),
            Err(error @ ProtocolError::Timeout) => Err(error.into()),
            // Notices that are of no use here, some of which the crate cannot read.
            Ok(_) | Err(_) => Ok(None),
        }
    }
}

fn lost(error: std::io::Error) -> Box<dyn Error> {
    match error.kind() {
        ErrorKind::WouldBlock | ErrorKind::TimedOut => "the sound server does not answer".into(),
        _ => "the sound server has stopped".into(),
    }
}

/// In the order that they are tried. With `PULSE_SERVER`, they are only the local ones that it lists.
fn socket_paths(variable: impl Fn(&str) -> Option<String>) -> Vec<PathBuf> {
    if let Some(servers) = variable("PULSE_SERVER") {
        let addresses = servers.split_whitespace().map(|server| {
            // It may start with the id of a machine, in braces.
            let address = server.strip_prefix('{').and_then(|rest| rest.split_once('}'));
            let address = address.map_or(server, |(_, address)| address);
            PathBuf::from(address.strip_prefix("unix:").unwrap_or(address))
        });
        return addresses.filter(|path| path.is_absolute()).collect();
    }
    let of_user = variable("PULSE_RUNTIME_PATH")
        .map(PathBuf::from)
        .or_else(|| Some(PathBuf::from(variable("XDG_RUNTIME_DIR")?).join("pulse")));
    of_user.into_iter().chain(["/run/pulse".into()]).map(|folder| folder.join("native")).collect()
}

/// PipeWire, and a PulseAudio of the same user, take any of the right length.
fn cookie() -> Vec<u8> {
    let usual = || Some(directories::BaseDirs::new()?.config_dir().join("pulse/cookie"));
    let file = std::env::var_os("PULSE_COOKIE").map(PathBuf::from).or_else(usual);
    let mut cookie = file.and_then(|file| std::fs::read(file).ok()).unwrap_or_default();
    cookie.resize(COOKIE_LENGTH, 0);
    cookie
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_server_that_is_named_is_the_only_one() {
        let paths = |server: Option<&str>| {
            socket_paths(|name| match name {
                "PULSE_SERVER" => server.map(str::to_owned),
                "XDG_RUNTIME_DIR" => Some("/user".to_owned()),
                _ => None,
            })
        };
        assert_eq!(paths(None), ["/user/pulse/native", "/run/pulse/native"].map(PathBuf::from));
        assert_eq!(paths(Some("{1f}unix:/a tcp:far /b")), ["/a", "/b"].map(PathBuf::from));
        assert!(paths(Some("tcp:far")).is_empty());
    }
}
