//! Image files.

use super::*;

#[test]
fn bmp_and_png_hold_the_same_pixels() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    for flags in ["--size 33x21", "--size 33x21 --transparent"] {
        sandbox.succeed(&format!("render clip.yaml -o x.png --backend cpu {flags}"));
        sandbox.succeed(&format!("render clip.yaml -o x.BMP --backend cpu {flags}"));
        let png = sandbox.image("x.png");
        assert_eq!((png.dimensions(), distance(&png, &sandbox.image("x.BMP"))), ((33, 21), 0.0));
        assert_eq!(png.pixels().all(|pixel| pixel[3] == 255), !flags.contains("transparent"));
        assert!(sandbox.ask("ffmpeg", "-v error -i x.BMP -f rawvideo -pix_fmt rgba -") == *png);
    }
}

#[test]
fn a_transparent_frame_over_black_is_the_opaque_one() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    for (name, top) in [("png", 255.0), ("png --depth 16", 65_535.0), ("exr", 1e6)] {
        let [opaque, clear] = ["", " --transparent"].map(|flag| {
            sandbox.succeed(&format!("render clip.yaml --backend cpu -o x.{name}{flag}"));
            image::open(sandbox.path(&format!("x.{}", &name[..3]))).unwrap().into_rgba32f()
        });
        assert!(clear.pixels().filter(|pixel| (0.1..0.9).contains(&pixel[3])).count() > 500);
        for (opaque, clear) in opaque.pixels().zip(clear.pixels()) {
            // EXR is premultiplied, and PNG is not.
            let cover = if name == "exr" { 1.0 } else { clear[3] };
            assert!(
                (0..3).all(|channel| (clear[channel] * cover - opaque[channel]).abs() <= 0.52 / top),
                "{name}: {clear:?} {opaque:?}"
            );
        }
    }
}

#[test]
fn sixteen_bits_are_finer_and_an_exr_is_linear() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    for output in ["8.png", "16.png --depth 16", "x.exr"] {
        sandbox.succeed(&format!("render clip.yaml --backend cpu -o {output}"));
    }
    let fine = image::open(sandbox.path("16.png")).unwrap().into_rgb16();
    assert!(fine.iter().collect::<std::collections::BTreeSet<_>>().len() > 3000);
    assert!(
        fine.iter()
            .zip(image::open(sandbox.path("8.png")).unwrap().into_rgb8().iter())
            .all(|(fine, &coarse)| fine >> 8 == u16::from(coarse))
    );
    // The planes are green, blue and red.
    let planes = sandbox.ask("ffmpeg", "-v error -i x.exr -f rawvideo -pix_fmt gbrpf32le -");
    for (pixel, bytes) in fine.pixels().zip(planes.as_chunks().0) {
        let green = (f32::from(pixel[1]) + 0.5) / 65_536.0;
        let linear = if green <= 0.04045 { green / 12.92 } else { ((green + 0.055) / 1.055).powf(2.4) };
        assert!((f32::from_le_bytes(*bytes) - linear).abs() < 1e-4);
    }
    sandbox.fail("render clip.yaml -o x.bmp --depth 16 --strict", 1, "only PNG");
}

#[test]
fn a_png_is_tagged_and_opens_as_the_flame_that_it_shows() {
    let sandbox =
        Sandbox::with("clip.yaml", &CLIP.replace("name: first", "name: 炎 <&>\n    shutter: {width: 0}"));
    sandbox.succeed("render clip.yaml -o x.png --frames 5 --size 144x80 --quality 300");
    sandbox.succeed("render x.png -o again.png --strict");
    assert!(distance(&sandbox.image("x.png"), &sandbox.image("again.png")) < 1.0);
    assert!(sandbox.succeed("info x.png").stdout.contains("炎 <&>"));

    let mut bytes = sandbox.read("x.png");
    let reader = png::Decoder::new(std::io::Cursor::new(bytes.clone())).read_info().unwrap();
    assert!(reader.info().srgb.is_some());
    sandbox.write("inside.flam3", &reader.info().compressed_latin1_text[0].get_text().unwrap());
    assert!(sandbox.succeed("info inside.flam3").stdout.contains("炎 <&>"));
    bytes.truncate(100);
    std::fs::write(sandbox.path("cut.png"), bytes).unwrap();
    sandbox.fail("info cut.png", 1, "cut.png: the PNG is damaged");
    sandbox.image("x.png").save(sandbox.path("photo.png")).unwrap();
    sandbox.fail("info photo.png", 1, "carries no genome");
}

#[test]
fn a_png_of_flam3s_opens_as_its_flame() {
    let sandbox = Sandbox::with("a.flam3", FLAME);
    sandbox.ask("env", "in=a.flam3 out=a.png verbose=0 flam3-render");
    assert!(sandbox.succeed("info a.png").stdout.contains("plain"));
}

#[test]
fn strips_leave_no_join() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("keys:", "supersample: 2\nkeys:"));
    sandbox.write("density.yaml", &CLIP.replace("name: first", "coloring: rainbow"));
    let cases = [
        ("clip.yaml --backend cpu --size 150x101 --quality 50", "2M", "png"),
        ("clip.yaml --backend cpu --size 150x101 --quality 5", "1M", "bmp"),
        ("clip.yaml --backend cpu --size 150x101 --quality 5", "1M", "exr"),
        ("density.yaml --backend cpu", "100K", "png"),
        ("density.yaml --backend gl --quality 20", "400K", "png"),
    ];
    for (flags, memory, ending) in cases {
        sandbox.succeed(&format!("render {flags} -o whole.{ending} --frames 3"));
        assert!(
            sandbox
                .succeed(&format!("render {flags} -o strips.{ending} --frames 3 --memory {memory}"))
                .stderr
                .contains(" strips"),
            "{flags}"
        );
        let [whole, strips] = ["whole", "strips"].map(|name| sandbox.image(&format!("{name}.{ending}")));
        for (a, b) in whole.rows().zip(strips.rows()) {
            let levels: u32 = a
                .zip(b)
                .flat_map(|(a, b)| (0..3).map(|channel| u32::from(a[channel].abs_diff(b[channel]))))
                .sum();
            assert!(levels < whole.width(), "{flags}: a row is off by {levels} levels in all");
        }
    }
    sandbox.fail("render clip.yaml -o x.png --memory 10K", 1, "one row of 96x64 needs");
}

#[test]
fn a_frame_wider_than_any_texture_renders_on_opengl() {
    let sandbox = Sandbox::with("clip.yaml", &CLIP.replace("name: first", "estimator: {radius: 0}"));
    let [cpu, gl] = ["cpu", "gl"].map(|backend| {
        sandbox
            .succeed(&format!("render clip.yaml -o x.png --size 40000x1 --quality 50 --backend {backend}"));
        let picture = sandbox.image("x.png");
        [0, 1, 2, 3].map(|quarter| {
            picture.pixels().skip(10_000 * quarter).take(10_000).filter(|pixel| pixel[0] > 9).count() as f64
        })
    });
    assert!(
        cpu[2] > 100.0 && cpu.iter().zip(gl).all(|(cpu, gl)| (cpu - gl).abs() < 30.0 + 0.25 * cpu),
        "{cpu:?} {gl:?}"
    );
}
