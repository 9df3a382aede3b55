//! OSC over UDP. It only ever posts commands, none of which names or touches a file, and it sends nothing.

use std::net::{SocketAddr, UdpSocket};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use rosc::{OscMessage, OscPacket, OscType};

use super::LiveError;
use super::command::{Command, CommandError, NAMES};
use super::inbox::Inbox;
use super::pattern::Pattern;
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
        OscPacket::Message(message) => match commands(&message, now) {
            Ok(commands) => commands.into_iter().for_each(|command| inbox.post(command)),
            Err(complaint) => inbox.complain(format_args!("OSC: `{}` {complaint}", excerpt(&message.addr))),
        },
    }
}

fn commands(message: &OscMessage, now: Instant) -> Result<Vec<Command>, CommandError> {
    let values = message.args.iter().filter_map(number).collect::<Result<Vec<f64>, _>>()?;
    let address = message
        .addr
        .strip_prefix('/')
        .filter(|address| address.len() <= LONGEST_ADDRESS)
        .ok_or(CommandError::TooLong)?;
    let (name, path) =
        address.split_once('/').map_or((address, None), |(name, rest)| (name, Some(rest.replace('/', "."))));
    let method = |name: &str| match (name, path.as_deref(), &values[..]) {
        ("param", Some(_), []) => Err(CommandError::NoNumber),
        ("param", Some(path), &[value]) => Ok(vec![hold(path, Some(value))?]),
        ("param", Some(path), &[x, y]) => {
            axes(path).iter().zip([x, y]).map(|(path, value)| hold(path, Some(value))).collect()
        }
        ("param", Some(_), _) => Err(CommandError::TooManyCoordinates),
        (_, _, [_, _, ..]) => Err(CommandError::TooManyValues),
        ("release", Some(_), [0.0]) => Ok(Vec::new()),
        ("release", Some(path), _) => Ok(vec![hold(path, None)?]),
        (_, Some(_), _) => Command::named(address, None, now).map(Vec::from_iter),
        (_, None, _) => Command::named(name, values.first().copied(), now).map(Vec::from_iter),
    };
    if !Pattern::is_in(name) {
        return method(name);
    }
    let pattern: Pattern = name.parse()?;
    let names = if path.is_some() { &["release", "param"][..] } else { &NAMES.map(|(name, _)| name) };
    let (taken, mut refused): (Vec<_>, Vec<_>) =
        names.iter().filter(|name| pattern.matches(name)).map(|name| method(name)).partition(Result::is_ok);
    // A value may suit some of the addresses that match, and not others.
    if taken.is_empty() {
        return refused.pop().unwrap_or(Err(CommandError::NoMatch));
    }
    Ok(taken.into_iter().flatten().flatten().collect())
}

/// `None` for an argument that stands for no value.
fn number(argument: &OscType) -> Option<Result<f64, CommandError>> {
    let value = match *argument {
        OscType::Nil | OscType::Inf => return None,
        OscType::Float(value) => value.into(),
        OscType::Double(value) => value,
        OscType::Int(value) => value.into(),
        OscType::Long(value) => value as f64,
        OscType::Bool(value) => value.into(),
        OscType::String(_) => return Some(Err(CommandError::Text)),
        _ => return Some(Err(CommandError::NoNumber)),
    };
    Some(Limits::ANY.check(value).map_err(CommandError::from))
}

/// With no value, it lets go.
fn hold(path: &str, value: Option<f64>) -> Result<Command, CommandError> {
    Ok(match value {
        _ if Pattern::is_in(path) => Command::Matching(path.parse()?, value),
        Some(value) => Command::Set(path.to_owned(), value),
        None => Command::Release(Some(path.to_owned())),
    })
}

/// The paths that the two numbers of an XY pad go to: the two of a closing `{one,other}`, or else its `x` and `y`.
fn axes(path: &str) -> [String; 2] {
    let choices = path.strip_suffix('}').and_then(|rest| rest.rsplit_once('{'));
    match choices.map(|(stem, list)| (stem, Vec::from_iter(list.split(',')))) {
        Some((stem, names)) if names.len() == 2 => [0, 1].map(|axis| format!("{stem}{}", names[axis])),
        _ => ["x", "y"].map(|axis| format!("{path}.{axis}")),
    }
}
