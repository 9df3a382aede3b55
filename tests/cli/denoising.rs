//! Which renders are denoised, and denoising in strips and layers.

use super::*;

/// Whether a plain `render` of the file is the denoised one. It must be that or the other.
fn is_denoised(sandbox: &Sandbox, file: &str) -> bool {
    let [own, on, off] = ["", " --no-denoise --denoise", " --denoise --no-denoise"].map(|flags| {
        sandbox.succeed(&format!(
            "render {file} -o x.png --size 64x48 --quality 4 --backend cpu --strict{flags}"
        ));
        sandbox.image("x.png")
    });
    assert!(on != off && (own == on || own == off), "{file}");
    own == on
}

#[test]
fn it_is_on_for_new_projects_and_off_for_old_and_imported_ones() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.write("a.flam3", FLAME);
    sandbox.write("layers.yaml", LAYERED);
    for line in [
        "convert a.flam3 -o converted.yaml",
        "sequence a.flam3 -o sequence.yaml",
        "random --seed 1 -o random.yaml",
        "animate a.flam3 -o animated.yaml",
    ] {
        sandbox.succeed(line);
    }
    for file in ["clip.yaml", "a.flam3", "layers.yaml", "converted.yaml", "sequence.yaml"] {
        assert!(!is_denoised(&sandbox, file), "{file}");
    }
    for file in ["random.yaml", "animated.yaml"] {
        assert!(is_denoised(&sandbox, file) && sandbox.text(file).contains("flamereel: 2"), "{file}");
    }
    assert!(sandbox.text("converted.yaml").contains("flamereel: 1"));
}

#[test]
fn a_denoised_image_remembers_that_it_is() {
    let sandbox = Sandbox::with("a.flam3", FLAME);
    sandbox.succeed("render a.flam3 -o kept.png --denoise");
    assert!(is_denoised(&sandbox, "kept.png"));
}

#[test]
fn asking_for_it_where_it_does_nothing_is_a_warning() {
    let sandbox = Sandbox::with("a.yaml", "{flamereel: 1, size: [16, 16], keys: [{fractal: {name: julia}}]}");
    sandbox.fail("render a.yaml -o x.png --denoise --strict", 1, "nothing is denoised");
}

#[test]
fn a_denoised_frame_owes_nothing_to_those_before_it_and_is_not_mixed_with_plain_ones() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.succeed("render clip.yaml -o f/#.png --frames 0-4 --denoise --backend cpu");
    sandbox.succeed("render clip.yaml -o one.png --frames 4 --denoise --backend cpu");
    assert!(sandbox.read("one.png") == sandbox.read("f/4.png"));
    sandbox.fail("render clip.yaml -o f/#.png", 1, "they are denoised");
    assert!(
        sandbox
            .succeed("render clip.yaml -o f/#.png --frames 0-6 --denoise")
            .stderr
            .contains("rendering 2 frames")
    );
}

#[test]
fn denoised_strips_have_no_joins() {
    let sandbox =
        Sandbox::with("clip.yaml", &CLIP.replace("size: [96, 64]", "size: [96, 64]\nsupersample: 2"));
    sandbox.write("layers.yaml", LAYERED);
    for (file, backend, memory) in [("clip", "cpu", "8M"), ("layers", "cpu", "8M"), ("clip", "gl", "20M")] {
        let line = format!(
            "render {file}.yaml --frames 4 --size 90x500 --quality 2 --denoise --transparent --backend {backend} --threads 1"
        );
        sandbox.succeed(&format!("{line} -o whole.png"));
        let said = sandbox.succeed(&format!("{line} -o strips.png --memory {memory}")).stderr;
        let [whole, strips] = ["whole.png", "strips.png"].map(|name| sandbox.image(name));
        assert!(said.contains(" strips"), "{said}");
        assert!(whole.pixels().filter(|pixel| pixel[3] > 0).count() > 5000);
        assert!(distance(&whole, &strips) < 0.02, "{file} on {backend}: {}", distance(&whole, &strips));
    }
}
