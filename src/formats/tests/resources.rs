//! Equations, images and sub-flames, and the settings that JWildfire has beyond flam3's.

use super::*;
use crate::scene::Resource;

fn hex(bytes: impl AsRef<[u8]>) -> String {
    bytes.as_ref().iter().map(|byte| format!("{byte:02X}")).collect()
}

fn jwildfire(settings: &str, xform: &str) -> String {
    format!(
        "<flame version='JWildfire V9' {settings}>\n<xform weight='1' {xform}/>\n<palette count='1'>FF8000</palette></flame>"
    )
}

fn sub_flame(inner: &str) -> String {
    jwildfire("", &format!("subflame_wf='1' subflame_wf_flame='{}'", hex(inner)))
}

const IMAGE: &[u8] = include_bytes!("../../../tests/references/inputs/ramps.png");

fn open_in(folder: &Path, text: &str) -> Result<Project, String> {
    std::fs::write(folder.join("in.flame"), text).unwrap();
    let document = Document::open(&folder.join("in.flame"), &Default::default());
    document.and_then(|document| Ok(document.project(None)?.0.clone())).map_err(|error| error.to_string())
}

#[test]
fn javas_expressions_become_formulas() {
    let cases = [
        ("param_a*sin(x) + Math.PI", "$param_a * sin(x) + pi"),
        ("x - (1 - x) / (2 * x)", "x - (1 - x) / (2 * x)"),
        ("1/2 + 1.0/2 + 7 % x", "trunc(1 / 2) + 1 / 2 + fmod(7, x)"),
        ("pow(-x, 2) - pow(x, .5f) * sqr(x + 1)", "(-x)^2 - power(x, 0.5) * (x + 1)^2"),
        (
            "1 + (x > 0 && !(x >= 2) ? fabs(x) : (int) x)",
            "1 + (if x > 0 and not (x >= 2) { abs(x) } else { trunc(x) })",
        ),
    ];
    for (java, expected) in cases {
        let genome =
            first_genome(&jwildfire("", &format!("yplot2d_wf='1' yplot2d_wf_formula='{}'", hex(java))));
        let Some(Resource::Equation(equation)) = genome.resources().next() else { panic!("{java}") };
        assert_eq!(equation.text, expected);
    }
    let deep = "(".repeat(5000);
    for (java, cause) in [
        ("System.exit(1)", "is Java"),
        ("x +", "expected a value"),
        ("q * x", "`q` is not defined"),
        (&deep, "too deeply"),
    ] {
        let document = document(&jwildfire(
            "",
            &format!("linear='1' yplot2d_wf='1' yplot2d_wf_formula='{}'", hex(java)),
        ));
        let [item] = &document.entries()[0].unsupported[..] else { panic!("{java}") };
        assert!(item.problem.cause.contains(cause), "{}", item.problem.cause);
    }
}

#[test]
fn resources_and_settings_survive_saving_in_both_formats() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("a b.png"), IMAGE).unwrap();
    let linked = format!("colormap_wf='1' colormap_wf_image_filename='{}'", hex(r"C:\Users\someone\a b.png"));
    let xform = format!(
        "{linked} post_colormap_wf='1' post_colormap_wf_inlined_image='{}' yplot2d_wf='1' yplot2d_wf_formula='{}' \
        subflame_wf='1' subflame_wf_flame='{}' julian='1' mod_hue='0.2' color_type='TARGET' wfield_type='VALUE_NOISE' \
        wfield_var_param1_var_name='julian' wfield_var_param1_param_name='dist' wfield_var_param1_intensity='0.3'",
        hex(IMAGE),
        hex("x < 1 ? x : 2"),
        hex(sub_flame(&jwildfire("", &linked))),
    );
    let settings = "background_type='GRADIENT_2X2' background_ul='1 0 0' background_image='a b.png' mixer_mode='RGB' \
        mixer_gg_curve_point_count='2' mixer_gg_curve_x0='0' mixer_gg_curve_y0='9000' mixer_gg_curve_x1='20000' mixer_gg_curve_y1='0'";
    let read = open_in(folder.path(), &jwildfire(settings, &xform)).unwrap();
    let genome = &read.timeline.keys[0].genome;
    assert_eq!((genome.resources().count(), read.linked_files().len()), (4, 1));
    assert!(
        genome.mixer.is_some()
            && genome.xforms()[0].terms.iter().any(|term| term.by_field == [(Some(1), 0.3)])
    );

    let mut keyed = read.clone();
    keyed.timeline = Timeline::new((0..9).map(|time| Key::new(time.into(), genome.clone())).collect());
    let yaml = project::write_for(&keyed, Some(folder.path()));
    assert!(yaml.starts_with("flamereel: 2") && yaml.contains("colormap_wf.image: a b.png"), "{yaml}");
    assert_eq!(yaml.matches("<flame ").count(), 1, "nine keys share the sub-flame");
    for text in [yaml, xml::write(read.canvas, &read.timeline.keys, None)] {
        let again = open_in(folder.path(), &text).unwrap().timeline.keys.pop().unwrap().genome;
        assert_eq!(
            (again.xforms(), &again.mixer, &again.background_picture),
            (genome.xforms(), &genome.mixer, &genome.background_picture)
        );
    }
}

