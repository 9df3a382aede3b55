//! What effects and clips cost.

use crate::runs::Bench;

pub fn tables(bench: &Bench) {
    crate::table(&["Effects at 1920×1080, on one core", "Time"]);
    for (name, effects) in [
        ("Bloom", "bloom: 0.5"),
        (
            "Bloom and a grade",
            "bloom: 0.5, grade: {exposure: 0.3, temperature: 0.2, contrast: 1.2, saturation: 1.1}",
        ),
    ] {
        let project =
            format!("flamereel: 2\nclips: {{a: {{file: ember.yaml, hdr: true}}}}\neffects: {{{effects}}}\n");
        bench.write("effects.yaml", &project);
        let [times] = bench.best([("effects.yaml -o ours.bmp --size 1920x1080 --quality 2".to_owned(), 1)]);
        println!("| {name} | {:.0} ms |", 1e3 * times.phases["composite"]);
    }

    crate::table(&["Clips", "Opening, with a frame of one pixel", "The rest of a frame of 640×360"]);
    for count in [50, 500, 5000] {
        let clip = |index| {
            format!("  c{index}: {{length: 10, keys: [{{xforms: {{a: {{julia: 1, affine: {{x: 1}}}}}}}}]}}\n")
        };
        bench.write(
            "clips.yaml",
            &format!("flamereel: 2\nclips:\n{}", String::from_iter((0..count).map(clip))),
        );
        let [opening, frame] = bench.best(
            ["1x1", "640x360"].map(|size| (format!("clips.yaml -o ours.bmp --size {size} --quality 20"), 1)),
        );
        println!(
            "| {count} | {:.0} ms | {:.0} ms |",
            1e3 * opening.whole,
            1e3 * (frame.whole - opening.whole)
        );
    }
}
