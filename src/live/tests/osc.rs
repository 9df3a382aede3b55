//! OSC, from its packets.

use super::{MANUAL, Rig, bundle, message};

#[test]
fn osc_holds_any_parameter_and_works_the_transport() {
    let mut rig = Rig::new(2, MANUAL);
    rig.osc(&message("/param/tone.brightness", Some(9.0)))
        .osc(&bundle(&message("/param/xforms/a/julia", Some(0.25))));
    assert!((4.5..8.5).contains(&rig.run(1).value("tone.brightness")), "it glides");
    rig.run(20).has("tone.brightness", 9.0).has("xforms.a.julia", 0.25);
    rig.osc(&message("/release/tone.brightness", None))
        .run(20)
        .has("tone.brightness", 4.0)
        .has("xforms.a.julia", 0.25);
    rig.osc(&message("/pause", Some(1.0)))
        .osc(&message("/play", Some(0.0)))
        .osc(&message("/seek", Some(50.0)))
        .run(9)
        .has("camera.y", 50.0);
    rig.osc(&message("/play", None)).osc(&message("/tempo", Some(240.0))).run(5).has("camera.y", 60.0);
    rig.osc(&message("/next", Some(1.0)))
        .osc(&message("/next", Some(0.0)))
        .osc(&message("/blackout", Some(1.0)));
    assert!(rig.run(40).has("camera.x", 1.0).show.blackout);
}

#[test]
fn bad_osc_is_named_once_and_changes_nothing() {
    let mut rig = Rig::new(1, MANUAL);
    let deep = (0..3000).fold(message("/blackout", None), |packet, _| bundle(&packet));
    let arrays = [b"/a\0\0,", &[b'['; 30_000][..], &[b']'; 30_000], b"\0\0\0"].concat();
    let cases = [
        (message("/param/tone.brightness", Some(f32::NAN)), "finite"),
        (message("/speed", Some(1e9)), "at most 16"),
        (message("/param/tone.brightnes", Some(1.0)), "did you mean `tone.brightness`"),
        (message("/param/xforms.z.weight", Some(1.0)), "no parameter"),
        (message("/param/tone.gamma", None), "needs a number"),
        (message("/vote", Some(1.0)), "not known"),
        (message("/scene", Some(5.0)), "no scene 5"),
        (message("/param/xforms/*/wieght", [1.0]), "no parameter of the scene matches `xforms.*.wieght`"),
        (message("/param/xforms/[ab/weight", [1.0]), "no closing `]`"),
        (message("/x*", None), "matches no address"),
        (message("/spee?", [1e9]), "at most 16"),
        (message("/speed", [2.0, 2.0]), "one number at most"),
        (message("/param/camera", [1.0, 2.0, 3.0]), "two for an x and a y"),
        (message("/param/camera", [1.0, f32::NAN]), "finite"),
        (deep, "malformed"),
    ];
    for (packet, cause) in cases {
        let remarks = rig.osc(&packet).osc(&packet).run(1).inbox.remarks();
        assert!(matches!(&remarks[..], [remark] if remark.contains(cause)), "{cause}: {remarks:?}");
    }
    assert!(!rig.osc(&arrays).run(2).has("tone.brightness", 4.0).has("camera.y", 17.0).show.blackout);
}

#[test]
fn a_pattern_reaches_every_address_that_it_matches() {
    let mut rig = Rig::new(1, MANUAL);
    rig.osc(&message("/param/xforms/*/weight", [3.0])).osc(&message("/p?ram/xforms.[!a].color", [0.75]));
    rig.run(20).has("xforms.a.weight", 3.0).has("xforms.b.weight", 3.0);
    rig.has("xforms.a.color", 0.0).has("xforms.b.color", 0.75);
    rig.osc(&message("/release/xforms/{a,c}/*", None)).run(20);
    rig.has("xforms.a.weight", 1.0).has("xforms.b.weight", 3.0);
    rig.osc(&message("/{freeze,black}*", [1.0])).run(1);
    assert!(rig.show.frozen && rig.show.blackout && rig.inbox.remarks().is_empty());
}

#[test]
fn an_xy_pad_moves_two_parameters() {
    let mut rig = Rig::new(1, MANUAL);
    rig.osc(&message("/param/camera", [0.5, -0.25])).osc(&message("/param/xforms/{a,b}/post", [1.0, 2.0]));
    rig.osc(&message("/param/{tone.gamma,camera.zoom}", [3.0, 1.5])).run(20);
    rig.has("camera.x", 0.5).has("camera.y", -0.25).has("xforms.a.post.x", 1.0).has("xforms.b.post.y", 2.0);
    rig.has("tone.gamma", 3.0).has("camera.zoom", 1.5);
    rig.osc(&message("/release/camera", None)).run(20);
    rig.has("camera.x", 0.0).has("camera.y", 40.0).has("camera.zoom", 1.5);
}