#[test]
fn what_a_flame_cannot_have_gets_an_error_with_its_line() {
    let folder = tempfile::tempdir().unwrap();
    let image =
        |name: &str| jwildfire("", &format!("colormap_wf='1' colormap_wf_image_filename='{}'", hex(name)));
    let itself = format!("subflame_wf='1' subflame_wf_flame_filename='{}'", hex("in.flame"));
    let wide = jwildfire("", "linear='1'")
        .replace("<xform weight='1' linear='1'/>", &"<xform weight='1' linear='1'/>".repeat(101));
    let cases = [
        (image("gone.png"), "in.flame:2: in `colormap_wf`, the image `gone.png` is missing"),
        (image(r"\\host\share\gone.png"), "the image `gone.png` is missing"),
        (image("."), "is missing"),
        (image("in.flame"), "this is not a whole PNG"),
        (
            jwildfire("gradient_map='gone.png'", "linear='1'"),
            "in.flame:1: in the gradient map, the image `gone.png` is missing",
        ),
        (jwildfire("", &itself), "the file links to itself"),
        ((0..4).fold(jwildfire("", "linear='1'"), |inner, _| sub_flame(&inner)), "sub-flames may lie 3 deep"),
        (sub_flame(&wide), "a sub-flame may have 100 xforms"),
        (jwildfire("", "subflame_wf='1' subflame_wf_flame='zz'"), "must be hexadecimal digits"),
        (
            "flamereel: 2\nkeys: [{xforms: {a: {subflame_wf: 1, subflame_wf.flame: in.flame}}}]".to_owned(),
            "the file links to itself",
        ),
        (
            "flamereel: 2\nkeys: [{xforms: {a: {colormap_wf: 1, colormap_wf.image: gone.png}}}]".to_owned(),
            "gone.png: cannot read the file",
        ),
    ];
    for (text, cause) in cases {
        let error = open_in(folder.path(), &text).unwrap_err();
        assert!(error.contains(cause), "{error}");
    }
}

#[test]
fn a_project_needs_format_2_only_for_what_format_1_lacks() {
    for (xform, format) in [("julian: 1, julian.power: 3, post_curl: 1", 1), ("linear: 1, post_squish: 1", 2)]
    {
        let project = open(&format!("flamereel: 1\nkeys: [{{xforms: {{a: {{{xform}}}}}}}]")).unwrap();
        assert!(project::write(&project).starts_with(&format!("flamereel: {format}")), "{xform}");
    }
}

#[test]
fn every_name_of_format_1_still_means_its_variation() {
    let catalog = crate::formula::Catalog::default();
    let lines = Vec::from_iter(
        include_str!("../project/format_1_variations.txt")
            .lines()
            .map(|line| Vec::from_iter(line.split(' '))),
    );
    for words in &lines {
        let variation = catalog.find(words[0]).unwrap();
        assert!(words[1..].iter().all(|param| variation.param_index(param).is_some()), "{words:?}");
        for name in ["pre", "post", "pre_add", "post_add"].map(|prefix| format!("{prefix}_{}", words[0])) {
            let was_derived =
                variation.stage == crate::formula::Stage::Main && lines.iter().all(|other| other[0] != name);
            assert!(!was_derived || catalog.find(&name).unwrap().base == words[0], "{name}");
        }
    }
}

#[test]
fn a_motion_curve_moves_what_a_field_does_to_a_parameter() {
    let curve = "enabled='true' point_count='2' x0='0' y0='0' x1='10' y1='0.5'";
    let curve = curve.split(' ').map(|part| format!(" weightingFieldVarParam1IntensityCurve_{part}"));
    let xform = "julian='1' wfield_type='VALUE_NOISE' wfield_var_param1_var_name='julian' \
        wfield_var_param1_param_name='dist'";
    let read = open(&jwildfire("", &format!("{xform}{}", String::from_iter(curve)))).unwrap();
    let again = open(&project::write(&read)).unwrap();
    let [track] = &again.timeline.tracks[..] else { panic!() };
    assert!(track.param.to_string().ends_with(".julian.dist.by_field"));
    assert!(
        (track.param.get(&crate::timeline::Animation::new(again.timeline.clone()).at(4.0)).unwrap() - 0.2)
            .abs()
            < 1e-6
    );
}

#[test]
fn the_mobius_of_apophysis_with_a_width_is_the_strip() {
    for (params, name) in [("mobius_width='2'", "mobius_strip"), ("Re_A='2'", "mobius")] {
        let genome = first_genome(&format!(
            "<flame version='Apophysis 7x'><xform weight='1' mobius='1' {params}/><color index='0' rgb='9 9 9'/></flame>"
        ));
        let term = &genome.xforms()[0].terms[0];
        assert!(term.variation.name == name && term.params.contains(&2.0), "{term:?}");
    }
}

#[test]
fn triantruchet_warns_of_a_string_that_would_change_its_tiles() {
    let warnings = |seed: u32, string: &str| {
        let xform =
            format!("triantruchet='1' triantruchet_seed='{seed}' triantruchet_string='{}'", hex(string));
        let document = document(&jwildfire("", &xform));
        Vec::from_iter(document.entries()[0].unsupported.iter().map(|item| item.name.clone()))
    };
    assert_eq!(warnings(0, "3210"), ["triantruchet_string"]);
    assert!(warnings(0, "0132").is_empty() && warnings(7, "3210").is_empty());
}
