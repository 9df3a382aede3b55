//! OSC over UDP. It only ever posts commands, none of which names or touches a file, and it sends nothing.

use std::net::{SocketAddr, UdpSocket};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use rosc::{OscMessage, OscPacket, OscType};

use super::LiveError;
use super::command::{Command, CommandError};
use super::inbox::Inbox;
use crate::formats::excerpt;
use crate::scene::Limits;

/// The decoder calls itself for each bundle or array within another, so a packet may have only so many.
const MOST_NESTED: [(&[u8], usize); 2] = [(b"#bundle", 32), (b"[", 1024)];
const LONGEST_ADDRESS: usize = 256;

/// It stops listening when it is dropped.
pub(super) struct Listener {
    _socket: Arc<UdpSocket>,
}

impl Listener {
    pub fn new(address: SocketAddr, inbox: &Inbox) -> Result<Self, LiveError> {
        let open = || {
            let socket = UdpSocket::bind(address)?;
            socket.set_read_timeout(Some(Duration::from_millis(200)))?;
            inbox.say(format_args!("listening for OSC on {}", socket.local_addr()?));
            std::io::Result::Ok(Arc::new(socket))
        };
        let socket =
            open().map_err(|error| LiveError(format!("cannot listen for OSC on {address}: {error}")))?;
        let (weak, inbox) = (Arc::downgrade(&socket), inbox.clone());
        std::thread::spawn(move || listen(&weak, &inbox));
        Ok(Self { _socket: socket })
    }
}

fn listen(socket: &Weak<UdpSocket>, inbox: &Inbox) {
    let mut bytes = vec![0; 1 << 16];
    while let Some(socket) = socket.upgrade() {
        if let Ok(count) = socket.recv(&mut bytes) {
            receive(&bytes[..count], Instant::now(), inbox);
        }
    }
}

pub(super) fn receive(bytes: &[u8], now: Instant, inbox: &Inbox) {
    let is_deep =
        |(mark, most): &(&[u8], usize)| bytes.windows(mark.len()).filter(|part| part == mark).count() > *most;
    let packet = (!MOST_NESTED.iter().any(is_deep)).then(|| rosc::decoder::decode_udp(bytes).ok()).flatten();
    match packet {
        Some((_, packet)) => unpack(packet, now, inbox),
        None => inbox.complain("OSC: a packet is malformed, and is ignored"),
    }
}

/// A bundle's time tag is ignored.
fn unpack(packet: OscPacket, now: Instant, inbox: &Inbox) {
    match packet {
        OscPacket::Bundle(bundle) => bundle.content.into_iter().for_each(|packet| unpack(packet, now, inbox)),
        OscPacket::Message(message) => match command(&message, now) {
            Ok(command) => {
                if let Some(command) = command {
                    inbox.post(command);
                }
            }
            Err(complaint) => inbox.complain(format_args!("OSC: `{}` {complaint}", excerpt(&message.addr))),
        },
    }
}

fn command(message: &OscMessage, now: Instant) -> Result<Option<Command>, CommandError> {
    let value = match message.args[..] {
        [] | [OscType::Nil | OscType::Inf] => None,
        [OscType::Float(value)] => Some(value.into()),
        [OscType::Double(value)] => Some(value),
        [OscType::Int(value)] => Some(value.into()),
        [OscType::Long(value)] => Some(value as f64),
        [OscType::Bool(value)] => Some(value.into()),
        [OscType::String(_)] => return Err(CommandError::Text),
        _ => return Err(CommandError::TooManyValues),
    };
    let value = value.map(|value| Limits::ANY.check(value)).transpose()?;
    let address = message
        .addr
        .strip_prefix('/')
        .filter(|address| address.len() <= LONGEST_ADDRESS)
        .ok_or(CommandError::TooLong)?;
    let path = |rest: &str| rest.replace('/', ".");
    match address.split_once('/') {
        Some(("param", rest)) => Ok(Some(Command::Set(path(rest), value.ok_or(CommandError::NoNumber)?))),
        Some(("release", rest)) => Ok((value != Some(0.0)).then(|| Command::Release(Some(path(rest))))),
        _ => Command::named(address, value, now),
    }
}
