use crate::{opened, saved};

#[test]
fn a_formula_is_written_used_mended_and_kept() {
    let studio = opened();
    ["Formulas", "New formula", "Use", "Formula text"].into_iter().for_each(|name| studio.click(name));
    ["ctrl+End", "Up", "Up", "End"].into_iter().for_each(|keys| studio.press(keys));
    studio.enter("-q");
    studio.place("Mistake at 4:18");
    ["BackSpace", "BackSpace", "y"].into_iter().for_each(|keys| studio.press(keys));
    assert!(!studio.shows("Mistake at 4:18"));
    studio.click("Keep");
    assert!(studio.read("home/variations/petals.formula").contains("w * push * p-y\n"));
    assert_eq!(saved(&studio, 0, "petals"), [0.5]);
    assert!(studio.read("loop.yaml").contains("w * push * p-y\n"));
    studio.click("Remove the formula");
    assert!(studio.state().problems[0].contains("an xform uses `petals`"));
}
