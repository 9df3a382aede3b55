//! Runs the studio on an X server of its own, and works it with xdotool.
//!
//! Nothing here waits for a time. The studio reports each drawing to a file, and every step waits until
//! that shows its input to have been taken in.

use std::collections::BTreeMap;
use std::io::{BufRead, BufReader, Write};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::sync::{PoisonError, RwLock, RwLockReadGuard};
use std::time::{Duration, Instant};

use serde::Deserialize;

/// Only a test that is going to fail waits this long.
const PATIENCE: Duration = Duration::from_secs(120);

#[derive(Debug, Deserialize)]
pub struct State {
    pub title: String,
    pub frame: u32,
    pub playing: bool,
    pub trial: bool,
    pub unsaved: bool,
    pub undo: Option<String>,
    /// The times of the genome's keys, then of each track's.
    pub keys: Vec<f64>,
    /// Such as `intro 1 0-30 dissolve 10`: the name, the row, the frames and the transition.
    pub clips: Vec<String>,
    pub entered: Option<String>,
    pub cached: Vec<[u32; 2]>,
    pub caching: bool,
    pub shows_cached: bool,
    pub takes: Option<usize>,
    pub converged: bool,
    pub autosaved: bool,
    pub busy: bool,
    pub console: Vec<String>,
    pub status: String,
    pub problems: Vec<String>,
}

#[derive(Debug, Deserialize)]
struct Report {
    state: State,
    places: BTreeMap<String, [f64; 4]>,
    mouse: [Option<f64>; 2],
    inputs: u64,
    settled: bool,
}

/// A process that ends with the test.
pub struct Process(pub Child);

impl Drop for Process {
    fn drop(&mut self) {
        // Asked to end, an X server removes its socket.
        let _ = Command::new("sh").args(["-c", "kill $0 2>/dev/null", &self.0.id().to_string()]).status();
        let _ = self.0.wait();
    }
}

pub struct Studio {
    program: Option<Process>,
    _server: Process,
    display: String,
    folder: tempfile::TempDir,
    _share: Option<RwLockReadGuard<'static, ()>>,
}

/// Every studio holds a share of the machine.
static MACHINE: RwLock<()> = RwLock::new(());

impl Studio {
    /// In a new folder that has these files. The studio is not started yet.
    pub fn with(files: &[(&str, &str)]) -> Self {
        Self::new(files, Some(MACHINE.read().unwrap_or_else(PoisonError::into_inner)))
    }

    /// The same, while no other test runs. A live show on a busy machine gives up resolution to keep its pace.
    pub fn alone_with(files: &[(&str, &str)], test: impl FnOnce(Self)) {
        let _whole = MACHINE.write().unwrap_or_else(PoisonError::into_inner);
        test(Self::new(files, None));
    }

