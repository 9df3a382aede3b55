//! Prints the table of the studio in `docs/performance.md`: how long its own thread works on a drawing of a large piece.

#[cfg(target_os = "linux")]
#[allow(dead_code, reason = "the tests use the rest")]
#[path = "../tests/studio/driver.rs"]
mod driver;

#[cfg(not(target_os = "linux"))]
fn main() {
    println!("This needs Xvfb and xdotool, and so runs only on Linux.");
}

/// 200 clips on two rows, with ten genome keys in each, and a track of 2,000 keys over them.
#[cfg(target_os = "linux")]
fn piece() -> String {
    let first = "{palette: ember, xforms: {a: {swirl: 1, affine: {x: 0.4}}, b: {julia: 1, color: 1}, c: {linear: 1, affine: {scale: 0.5}}}}";
    let keys =
        Vec::from_iter((1..10).map(|key| {
            format!("{{time: {}, xforms: {{a: {{affine: {{rotate: {}}}}}}}}}", 6 * key, 20 * key)
        }));
    let clip = |index: u32| {
        let row = 1 + index / 100;
        format!(
            "  c{index}: {{row: {row}, length: 60, enter: {{dissolve: 10}}, keys: [{first}, {}]}}\n",
            keys.join(", ")
        )
    };
    let track = Vec::from_iter((0..2000).map(|key| format!("[{}, {}]", 3 * key, f64::from(key % 7) / 10.0)));
    let clips = String::from_iter((0..200).map(clip));
    format!(
        "flamereel: 2\neffects: {{bloom: 0.3}}\nclips:\n{clips}tracks: {{effects.bloom.amount: [{}]}}\n",
        track.join(", ")
    )
}

#[cfg(target_os = "linux")]
fn main() {
    let mut studio = driver::Studio::with(&[("piece.yaml", &piece())]);
    studio.start(&["piece.yaml"]);
    let sweep = |from: [f64; 2]| {
        studio.move_to(from);
        studio.input(&["mousedown", "1"], 1);
        (1..50).for_each(|step| studio.move_to([from[0] + 2.0 * f64::from(step), from[1]]));
        studio.input(&["mouseup", "1"], 1);
    };
    let measure = |name: &str, work: &dyn Fn()| {
        std::fs::write(studio.path("probe.times"), "").unwrap();
        work();
        let mut times =
            Vec::from_iter(studio.read("probe.times").lines().filter_map(|line| line.parse::<f64>().ok()));
        times.sort_by(f64::total_cmp);
        let [median, high, longest] =
            [0.5, 0.95, 1.0].map(|share| 1000.0 * times[((times.len() - 1) as f64 * share) as usize]);
        println!("| {name} | {median:.1} | {high:.1} | {longest:.1} |");
    };
    println!("| While | Median, ms | 95th percentile | Longest |\n|---|---|---|---|");
    measure("Scrubbing", &|| sweep(studio.at_frame(100, "Time")));
    measure("Playing", &|| {
        studio.press("space");
        std::thread::sleep(std::time::Duration::from_secs(5));
        studio.press("space");
    });
    studio.press("r");
    measure("Dragging a clip, and the 97 after it", &|| sweep(studio.middle("Clip c2")));
    studio.click("Lane bloom.amount");
    measure("Dragging 2,000 keys", &|| sweep(studio.at_frame(600, "Lane bloom.amount")));
    studio.move_to(studio.middle("Clip c2"));
    studio.input(&["click", "--repeat", "12", "4"], 12);
    measure("Scrubbing, zoomed in to film strips", &|| sweep(studio.middle("Time")));
    studio.click("Clip c2");
    studio.press("Return");
    measure("Dragging a value within a clip", &|| sweep(studio.middle("xforms.a.swirl")));
}
