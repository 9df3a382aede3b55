//! Flames as editors and forums leave them.

use super::*;
use crate::formula::Dialect;

fn flame(attributes: &str, xform: &str) -> String {
    format!(
        "<flame {attributes}>\n<xform weight=\"1\" {xform}/>\n<palette count=\"1\">FFFFFF</palette>\n</flame>\n"
    )
}

fn unsupported(text: &str) -> Vec<String> {
    document(text)
        .entries()
        .iter()
        .flat_map(|entry| &entry.unsupported)
        .map(|item| item.name.clone())
        .collect()
}

/// The first xform's variations, each with the parameters that are not at their defaults.
fn terms(text: &str) -> String {
    let describe = |term: &crate::scene::Term| {
        let params =
            term.variation.params.iter().zip(&term.params).filter(|(param, value)| param.default != **value);
        let params: String = params.map(|(param, value)| format!(" {}={value}", param.name)).collect();
        format!("{} {}{params}", term.variation.name, term.weight)
    };
    first_genome(text).xforms()[0].terms.iter().map(describe).collect::<Vec<_>>().join(", ")
}

#[test]
fn variations_and_parameters_go_by_many_names() {
    let cases = [
        (
            "",
            r#"Spherical3D="1" Mobius="2" Re_A="3" Mobius_Im_B="4""#,
            "spherical3D 1, mobius 2 re_a=3 im_b=4",
        ),
        (
            "",
            r#"oscilloscope=1 oscope_damping='2' JULIAN = "3" JULIAN_Power="4.0""#,
            "oscilloscope 1 damping=2, julian 3 power=4",
        ),
        (
            "",
            r#"curl="1" c2="2" fan2="1" fan2_x (wide)="0" rings2="1" rings2_val [/]="3""#,
            "curl 1 c2=2, fan2 1, rings2 1 val=3",
        ),
        (
            "",
            r#"julian="1" julian_power="2" julian#1#="3" julian#1#_power="4""#,
            "julian 1 power=2, julian-2 3 power=4",
        ),
        (
            "",
            r#"julian="1" julian_power="2" julian="3" julian_power="4""#,
            "julian 1 power=2, julian-2 3 power=4",
        ),
        ("", r#"fan2="1" x="2""#, "fan2 1 x=2"),
        ("", r#"fan2="1" fan2_x="3" x="2""#, "fan2 1 x=3, x 2"),
        ("", r#"var_order="swirl linear" linear="1" swirl="2" pdj_a="5""#, "swirl 2, linear 1"),
        (
            "",
            r#"linear="1" swirl="2" swirl_fx_priority="-1" post_disc="3""#,
            "linear 1, pre_add_swirl 2, post_disc 3",
        ),
        ("version='EMBER-1'", r#"pre_disc="2""#, "pre_disc 2, linear 1"),
        ("version='EMBER-1'", r#"post_disc="1" flatten="1" bubble="1""#, "flatten 1, bubble 1, post_disc 1"),
    ];
    for (attributes, xform, expected) in cases {
        let text = flame(attributes, xform);
        assert_eq!((terms(&text).as_str(), unsupported(&text)), (expected, vec![]), "{xform}");
    }
}

#[test]
fn a_flame_is_found_in_whatever_surrounds_it() {
    let plain = flame("size=\"40 30\"", "linear=\"1\"");
    let texts = [
        format!("<Flames name=a b>{plain}</flames></flames>"),
        format!("Hi <3, paste the <flame> below & enjoy :>\n[code]{plain}[/code]\n-- sent from my \"phone"),
        format!("<!-- <flame size=\"0 0\"/> -->{}", plain.replace("<palette", "</stray><palette")),
        plain.replace("=\"", "=”").replace('"', "″").replace(" size", "\u{a0}size"),
        format!("<pre>{}</pre>", plain.replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")),
    ];
    for text in texts {
        assert_eq!((open(&text), document(&text).entries().len()), (open(&plain), 1), "{text}");
    }
}

#[test]
fn broken_markup_spoils_only_its_own_flame() {
    for (old, new) in [("\"40 30\"", "\"40 30"), ("</flame>", ""), ("/>", ">"), ("name", "size=\"1 1\" name")]
    {
        let batch = document(&format!("<flames>{FLAME}{}{FLAME}</flames>", FLAME.replace(old, new)));
        assert_eq!(
            Vec::from_iter(batch.entries().iter().map(|entry| entry.still.is_ok())),
            [true, false, true],
            "{new}"
        );
    }
}

#[test]
fn fractoriums_flames_are_a_batch_unless_they_are_baked_or_keyed() {
    let file = |times: &[u32], name: &str, turn: f64| -> String {
        let one = |&time: &u32| {
            let (sin, cos) = (turn * f64::from(time)).to_radians().sin_cos();
            let xform = format!("linear='1' coefs='{cos} {sin} {} {cos} 0 0'", -sin);
            flame(&format!("version='EMBER-1' time='{time}' name='{name}{time}'"), &xform)
        };
        times.iter().map(one).collect()
    };
    let many: Vec<u32> = (0..12).collect();
    let batches =
        [(&[0, 1][..], "Leaves ", 1.0), (&[0, 1], "", 90.0), (&[2, 5, 11], "a", 50.0), (&many, "0", 70.0)];
    for (times, name, turn) in batches {
        assert!(document(&file(times, name, turn)).is_batch(), "{times:?} {name}");
    }
    for (times, name, turn) in [(&[0, 1][..], "00", 3.0), (&many, "loop ", 3.0), (&[0, 60, 120], "key ", 2.0)]
    {
        assert!(!document(&file(times, name, turn)).is_batch(), "{times:?} {name}");
    }
}

#[test]
fn long_palettes_keep_every_entry_also_after_saving() {
    for count in [512, 1024] {
        let colors: String = (0..count).map(|index| format!("{:06x}", index * 257)).collect();
        let text =
            flame("version='EMBER-1'", "linear='1'").replace("1\">FFFFFF", &format!("{count}\">{colors}"));
        let read = open(&text).unwrap();
        for text in [text, project::write(&read), xml::write(read.canvas, &read.timeline.keys, None)] {
            let gradient = first_genome(&text).palette.gradient;
            assert_eq!(
                (gradient.entries().len(), gradient.entries()[201]),
                (count, Rgb::new(0.0, 201.0, 201.0) / 255.0)
            );
        }
    }
}

#[test]
fn jwildfire_keeps_a_variation_of_no_weight_and_one_that_we_lack_is_named() {
    let text = |version| flame(version, "linear='1' dc_linear='0' no_such='0.0' no_such_size='2'");
    assert_eq!(first_genome(&text("version='JWildfire V9'")).xforms()[0].terms.len(), 2);
    assert_eq!(unsupported(&text("version='JWildfire V9'")), ["no_such"]);
    assert!(terms(&text("")) == "linear 1" && unsupported(&text("")).is_empty());
}

#[test]
fn each_editor_is_followed_also_after_saving() {
    let cases = [
        ("", Dialect::Flam3, 0.1, 9.0, 4.0),
        ("version='Apophysis 7x' estimator_radius='9' enable_de='0'", Dialect::Apophysis, 0.5, 0.0, 4.0),
        ("version='EMBER-WIN-1.0'", Dialect::Fractorium, 0.5, 9.0, 4.0 * 256.0 / 268.0),
        ("version='JWildfire V9'", Dialect::JWildfire, 0.5, 0.0, 8.0 * 256.0 / 268.0 / 10_f64.ln()),
    ];
    for (attributes, dialect, visibility, radius, brightness) in cases {
        let read = open(&flame(attributes, "linear='1' opacity='0.5'")).unwrap();
        let saved = open(&project::write(&read)).unwrap();
        for project in [&read, &open(&xml::write(saved.canvas, &saved.timeline.keys, None)).unwrap()] {
            let genome = &project.timeline.keys[0].genome;
            assert_eq!((genome.dialect(), genome.estimator.radius), (dialect, radius));
            assert!(
                (genome.xforms()[0].visibility() - visibility).abs()
                    + (genome.tone.brightness - brightness).abs()
                    < 1e-9
            );
        }
    }
}

#[test]
fn jwildfires_layers_have_their_own_xaos_and_palettes() {
    let layer = |attributes: &str, color: &str| {
        format!(
            "<layer {attributes}><xform weight='1' linear='1' chaos='0'/><xform weight='1' linear='1'/>
            <finalxform linear='1'/><palette count='1'>{color}</palette></layer>"
        )
    };
    let layers =
        [layer("", "FF0000"), layer("visible='0'", "FFFFFF"), layer("weight='2' density='0.5'", "0000FF")];
    let genome = first_genome(&format!("<jwf-flame size='9 9'>{}</jwf-flame>", layers.concat()));
    assert_eq!(Vec::from_iter(genome.all_xforms().map(|xform| xform.layer)), [0, 0, 1, 1, 0, 1]);
    assert_eq!(
        (&genome.xforms()[2].xaos[..], genome.layer(1).brightness, genome.layer(1).opacity),
        (&[1.0, 1.0, 0.0][..], 2.0, 0.25)
    );
    assert_eq!([0, 1].map(|layer| genome.layer_gradient(layer).near(0.0).blue), [0.0, 1.0]);
}

#[test]
fn what_jwildfire_does_and_we_do_not_is_named() {
    let xform = "custom_wf='1' custom_wf_code='6576696C' mod_hue='0.5' mod_gamma='0' color_type='TARGET'";
    let text =
        flame("version='JWildfire' sld_render_enabled='1' mixer_mode='OFF' sld_render_ao_enabled='1'", xform);
    assert_eq!(unsupported(&text), ["sld_render_enabled", "custom_wf"]);
    assert!(document(&text).entries()[0].unsupported[1].problem.cause.contains("never run"));
}

#[test]
fn motion_curves_become_tracks() {
    let curve = |name: &str, kind: &str, points: &[(i32, f64)]| {
        let head = format!(
            "{name}_enabled='true' {name}_interpolation='{kind}' {name}_point_count='{}'",
            points.len()
        );
        let point = |(at, (x, y)): (usize, &(i32, f64))| format!(" {name}_x{at}='{x}' {name}_y{at}='{y}'");
        head + points.iter().enumerate().map(point).collect::<String>().as_str() + " "
    };
    let wave = [(1, 0.0), (11, 1.0), (41, -1.0), (51, 0.5)];
    let settings = curve("centreXCurve", "SPLINE", &wave)
        + curve("centreYCurve", "BEZIER", &wave).as_str()
        + curve("gammaCurve", "SPLINE", &[(1, 2.0)]).as_str();
    let xform = curve("julian_power", "LINEAR", &[(-10, 0.0), (40, 5.0)])
        + curve("xyRotateCurve", "SPLINE", &[(1, 0.0), (41, 80.0)]).as_str();
    let text = flame(
        &format!("version='JWildfire' frame='21' frame_count='60' fps='25' {settings}"),
        &format!("julian='1' {xform}"),
    );
    let project = open(&project::write(&open(&text).unwrap())).unwrap();
    assert_eq!((project.timeline.frames(), project.poster_frame(), project.fps), (1..=60, 21, 25.0));
    assert_eq!((project.timeline.tracks.len(), unsupported(&text)), (4, vec![]));
    let animation = Animation::new(project.timeline);
    // The centre as JWildfire's own curves give it.
    for (frame, x, y) in
        [(5.0, 0.7616, 0.3104), (18.0, 0.5972, 0.4034), (26.0, -0.0312, 0.0000), (37.0, -0.8387, -0.4001)]
    {
        let genome = animation.at(frame);
        assert!(
            (genome.camera.x - x).abs() + (genome.camera.y - y).abs() < 0.01,
            "{frame}: {:?}",
            genome.camera
        );
        assert!(
            (genome.xforms()[0].terms[0].params[0] - (frame + 10.0) / 10.0).abs() < 1e-6
                && genome.tone.gamma == 2.0
        );
        assert!((genome.xforms()[0].affine.parts().rotate + 2.0 * (frame - 1.0)).abs() < 1e-6);
    }
}

#[test]
fn files_past_the_limits_are_refused() {
    let laughs: String =
        (1..12).map(|n| format!("a{n}: &a{n} [{}]\n", format!("*a{}, ", n - 1).repeat(9))).collect();
    let many = |count: usize, item: &dyn Fn(usize) -> String| (0..count).map(item).collect::<String>();
    let xforms = many(1000, &|n| format!("x{n}: {{linear: 1}}, "));
    let cases = [
        (format!("<!DOCTYPE a [<!ENTITY e \"x\">]>{FLAME}"), "defines XML entities"),
        (format!("{PROJECT}a0: &a0 [{}]\n{laughs}", "abcdefgh, ".repeat(200)), "aliases expand to too much"),
        (format!("{PROJECT}a: {}", "[".repeat(100_000)), "nested more than 128 deep"),
        (format!("{PROJECT}a:\n{}x", "- ".repeat(2_000_001)), "about 2000000 values"),
        (
            FLAME.replace("linear", &format!("chaos='{}' linear", "1 ".repeat(10_001))),
            "may have 10000 numbers",
        ),
        (FLAME.replace("<color", &"<edit>".repeat(2000)), "nested more than 1000 deep"),
        (FLAME.replace("<color", &("<xform/>".repeat(1000) + "<color")), "limit of 1000 xforms"),
        (FLAME.replace("<color", &("<finalxform/>".repeat(65) + "<color")), "64 final xforms"),
        (FLAME.replace("linear=\"1\"", &"linear='1' swirl='1' ".repeat(65)), "128 variations"),
        ("<flame a='1'/>".repeat(200_001), "200000 flames"),
        (
            format!(
                "flamereel: 1\nkeys:\n- xforms: {{{xforms}}}\n{}",
                many(1001, &|n| format!("- time: {}\n", n + 1))
            ),
            "1000000 xforms in all",
        ),
        (format!("{PROJECT}variations: '{}'", "x ".repeat(200_000)), "256 KiB"),
    ];
    for (text, cause) in cases {
        let message = open(&text).unwrap_err();
        assert!(message.contains(cause), "{cause}: {message}");
    }
}