    fn new(files: &[(&str, &str)], share: Option<RwLockReadGuard<'static, ()>>) -> Self {
        let folder = tempfile::tempdir().unwrap();
        files.iter().for_each(|(name, text)| std::fs::write(folder.path().join(name), text).unwrap());
        let mut server = Command::new("Xvfb");
        server.args([
            "-displayfd",
            "1",
            "-screen",
            "0",
            "1280x720x24",
            "-nolisten",
            "tcp",
            "-noreset",
            "-r",
            "-fbdir",
        ]);
        let mut server =
            Process(server.arg(folder.path()).stdout(Stdio::piped()).stderr(Stdio::null()).spawn().unwrap());
        let mut number = String::new();
        BufReader::new(server.0.stdout.as_mut().unwrap()).read_line(&mut number).unwrap();
        Self { program: None, _server: server, display: format!(":{}", number.trim()), folder, _share: share }
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    pub fn command(&self, program: &str) -> Command {
        let mut command = Command::new(program);
        command.current_dir(&self.folder).env("DISPLAY", &self.display).env_remove("WAYLAND_DISPLAY");
        command.env("FLAMEREEL_HOME", self.path("home")).env("FLAMEREEL_PROBE", self.path("probe.json"));
        // No sound device is in reach, but for a server that the test starts.
        command.env("PULSE_SERVER", format!("unix:{}", self.path("pulse.socket").display()));
        command.env("PULSE_COOKIE", self.path("pulse.cookie")).env("ALSA_CONFIG_PATH", "/dev/null");
        command
    }

    pub fn run(&self, program: &str, args: &[&str]) -> String {
        let output = self.command(program).args(args).output().unwrap();
        assert!(output.status.success(), "{program} {args:?}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    /// Runs a subcommand to its end. `line` is split at its spaces.
    pub fn flamereel(&self, line: &str) {
        self.run(env!("CARGO_BIN_EXE_flamereel"), &line.split(' ').collect::<Vec<_>>());
    }

    pub fn start(&mut self, args: &[&str]) {
        let _ = std::fs::remove_file(self.path("probe.json"));
        let mut command = self.command(env!("CARGO_BIN_EXE_flamereel"));
        self.program = Some(Process(command.args(args).env("WINIT_X11_SCALE_FACTOR", "1").spawn().unwrap()));
        self.report("the window", |report| report.settled);
        self.run("xdotool", &["search", "--sync", "--name", "flamereel$", "windowfocus", "--sync"]);
        self.move_to([3.0, 3.0]);
        self.move_to([640.0, 710.0]);
    }

    /// Starts `play`, with what it prints going to `out` and `err`, and gives its window the keyboard.
    pub fn play(&mut self, line: &str) {
        self.start_play(line);
        self.focus("- flamereel play$");
    }

    /// The same, without waiting for a window. `line` is split as a shell would.
    pub fn start_play(&mut self, line: &str) {
        let [out, err] = ["out", "err"].map(|name| std::fs::File::create(self.path(name)).unwrap());
        let mut command = self.command(env!("CARGO_BIN_EXE_flamereel"));
        command.arg("play").args(shlex::split(line).unwrap()).stdout(out).stderr(err);
        self.program = Some(Process(command.spawn().unwrap()));
    }

    /// Waits for a line on the standard error of `play`, and gives what follows `start` in it.
    pub fn said(&self, start: &str) -> String {
        eventually(start, || {
            let all = self.read("err");
            all.split_once(start)
                .and_then(|(_, rest)| Some(rest.split_once('\n')?.0.to_owned()))
                .ok_or(all.clone())
        })
    }

    /// As Ctrl+C would.
    pub fn interrupt(&self) {
        self.signal("INT");
    }

    pub fn signal(&self, name: &str) {
        self.run("sh", &["-c", "kill -$0 $1", name, &self.program.as_ref().unwrap().0.id().to_string()]);
    }

    /// Waits for a window whose title matches.
    pub fn focus(&self, title: &str) {
        eventually(title, || {
            let found = self
                .command("xdotool")
                .args(["search", "--name", "--", title, "windowfocus", "--sync"])
                .output()
                .unwrap();
            found.status.success().then_some(()).ok_or(())
        });
    }

    /// As a crash would.
    pub fn kill(&mut self) {
        self.program.take().iter_mut().for_each(|program| program.0.kill().unwrap());
    }

    /// Waits for the program to end, and says whether it ended well.
    pub fn ended_well(&mut self) -> bool {
        let mut program = self.program.take().unwrap();
        eventually("the program's end", || program.0.try_wait().unwrap().ok_or(())).success()
    }

    /// The clock ticks that the program has had.
    pub fn cpu_time(&self) -> u64 {
        let stat =
            std::fs::read_to_string(format!("/proc/{}/stat", self.program.as_ref().unwrap().0.id())).unwrap();
        stat.split(' ').skip(13).take(2).map(|ticks| ticks.parse::<u64>().unwrap()).sum()
    }

    fn report(&self, what: &str, wanted: impl Fn(&Report) -> bool) -> Report {
        eventually(what, || {
            match std::fs::read(self.path("probe.json")).map(|bytes| serde_json::from_slice(&bytes).unwrap())
            {
                Ok(report) if wanted(&report) => Ok(report),
                other => Err(other
                    .ok()
                    .map(|report: Report| format!("{:?} with {:?}", report.state, report.places.keys()))),
            }
        })
    }

    pub fn wait(&self, what: &str, wanted: impl Fn(&State) -> bool) -> State {
        self.report(what, |report| report.settled && wanted(&report.state)).state
    }

    pub fn state(&self) -> State {
        self.wait("rest", |_| true)
    }

    pub fn shows(&self, name: &str) -> bool {
        self.report("rest", |report| report.settled).places.contains_key(name)
    }

    /// Left, top, right and bottom, once the control is there.
    pub fn place(&self, name: &str) -> [f64; 4] {
        self.report(name, |report| report.settled && report.places.contains_key(name)).places[name]
    }

    pub fn middle(&self, name: &str) -> [f64; 2] {
        let [left, top, right, bottom] = self.place(name);
        [(left + right) / 2.0, (top + bottom) / 2.0].map(f64::round)
    }

    /// Where a frame is along the timeline, at the height of a control.
    pub fn at_frame(&self, frame: u32, level_with: &str) -> [f64; 2] {
        let [left, _, right, _] = self.place("Frames 0 to 100");
        [(left + (right - left) * f64::from(frame) / 100.0).round(), self.middle(level_with)[1]]
    }

    pub fn move_to(&self, point: [f64; 2]) {
        self.run("xdotool", &["mousemove", &point[0].to_string(), &point[1].to_string()]);
        // The studio keeps whole points, which at another scale are not whole pixels.
        let is_at = |seen: Option<f64>, wanted: f64| {
            seen.is_some_and(|seen| (0.0..2.0).contains(&(wanted - seen + 0.01)))
        };
        self.report("the mouse", |report| {
            report.settled && (0..2).all(|axis| is_at(report.mouse[axis], point[axis]))
        });
    }

    /// `count` is the least number of presses and releases that the command makes.
    pub fn input(&self, args: &[&str], count: usize) {
        let before = self.report("rest", |report| report.settled).inputs;
        self.run("xdotool", args);
        self.report(&format!("{args:?}"), |report| report.settled && report.inputs >= before + count as u64);
    }

    pub fn click_at(&self, point: [f64; 2]) {
        self.move_to(point);
        self.input(&["click", "1"], 2);
    }

    pub fn click(&self, name: &str) {
        self.click_at(self.middle(name));
    }

    /// With a key such as `ctrl` held.
    pub fn click_with(&self, key: &str, name: &str) {
        self.input(&["keydown", key], 1);
        self.click(name);
        self.input(&["keyup", key], 1);
    }

    pub fn right_click(&self, name: &str) {
        self.move_to(self.middle(name));
        self.input(&["click", "3"], 2);
    }

    /// From the right-click menu of a control.
    pub fn choose(&self, name: &str, item: &str) {
        self.right_click(name);
        self.click(&format!("Item {item}"));
    }

    /// From the list of all commands.
    pub fn command_named(&self, name: &str) {
        self.press("ctrl+p");
        self.enter(name);
    }

    pub fn display(&self) -> &str {
        &self.display
    }

    /// For a click that ends the program, and so is never reported.
    pub fn last_click(&self, name: &str) {
        self.move_to(self.middle(name));
        self.run("xdotool", &["click", "1"]);
    }

    pub fn drag_with(&self, button: &str, from: [f64; 2], to: [f64; 2]) {
        self.move_to(from);
        self.input(&["mousedown", button], 1);
        self.move_to([0, 1].map(|axis| ((from[axis] + to[axis]) / 2.0).round()));
        self.move_to(to);
        self.input(&["mouseup", button], 1);
    }

    pub fn drag(&self, from: [f64; 2], to: [f64; 2]) {
        self.drag_with("1", from, to);
    }

    pub fn drag_by(&self, name: &str, [across, down]: [f64; 2]) {
        let from = self.middle(name);
        self.drag(from, [from[0] + across, from[1] + down]);
    }

    /// Such as `ctrl+z`.
    pub fn press(&self, keys: &str) {
        self.input(&["key", "--delay", "0", keys], 2 * keys.split('+').count());
    }

    /// Types into the field that has the keyboard, and presses Enter.
    pub fn enter(&self, text: &str) {
        self.input(&["type", "--delay", "0", "--", text], 2 * text.len());
        self.press("Return");
    }

    pub fn fill(&self, name: &str, text: &str) {
        self.click(name);
        self.enter(text);
    }

    pub fn clipboard(&self) -> String {
        self.run("xclip", &["-selection", "clipboard", "-out"])
    }

    /// The text is on offer for as long as the process lives.
    pub fn offer(&self, text: &str) -> Process {
        let mut command = self.command("xclip");
        let mut offer = Process(
            command
                .args(["-selection", "clipboard", "-quiet"])
                .stdin(Stdio::piped())
                .stderr(Stdio::null())
                .spawn()
                .unwrap(),
        );
        offer.0.stdin.take().unwrap().write_all(text.as_bytes()).unwrap();
        let pasted =
            || self.command("xclip").args(["-selection", "clipboard", "-out"]).output().unwrap().stdout;
        eventually("the clipboard", || (pasted() == text.as_bytes()).then_some(()).ok_or(()));
        offer
    }

    /// A part of the screen, from the X server's own memory.
    pub fn screenshot(&self, [left, top, right, bottom]: [u32; 4]) -> image::RgbImage {
        let dump = std::fs::read(self.path("Xvfb_screen0")).unwrap();
        image::RgbImage::from_fn(right - left, bottom - top, |x, y| {
            let pixel = &dump[offset_in(&dump, [left + x, top + y])..];
            image::Rgb([pixel[2], pixel[1], pixel[0]])
        })
    }

    /// Reads the green of one pixel, quickly enough to time a frame by.
    pub fn light_meter(&self, place: [u32; 2]) -> impl Fn() -> u8 + use<> {
        let offset = offset_in(&std::fs::read(self.path("Xvfb_screen0")).unwrap(), place);
        let dump = std::fs::File::open(self.path("Xvfb_screen0")).unwrap();
        move || {
            let mut pixel = [0; 4];
            dump.read_exact_at(&mut pixel, offset as u64).unwrap();
            pixel[1]
        }
    }
}

/// Of a pixel in the X server's memory.
fn offset_in(dump: &[u8], [x, y]: [u32; 2]) -> usize {
    let header = |field: usize| u32::from_be_bytes(dump[4 * field..][..4].try_into().unwrap());
    (header(0) + 12 * header(19) + y * header(12) + 4 * x) as usize
}

/// Tries until it works. The last failure says what was seen instead.
pub fn eventually<T, E: std::fmt::Debug>(what: &str, mut attempt: impl FnMut() -> Result<T, E>) -> T {
    let started = Instant::now();
    loop {
        match attempt() {
            Ok(outcome) => return outcome,
            Err(seen) => assert!(started.elapsed() < PATIENCE, "waited in vain for {what}, and saw {seen:?}"),
        }
        std::thread::sleep(Duration::from_millis(10));
    }
}
