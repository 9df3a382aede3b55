mod pieces;
mod properties;

use std::path::Path;

use rand::Rng;

use super::*;
use crate::formats::{Document, Example};
use crate::scene::{Canvas, Param, Side, XformId};
use crate::testing::{any_timeline, for_seeds};
use crate::timeline::editing::{self, KeyRef, Lane};
use crate::timeline::{Ease, Project, Timeline, Wave};

fn example(name: &str) -> Editor {
    Editor::new(Example::ALL.iter().find(|example| example.name == name).unwrap().project())
}

fn parsed(text: &str) -> Project {
    let document = Document::parse(Path::new("test"), text, &Default::default())
        .unwrap_or_else(|error| panic!("{error}\n{text}"));
    document.project(None).unwrap().0.clone()
}

impl Editor {
    /// As one step.
    fn make(&mut self, edit: impl Into<Edit>) {
        self.apply(edit).map(drop).unwrap();
        self.end_gesture();
    }

    fn change_by_hand(&mut self, change: impl FnOnce(&mut Project)) {
        let mut project = (**self.whole()).clone();
        change(&mut project);
        self.make(ProjectEdit::Replace("by hand", Box::new(project)));
    }
}

#[test]
fn a_gesture_is_one_step_and_one_that_changes_nothing_is_none() {
    let (mut editor, gamma) = (example("ember"), Param::of_genome("tone.gamma"));
    for gesture in [&[3.5, 4.0, 4.5][..], &[2.0, 4.5]] {
        gesture
            .iter()
            .for_each(|&value| _ = editor.apply(Edit::Values("drag".into(), vec![(gamma.clone(), value)])));
        editor.end_gesture();
    }
    editor.undo();
    assert_eq!((editor.value(&gamma), editor.step_labels()), (Some(3.0), [None, Some("drag")]));
}

#[test]
fn an_edit_goes_where_its_effect_says() {
    let (mut editor, gamma) = (example("tide"), Param::of_genome("tone.gamma"));
    let original = editor.project().clone();
    let edit = |editor: &mut Editor, frame, effect, value| {
        editor.seek(frame);
        assert_eq!(editor.target(Some(&gamma)), effect);
        editor.make(Edit::value(&gamma, value));
        assert_eq!(editor.seen().tone.gamma, value);
    };
    edit(&mut editor, 20, EditTarget::Trial, 5.0);
    editor.seek(21);
    assert!(*editor.project() == original && editor.seen().tone.gamma == 3.0 && editor.take_dropped());
    editor.undo();
    assert_eq!((editor.frame(), editor.seen().tone.gamma), (20, 5.0));
    editor.make(Edit::SetKey);
    edit(&mut editor, 75, EditTarget::Key(2), 2.0);
    editor.set_auto_key(true);
    edit(&mut editor, 100, EditTarget::NewKey, 2.5);
    editor.make(Edit::ToggleKey(gamma.clone()));
    edit(&mut editor, 100, EditTarget::TrackKey, 1.5);
    edit(&mut editor, 120, EditTarget::NewTrackKey, 1.25);

    let Timeline { keys, tracks, .. } = editor.timeline();
    let gammas: Vec<_> = keys.iter().map(|key| (key.time, key.genome.tone.gamma)).collect();
    assert_eq!(gammas, [(0.0, 3.0), (20.0, 5.0), (75.0, 2.0), (100.0, 2.5)]);
    assert_eq!(
        tracks[0].keys.iter().map(|key| (key.time, key.value)).collect::<Vec<_>>(),
        [(100.0, 1.5), (120.0, 1.25)]
    );
}

