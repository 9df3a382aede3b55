//! Drops a file on the window as a file manager does, by the XDND protocol.

use x11rb::connection::Connection;
use x11rb::protocol::Event;
use x11rb::protocol::xproto::{
    ClientMessageEvent, ConnectionExt, CreateWindowAux, EventMask, PropMode, SELECTION_NOTIFY_EVENT,
    SelectionNotifyEvent, WindowClass,
};
use x11rb::wrapper::ConnectionExt as _;

use crate::driver::Studio;

const VERSION: u32 = 5;

impl Studio {
    pub fn drop_file(&self, name: &str, point: [f64; 2]) {
        self.move_to(point);
        let target: u32 = self.run("xdotool", &["search", "--name", "flamereel$"]).trim().parse().unwrap();
        let (server, screen) = x11rb::connect(Some(self.display())).unwrap();
        let atom = |name: &str| server.intern_atom(false, name.as_bytes()).unwrap().reply().unwrap().atom;
        let (root, source, list) =
            (server.setup().roots[screen].root, server.generate_id().unwrap(), atom("text/uri-list"));
        server
            .create_window(
                0,
                source,
                root,
                0,
                0,
                1,
                1,
                0,
                WindowClass::INPUT_ONLY,
                0,
                &CreateWindowAux::new(),
            )
            .unwrap();
        server.set_selection_owner(source, atom("XdndSelection"), x11rb::CURRENT_TIME).unwrap();
        let send = |message: &str, [a, b, c, d]: [u32; 4]| {
            let event = ClientMessageEvent::new(32, target, atom(message), [source, a, b, c, d]);
            server.send_event(false, target, EventMask::NO_EVENT, event).unwrap();
            server.flush().unwrap();
        };
        send("XdndEnter", [VERSION << 24, list, 0, 0]);
        send("XdndPosition", [0, (point[0] as u32) << 16 | point[1] as u32, 0, atom("XdndActionCopy")]);
        loop {
            match server.wait_for_event().unwrap() {
                Event::SelectionRequest(request) => {
                    let uri = format!("file://{}\r\n", self.path(name).display());
                    server
                        .change_property8(PropMode::REPLACE, target, request.property, list, uri.as_bytes())
                        .unwrap();
                    let answer = SelectionNotifyEvent {
                        response_type: SELECTION_NOTIFY_EVENT,
                        sequence: 0,
                        time: request.time,
                        requestor: target,
                        selection: request.selection,
                        target: list,
                        property: request.property,
                    };
                    server.send_event(false, target, EventMask::NO_EVENT, answer).unwrap();
                    send("XdndDrop", [0; 4]);
                }
                Event::ClientMessage(message) if message.type_ == atom("XdndFinished") => return,
                _ => {}
            }
        }
    }
}
