//! A canvas's projection in files.

use rand::Rng;

use super::{PROJECT, open};
use crate::formats::{project, xml};
use crate::scene::Projection;
use crate::testing::{any_choice, for_seeds};

#[test]
fn any_projection_is_saved_whole_as_format_2_and_is_lost_to_flame_xml() {
    let flat = open(PROJECT).unwrap();
    assert!(project::write(&flat).contains("flamereel: 1") && !project::write(&flat).contains("projection"));
    for_seeds(40, |random| {
        let mut own = flat.clone();
        let projection = &mut own.canvas.projection;
        projection.kind = any_choice(random);
        if random.random() {
            projection.field_of_view = random.random_range(30.0..270.0);
            projection.tilt = random.random_range(-180.0..180.0);
            projection.true_angles = random.random();
        }
        let (projection, text) = (*projection, project::write(&own));
        assert_eq!(open(&text).unwrap(), own, "{text}");
        assert_eq!(text.contains("flamereel: 2"), projection != Projection::FLAT);
        assert_eq!(xml::losses(&own).concat().contains("projection"), !projection.is_flat());
    });
}

#[test]
fn a_mistake_in_a_projection_is_named_with_its_line() {
    for (projection, cause) in [
        ("fishey", "fisheye"),
        ("{tilt: 20}", "needs a `type`"),
        ("{type: fisheye, field_of_view: 400}", "270"),
        ("{type: fisheye, tlit: 4}", "tilt"),
    ] {
        let error = open(&format!("{PROJECT}projection: {projection}\n")).unwrap_err().to_string();
        assert!(error.contains(":8") && error.contains(cause), "{error}");
    }
}