#[test]
fn a_key_set_in_a_spin_leaves_the_motion_as_it_was() {
    for (spin, first, frame) in [(1, 0.0, 30), (1, 0.0, 80), (-3, 0.0, 70), (2, 50.0, 10)] {
        let mut editor = example("ember");
        editor.change_by_hand(|project| {
            let key = &mut project.timeline.keys[0];
            (key.time, key.genome.xforms_mut()[1].spin) = (first, spin);
        });
        let before = editor.composition().clone();
        editor.seek(frame);
        editor.make(Edit::SetKey);
        assert_eq!(editor.timeline().keys.len(), 2);
        for time in (0..120).map(f64::from) {
            let [old, new] = [&before, editor.composition()]
                .map(|composition| composition.genome(time).xforms()[1].affine.0);
            assert!(old.iter().zip(new).all(|(old, new)| (old - new).abs() < 1e-6), "{spin} at {time}");
        }
    }
}

#[test]
fn a_loops_closing_key_follows_its_first() {
    let (mut editor, rotate) = (example("ember"), Param::of_genome("camera.rotate"));
    editor.change_by_hand(|project| {
        for (time, value) in [(0.0, 0.0), (120.0, 360.0)] {
            editing::set_track_value(&mut project.timeline, &rotate, time, value);
        }
    });
    editor.make(Edit::value(&rotate, 10.0));
    let values: Vec<f64> = editor.timeline().tracks[0].keys.iter().map(|key| key.value).collect();
    assert_eq!((values, editor.timeline().length), (vec![10.0, 370.0], 120));
}

#[test]
fn keys_do_not_fall_on_each_other_and_an_unplayable_flame_is_refused() {
    let mut editor = example("tide");
    let (original, second) = (editor.project().clone(), [KeyRef { lane: Lane::Genome, time: 75.0 }]);
    let moved = editor.apply(KeyEdit::Move { keys: second.into(), shift: -75.0, lifts: Vec::new() });
    assert_eq!(moved.err().unwrap().cause, EditError::InTheWay);
    let weights = editor
        .genome()
        .xforms()
        .iter()
        .map(|xform| (editor.project().find(&format!("xforms.{}.weight", xform.id)).unwrap(), 0.0));
    let refused = editor.apply(Edit::Values("mute".into(), weights.collect())).err().unwrap();
    assert!(refused.to_string().contains("weight of zero") && *editor.project() == original);
}

#[test]
fn xaos_follows_its_xforms() {
    let mut genome = example("ember").genome().clone();
    genome.xforms_mut()[0].set_xaos([1.0, 2.0, 3.0, 4.0]);
    genome.duplicate_xform(1, XformId::numbered("x", 1));
    genome.move_xform(4, 0);
    assert_eq!(genome.xforms()[1].xaos, [4.0, 1.0, 2.0, 2.0, 3.0]);
}

#[test]
fn each_new_xform_lands_apart_from_the_others_in_a_colour_of_its_own() {
    let (mut editor, first) = (Editor::new(flames::starter()), XformId::numbered("x", 1));
    (0..5).for_each(|_| editor.make(Edit::Xform(first.clone(), XformEdit::Add)));
    let xforms = editor.genome().xforms();
    for (index, one) in xforms.iter().enumerate() {
        for other in &xforms[..index] {
            let [[x, y], [other_x, other_y]] = [one, other].map(|xform| xform.affine.columns()[2]);
            assert!(
                (x - other_x).hypot(y - other_y) > 0.25 && (one.color - other.color).abs() > 0.09,
                "{one:?} {other:?}"
            );
        }
    }
}

#[test]
fn a_linked_xform_always_follows_its_source_and_affines_flip_and_turn_exactly() {
    let (mut editor, second) = (Editor::new(flames::starter()), XformId::numbered("x", 2));
    editor.make(Edit::Xform(second.clone(), XformEdit::AddLinked));
    let rows = editor
        .genome()
        .xforms()
        .iter()
        .map(|xform| ([0, 1, 2, 3].map(|next| xform.xaos_to(next)), xform.opacity));
    let free = ([1.0, 1.0, 1.0, 0.0], 1.0);
    assert_eq!(Vec::from_iter(rows), [free, ([0.0, 0.0, 0.0, 1.0], 0.0), free, free]);
    let [.., x, _, _, y] = editor.genome().xforms()[1].affine.0;
    editor.make(Edit::Xform(second.clone(), XformEdit::Turn(Side::Affine, 90.0)));
    assert_eq!(editor.genome().xforms()[1].affine.0, [0.0, -0.5, x, 0.5, 0.0, y]);
    editor.make(Edit::Xform(second, XformEdit::Flip(Side::Affine, false)));
    assert_eq!(editor.genome().xforms()[1].affine.0, [0.0, 0.5, x, 0.5, 0.0, y]);
}

