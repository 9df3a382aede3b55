use super::*;

/// The levels of an entry of the first palette.
fn entry(text: &str, index: usize) -> [u8; 3] {
    let color = PaletteFile::parse("file", text).unwrap().palettes[0].1.entries()[index];
    <[f64; 3]>::from(color).map(|channel| (255.0 * channel).round() as u8)
}

#[test]
fn lists_are_spread_evenly() {
    let gpl = "GIMP Palette\nName: Flag\nColumns: 2\n#\n255 0 0\tRed\n  0   0 255 Deep blue\n";
    assert_eq!([0, 51, 255].map(|index| entry(gpl, index)), [[255, 0, 0], [204, 0, 51], [0, 0, 255]]);
    assert_eq!(PaletteFile::parse("file", gpl).unwrap().palettes[0].0, "Flag");
    let map: String = (0..256).map(|level| format!("{level} 7 {} a remark\n", 255 - level)).collect();
    assert_eq!(entry(&map, 100), [100, 7, 155]);
}

#[test]
fn a_ugr_is_a_ring_of_colours_with_red_in_the_lowest_byte() {
    let ugr = "one {\ngradient:\n title=\"a b\" smooth=no index=100\n color=255 index=300 color=16711680\nopacity:\n index=0 opacity=255\n}\n";
    assert_eq!([0, 64].map(|index| entry(ugr, index)), [[128, 0, 128], [255, 0, 0]]);
    assert_eq!(entry(&ugr.replace("300", "511"), 255), [0, 0, 255]);
    let file =
        PaletteFile::parse("file", &format!("{}{}", ugr.replace("=255 ", "=x "), ugr.replace("one", "two")))
            .unwrap();
    assert_eq!((file.palettes.len(), &*file.palettes[0].0, file.warnings[0].line), (1, "two", Some(4)));
}

#[test]
fn a_ugrs_indices_go_round_at_400_and_it_may_be_turned_or_smooth() {
    let ugr = |settings: &str, red: i32| {
        format!(
            "ring {{\ngradient:\n{settings} index=200 color=65280 index=300 color=16711680 index={red} color=255\n}}\n"
        )
    };
    let entries = |text: &str| [0, 32, 64, 128, 160, 192, 255].map(|index| entry(text, index));
    for red in [450, -350, 850] {
        assert_eq!(entries(&ugr("", red)), entries(&ugr("", 50)), "{red}");
    }
    // A hundred places are 64 entries.
    assert_eq!(entry(&ugr("rotation=100", 50), 0), [0, 0, 255]);
    assert!(entry(&ugr("rotation=100", 50), 96)[0] > 250);
    // Halfway between two points, a cubic Hermite curve is above the line by an eighth of the slopes' difference.
    let red = |settings| f64::from(entry(&ugr(settings, 50), 80)[0]);
    assert!(
        (red("smooth=no") - 127.5).abs() < 1.5
            && (red("smooth=yes") - (127.5 + 255.0 * 0.6 / 8.0)).abs() < 1.5
    );
}

#[test]
fn a_level_above_255_is_clamped() {
    assert_eq!(entry("0 0 0\n120 70 256\n", 255), [120, 70, 255]);
}

#[test]
fn a_ggr_follows_its_midpoints_curves_and_hues() {
    let grey = |curve: u8| format!("GIMP Gradient\nName: Grey\n1\n0 0.2 1 0 0 0 1 1 1 1 1 {curve} 0\n");
    assert_eq!([0, 1, 2, 3, 4].map(|curve| entry(&grey(curve), 153)[0]), [191, 205, 218, 247, 86]);
    assert_eq!([50, 52].map(|index| entry(&grey(5), index)[0]), [0, 255]);
    let wheel = |way: u8| format!("GIMP Gradient\n1\n0 0.5 1 1 0 0 1 1 0 0 1 0 {way}\n");
    assert_eq!([1, 2].map(|way| entry(&wheel(way), 85)), [[0, 255, 0], [0, 0, 255]]);
}

#[test]
fn a_broken_file_names_its_line_and_cause() {
    let cases = [
        ("0 0 0\n1 2 x\n", 2, "number"),
        ("0 0 0\n\n1 2\n", 3, "red, green and blue"),
        ("GIMP Gradient\n1\n0 0,5 1 0 0 0 1 1 1 1 1 0 0\n", 3, "decimal comma"),
        ("GIMP Gradient\n2\n0 0.5 1 0 0 0 1 1 1 1 1 0 0\n", 2, "should have 2 segments"),
        ("one {\ngradient:\n index=0 color=5\n", 1, "truncated"),
    ];
    for (text, line, cause) in cases {
        let problem = PaletteFile::parse("file", text).unwrap_err();
        assert!(problem.line == Some(line) && problem.cause.contains(cause), "{problem:?}");
    }
}
