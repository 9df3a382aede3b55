//! Keeps an audio stream open on a thread of its own, through unplugged devices and restarted servers.

use std::sync::mpsc::{self, RecvTimeoutError, TryRecvError};
use std::time::Duration;

use super::host::{AudioHost, AudioStream, Outcome};

/// The pause between two attempts to open a device.
const RETRY: Duration = Duration::from_millis(250);

/// A change in whether a stream works.
#[derive(Debug, PartialEq)]
pub(super) enum Status {
    /// With the device's name.
    Open(String),
    /// With the cause.
    Lost(String),
}

/// The stream closes when this is dropped.
pub(super) struct Reconnecting {
    pub changes: mpsc::Receiver<Status>,
    _keeps_open: mpsc::Sender<()>,
}

impl Reconnecting {
    pub fn new(
        mut hosts: &'static [&'static dyn AudioHost],
        open: impl Fn(&dyn AudioHost) -> Outcome<Box<dyn AudioStream>> + Send + 'static,
    ) -> Self {
        let ((report, changes), (keeps_open, owner)) = (mpsc::channel(), mpsc::channel());
        std::thread::spawn(move || {
            let mut is_lost = false;
            loop {
                let mut attempt = || -> Outcome<()> {
                    let mut stream = open_first(&mut hosts, &open)?;
                    stream.serve()?;
                    is_lost = false;
                    let _ = report.send(Status::Open(stream.name()));
                    while owner.try_recv() != Err(TryRecvError::Disconnected) {
                        stream.serve()?;
                    }
                    Ok(())
                };
                if let Err(cause) = attempt()
                    && !std::mem::replace(&mut is_lost, true)
                {
                    let _ = report.send(Status::Lost(cause.to_string()));
                }
                if owner.recv_timeout(RETRY) == Err(RecvTimeoutError::Disconnected) {
                    return;
                }
            }
        });
        Self { changes, _keeps_open: keeps_open }
    }
}

/// The host that works is the only one from then on. Otherwise a restarting server would find its card taken.
fn open_first(
    hosts: &mut &[&dyn AudioHost],
    open: impl Fn(&dyn AudioHost) -> Outcome<Box<dyn AudioStream>>,
) -> Outcome<Box<dyn AudioStream>> {
    let mut causes = Vec::new();
    for host in *hosts {
        match open(*host) {
            Ok(stream) => {
                *hosts = std::slice::from_ref(host);
                return Ok(stream);
            }
            Err(cause) => causes.push(cause.to_string()),
        }
    }
    Err(causes.join("; ").into())
}