#[test]
fn a_redefined_variation_keeps_its_uses() {
    use super::formulas::{Refusal, redefine};
    let text = "{flamereel: 1, variations: 'variation old(n = 1 in 0..9, m = 2 in 0..9, gone = 0 in 0..1) { w * p }',
        keys: [{xforms: {a: {linear: 1, post_old-2: 3, post_old-2.n: 4}}}],
        tracks: {xforms.a.post_old-2.m: [[0, 1]], xforms.a.post_old-2.gone: [[0, 1]]}}";
    let mut project = parsed(text);
    redefine(&mut project, 0, Some("variation new(m = 7 in 0..9, n = 0 in 0..9) { w * p }")).unwrap();
    let term = &project.timeline.keys[0].genome.xforms()[0].terms[1];
    assert_eq!(
        (&term.variation.name[..], term.weight, &term.params[..]),
        ("post_new-2", 3.0, &[7.0, 4.0, 1.0][..])
    );
    assert_eq!(
        Vec::from_iter(project.timeline.tracks.iter().map(|track| track.param.to_string())),
        ["xforms.a.post_new-2.m"]
    );
    let before = project.clone();
    assert_eq!(redefine(&mut project, 0, None), Err(Refusal::InUse("post_new-2".to_owned())));
    assert!(
        matches!(redefine(&mut project, 0, Some("variation new {")), Err(Refusal::Mistake(_)))
            && project == before
    );
}

#[test]
fn a_key_that_is_set_after_editing_the_only_key_from_elsewhere_takes_the_edit() {
    let (zoom, gamma) = (Param::of_genome("camera.zoom"), Param::of_genome("tone.gamma"));
    for is_on_a_track in [false, true] {
        let mut editor = Editor::new(flames::starter());
        editor.seek(40);
        editor.make(Edit::value(&gamma, 1.5));
        editor.seek(90);
        for value in [3.0, 2.0] {
            editor.make(Edit::value(&zoom, value));
        }
        editor.change_by_hand(|project| project.timeline.length = 120);
        if is_on_a_track {
            editor.make(Edit::ToggleKey(zoom.clone()))
        } else {
            editor.make(Edit::SetKey)
        }
        let seen = [0.0, 90.0]
            .map(|time| [&zoom, &gamma].map(|param| param.get(&editor.composition().genome(time)).unwrap()));
        assert_eq!(seen, [[1.0, 1.5], [2.0, 1.5]]);
    }
}

#[test]
fn keeping_the_times_shows_the_same_at_each_second() {
    for_seeds(60, |random| {
        let timeline =
            any_timeline(random, &[Ease::Smooth, Ease::Linear, Ease::Bezier], &[Wave::Sine, Wave::Drift]);
        let old = Project::new(Canvas::default(), timeline);
        let mut new = Project { fps: 2.0 * old.fps, ..old.clone() };
        new.keep_times(old.fps).unwrap();
        assert!(new.timeline.length == 2 * old.timeline.length && new.timeline.check_loop().is_ok());
        let time = random.random_range(0.0..f64::from(old.timeline.length));
        let (before, after) = (old.composition().genome(time), new.composition().genome(2.0 * time));
        for param in Param::all(&before) {
            let [before, after] = [&before, &after].map(|genome| param.get(genome).unwrap());
            assert!((before - after).abs() < 0.01 * before.abs().max(1.0), "{param}: {before} and {after}");
        }
    });
}
