//! The system's MIDI ports, through midir.

use midir::{Ignore, MidiInputConnection};

use super::host::{MidiHost, MidiInput, Outcome, Port, Receive};

const CLIENT: &str = "flamereel";

pub(super) struct Midir;

impl MidiHost for Midir {
    type Input = MidiInputConnection<()>;

    fn ports(&self) -> Outcome<Vec<Port>> {
        let client = midir::MidiInput::new(CLIENT)?;
        let ports = client.ports().into_iter();
        Ok(ports
            .filter_map(|port| Some(Port { id: port.id(), name: client.port_name(&port).ok()? }))
            .collect())
    }

    fn open(&self, port: &Port, receive: Receive) -> Outcome<Self::Input> {
        let mut client = midir::MidiInput::new(CLIENT)?;
        client.ignore(Ignore::SysexAndActiveSense);
        let port = client.find_port_by_id(&port.id).ok_or("it has gone")?;
        let connection = client.connect(&port, CLIENT, move |_, bytes, ()| receive(bytes), ());
        Ok(connection.map_err(|error| error.to_string())?)
    }
}

impl MidiInput for MidiInputConnection<()> {
    /// midir tells of no failure. A port that is unplugged leaves the list.
    fn has_failed(&self) -> bool {
        false
    }
}
