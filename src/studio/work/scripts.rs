//! Runs the console's scripts, one at a time, and keeps what they have said.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::task::{Link, Task, Waker};
use crate::render::Stopped;
use crate::script::{self, Host, Memory, Ran, Request, ScriptState};
use crate::timeline::Project;

const MOST_LINES: usize = 2000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineKind {
    Typed,
    Printed,
    Warning,
    Error,
}

enum Report {
    Request(Request),
    Done(Box<(Memory, Ran)>),
}

/// With the requests that the window has yet to take.
struct Reporter(Link<Report>, Arc<AtomicUsize>);

impl Host for Reporter {
    fn request(&self, request: Request) {
        // A script that prints without end must not fill the memory.
        while self.1.load(Ordering::Relaxed) > MOST_LINES && self.go_on().is_ok() {
            std::thread::sleep(std::time::Duration::from_millis(5));
        }
        self.1.fetch_add(1, Ordering::Relaxed);
        self.0.send(Report::Request(request));
    }

    fn go_on(&self) -> Result<(), Stopped> {
        self.0.go_on()
    }
}

struct Running {
    task: Task<Report>,
    name: String,
    /// The project that it started from.
    base: Arc<Project>,
    backlog: Arc<AtomicUsize>,
}

/// What a script has left, and the project that it started from.
pub(crate) type Outcome = (ScriptState, Arc<Project>);

pub(crate) struct Scripts {
    pub lines: VecDeque<(LineKind, String)>,
    /// How many lines there have ever been.
    pub said: u64,
    /// Those in the user's folder.
    pub files: Vec<PathBuf>,
    pub memory: Memory,
    running: Option<Running>,
}

impl Scripts {
    pub fn new() -> Self {
        Self {
            lines: VecDeque::new(),
            said: 0,
            files: script::library(),
            memory: Memory::default(),
            running: None,
        }
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    /// `name` is that of its file, or empty for a line of the console.
    pub fn start(
        &mut self,
        name: String,
        source: String,
        state: ScriptState,
        base: Arc<Project>,
        wake: &Waker,
    ) {
        let (mut memory, backlog) = (self.memory.clone(), Arc::new(AtomicUsize::new(0)));
        let shared = backlog.clone();
        let task = Task::spawn(wake, move |link| {
            let outcome = script::run(&source, state, &mut memory, Arc::new(Reporter(link.clone(), shared)));
            link.send(Report::Done(Box::new((memory, outcome))));
        });
        self.running = Some(Running { task, name, base, backlog });
    }

    pub fn stop(&self) {
        if let Some(running) = &self.running {
            running.task.stop();
        }
    }

    pub fn say(&mut self, kind: LineKind, text: &str) {
        for line in text.split('\n') {
            self.lines.push_back((kind, line.chars().take(2000).collect()));
            self.lines.drain(..self.lines.len().saturating_sub(MOST_LINES));
            self.said += 1;
        }
    }

    pub fn receive(&mut self) -> Option<Outcome> {
        let running = self.running.take()?;
        running.backlog.store(0, Ordering::Relaxed);
        for report in running.task.messages() {
            match report {
                Report::Request(Request::Print(line)) => self.say(LineKind::Printed, &line),
                Report::Request(Request::Warn(line)) => self.say(LineKind::Warning, &line),
                Report::Request(Request::Clear) => self.lines.clear(),
                Report::Request(Request::Reload) => self.files = script::library(),
                Report::Done(done) => {
                    let outcome;
                    (self.memory, outcome) = *done;
                    let place =
                        if running.name.is_empty() { String::new() } else { format!("{}, ", running.name) };
                    let (state, value) = outcome
                        .map_err(|error| self.say(LineKind::Error, &format!("{place}{error}")))
                        .ok()?;
                    if let Some(value) = &value {
                        self.say(LineKind::Printed, value);
                    }
                    return Some((state, running.base));
                }
            }
        }
        self.running = Some(running);
        None
    }
}
