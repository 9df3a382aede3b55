//! A project's named exports.

use super::*;

const EXPORTS: &str = "exports:
  chat: {format: gif, size: [64, 64], fit: inside, frames: '0-10:2', file_quality: 70}
  vj: {format: mov, codec: hap-q}
  stills: {format: png-sequence, frames: 3, quality: 5, denoise: true, seed: 4, transparent: true, depth: 16}
  small: {format: webp, max_size: 2.5M}
";

#[test]
fn a_preset_gives_what_its_flags_would_and_flags_change_it() {
    let sandbox = Sandbox::with("clip.yaml", &format!("{CLIP}{EXPORTS}"));
    sandbox.succeed("convert clip.yaml -o saved.yaml");
    assert!(
        sandbox.text("saved.yaml").starts_with("flamereel: 2")
            && sandbox.text("saved.yaml").contains("2500K")
    );
    let cases = [
        ("chat", "saved-chat.gif", "x.gif --size 64x64 --fit inside --frames 0-10:2 --file-quality 70"),
        (
            "chat --fit fill -o y.gif",
            "y.gif",
            "x.gif --size 64x64 --fit fill --frames 0-10:2 --file-quality 70",
        ),
        ("vj", "saved-vj.mov", "x.mov --codec hap-q"),
        (
            "stills",
            "saved-stills/0003.png",
            "x.png --frames 3 --quality 5 --denoise --seed 4 --transparent --depth 16",
        ),
    ];
    for (preset, name, flags) in cases {
        sandbox.succeed(&format!("render saved.yaml --strict --preset {preset}"));
        sandbox.succeed(&format!("render clip.yaml -o {flags}"));
        assert!(sandbox.read(name) == sandbox.read(&flags[..5]), "{preset}");
    }
    sandbox.fail("render clip.yaml --preset chta", 1, "it has chat, vj, stills, small");
    assert!(sandbox.succeed("info clip.yaml").stdout.contains("export vj: mov"));
    let script = sandbox.succeed("farm clip.yaml --preset chat --max-size 1M --dry-run").stdout;
    assert!(
        ["--fit=inside", "--file-quality=70", "--max-size=1M"].iter().all(|flag| script.contains(flag)),
        "{script}"
    );
}

#[test]
fn a_new_preset_spoils_no_frames_and_serves_encode() {
    let sandbox = Sandbox::with("clip.yaml", CLIP);
    sandbox.succeed("render clip.yaml -o f/#.png --frames 0-5");
    sandbox.write("clip.yaml", &format!("{CLIP}{EXPORTS}"));
    assert!(sandbox.succeed("render clip.yaml -o f/#.png").stderr.contains("resuming after 6"));
    sandbox.succeed("encode f --preset vj --strict");
    sandbox.succeed("render clip.yaml --preset vj");
    assert!(sandbox.read("f-vj.mov") == sandbox.read("clip-vj.mov"));
    sandbox.fail("render clip.yaml -o f/#.png --fit fill", 1, "their fit is width");
}

#[test]
fn a_bad_preset_is_refused_with_its_line() {
    let cases = [
        ("a: {size: [8, 8]}", "needs a `format`"),
        ("a: {format: gfi}", "`gif`"),
        ("a: {format: gif, codec: hap}", "HAP goes in .mov"),
        ("a: {format: gif, max_size: big}", "a size such as `8M`"),
        ("a: {format: gif, file: /etc/x.gif}", "`file`"),
        ("../a: {format: gif}", "an export's name"),
    ];
    for (preset, cause) in cases {
        let sandbox = Sandbox::with("clip.yaml", &format!("{CLIP}exports:\n  {preset}\n"));
        let said = sandbox.run("render clip.yaml --preset a").stderr;
        assert!(said.contains("clip.yaml:12") && said.contains(cause), "{preset}: {said}");
    }
}

#[test]
fn a_choice_is_the_same_as_a_flag_in_a_preset_and_in_a_script() {
    let choices = [
        ("y4m", "frames=0-4:2 fps=24000/1001 size=48x48 fit=fill quality=5 denoise=true seed=4 depth=16"),
        ("gif", "frames=0-3 projection=fisheye size=32x32 transparent=true file_quality=60 max_size=1M"),
        ("mov", "frames=0-3 fps=25 codec=hap-q"),
    ];
    for (format, choices) in choices {
        let [mut flags, mut fields, mut options] = [(); 3].map(|()| String::new());
        for (name, value) in choices.split(' ').map(|choice| choice.split_once('=').unwrap()) {
            let flag = format!(" --{}={value}", name.replace('_', "-"));
            flags += flag.trim_end_matches("=true");
            fields += &format!(", {name}: '{value}'");
            let is_text = value != "true" && value.parse::<f64>().is_err();
            options += &if is_text { format!("{name}: {value:?}, ") } else { format!("{name}: {value}, ") };
        }
        let sandbox =
            Sandbox::with("clip.yaml", &format!("{CLIP}exports:\n  own: {{format: {format}{fields}}}\n"));
        sandbox.succeed(&format!("render clip.yaml --backend cpu -o flags.{format}{flags}"));
        sandbox.succeed("convert clip.yaml -o saved.yaml");
        sandbox.succeed("render saved.yaml --backend cpu --preset own");
        sandbox.write(
            "a.rhai",
            &format!(
                r#"open("clip.yaml"); render("options.{format}", #{{{options}}});
                render("preset.{format}", #{{preset: "own"}});"#
            ),
        );
        sandbox.succeed("script a.rhai --backend cpu");
        let expected = sandbox.read(&format!("flags.{format}"));
        for name in ["saved-own", "options", "preset"] {
            assert!(sandbox.read(&format!("{name}.{format}")) == expected, "{name}.{format}");
        }
        assert!(format != "y4m" || expected.starts_with(b"YUV4MPEG2 W48 H48 F24000:2002 Ip A1:1 C420p10"));
    }
}
