use std::path::Path;

use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

use super::{EditTarget, Editor, flames};
use crate::formats::{Document, Example, project};
use crate::scene::{Canvas, Named, Param, Size, XformId};
use crate::testing::{Random, any_choice, any_genome, any_timeline, for_seeds};
use crate::timeline::editing::{self, KeyRef, Lane, LooseKeys};
use crate::timeline::{Ease, Looping, Modulator, Project, Timeline, Wave};

fn example(name: &str) -> Editor {
    Editor::new(Example::ALL.iter().find(|example| example.name == name).unwrap().project())
}

/// One of all that the panels can do.
fn any_edit(editor: &mut Editor, random: &mut Random) {
    let genome = editor.genome().clone();
    let param = Param::all(&genome).choose(random).unwrap().clone();
    let count = random.random_range(1..4);
    let chosen = editing::all(editor.timeline()).into_iter().choose_multiple(random, count);
    let still = editor.project().with_still(any_genome(random));
    let (time, place) = (editor.time(), random.random_range(0..genome.xforms().len()));
    let (id, fresh) = (
        &genome.xforms()[place].id,
        flames::fresh_id([&genome].into_iter().chain(editor.timeline().keys.iter().map(|key| &key.genome))),
    );
    let number: f64 = random.random_range(0.0..2.0);
    match random.random_range(0..22) {
        0..3 => editor.seek(random.random_range(0..130)),
        3 => editor.seek(chosen[0].time.round() as u32),
        4 => editor.set_auto_key(random.random()),
        5 | 6 => editor.set("set", &[(param, number * f64::from(random.random_range(0..3)))]),
        7 => editor.toggle_track_key(&param),
        8 => editor.set_key(),
        9 => editor.edit_genome("remove", |genome| {
            if let Some(at) = genome.position(id) {
                genome.remove_xform(at);
            }
        }),
        10 => editor.edit_genome("copy", |genome| {
            if let Some(at) = genome.position(id) {
                genome.duplicate_xform(at, fresh.clone());
            }
        }),
        11 => editor.edit_genome("reorder", |genome| {
            if let Some(at) = genome.position(id) {
                genome.move_xform(at, 0);
            }
        }),
        12 => editor.edit("delete", |project| drop(LooseKeys::cut(project, &chosen))),
        13 => {
            drop(editor.redo_gesture("stretch", |project| {
                editing::stretch(project, &chosen, 0.0, number, f64::round)
            }))
        }
        14 => {
            let mut keys = LooseKeys::cut(&mut (**editor.project()).clone(), &chosen);
            keys.retime(|old| old + time);
            editor.try_edit("paste", |project| keys.paste(project));
        }
        15 => editor
            .edit("ease", |project| editing::set_ease(&mut project.timeline, &chosen, any_choice(random))),
        16 => editor.try_edit("put", |project| flames::put(project, &still, time)),
        17 => editor.try_edit("append", |project| flames::append(project, &still).map(drop)),
        18 => editor.edit("time", |Project { timeline, .. }| {
            (timeline.looping, timeline.length) = (any_choice(random), random.random_range(1..99))
        }),
        19 => editor.edit("modulate", |project| {
            project.timeline.modulators.push(Modulator::new(param, Wave::Sine, 0.1))
        }),
        20 => editor.edit("resize", |project| project.resize(Size::nearest(900.0 * number, 300.0))),
        _ => editor.undo(),
    }
    if random.random_bool(0.7) {
        editor.end_gesture();
    }
}

fn any_editor(random: &mut Random) -> Editor {
    let eases: Vec<Ease> = Ease::NAMES.iter().map(|(_, ease)| *ease).collect();
    let timeline = match random.random_bool(0.2) {
        true => Timeline::still(any_genome(random)),
        false => any_timeline(random, &eases, &[Wave::Sine, Wave::Drift]),
    };
    Editor::new(Project::new(Canvas::default(), timeline))
}

#[test]
fn any_series_of_edits_fully_undone_restores_the_project_and_redone_gives_the_edited_one() {
    for_seeds(60, |random| {
        let mut editor = any_editor(random);
        let original = editor.project().clone();
        (0..30).for_each(|_| any_edit(&mut editor, random));
        editor.end_gesture();
        let (edited, mut steps) = (editor.project().clone(), 0);
        while editor.step_labels()[0].is_some() {
            editor.undo();
            steps += 1;
        }
        assert!(*editor.project() == original && !editor.has_trial());
        (0..steps).for_each(|_| editor.redo());
        assert!(*editor.project() == edited && steps > 0);
    });
}

#[test]
fn whatever_is_edited_can_be_saved_and_opens_the_same() {
    for_seeds(25, |random| {
        let mut editor = any_editor(random);
        for _ in 0..4 {
            (0..6).for_each(|_| any_edit(&mut editor, random));
            let text = project::write(editor.project());
            let document = Document::parse(Path::new("saved"), &text, &Default::default()).unwrap();
            let opened = document.project(None).unwrap().0;
            assert_eq!(project::write(opened), text);
            assert_eq!(editing::all(&opened.timeline), editing::all(editor.timeline()));
        }
    });
}

#[test]
fn a_gesture_is_one_step_and_one_that_changes_nothing_is_none() {
    let (mut editor, gamma) = (example("ember"), Param::of_genome("tone.gamma"));
    for gesture in [&[3.5, 4.0, 4.5][..], &[2.0, 4.5]] {
        gesture.iter().for_each(|&value| editor.set("drag", &[(gamma.clone(), value)]));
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
        assert_eq!(editor.effect(Some(&gamma)), effect);
        editor.set("edit", &[(gamma.clone(), value)]);
        editor.end_gesture();
        assert_eq!(editor.seen().tone.gamma, value);
    };
    edit(&mut editor, 20, EditTarget::Trial, 5.0);
    editor.seek(21);
    assert!(*editor.project() == original && editor.seen().tone.gamma == 3.0 && editor.take_dropped());
    editor.undo();
    assert_eq!((editor.frame(), editor.seen().tone.gamma), (20, 5.0));
    editor.set_key();
    edit(&mut editor, 75, EditTarget::Key(2), 2.0);
    editor.set_auto_key(true);
    edit(&mut editor, 100, EditTarget::NewKey, 2.5);
    editor.toggle_track_key(&gamma);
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
        editor.edit("spin", |project| {
            let key = &mut project.timeline.keys[0];
            (key.time, key.genome.xforms_mut()[1].spin) = (first, spin);
        });
        let before = editor.composition().clone();
        editor.seek(frame);
        editor.set_key();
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
    editor.edit("turn", |project| {
        for (time, value) in [(0.0, 0.0), (120.0, 360.0)] {
            editing::set_track_value(&mut project.timeline, &rotate, time, value);
        }
    });
    editor.set("edit", &[(rotate, 10.0)]);
    let values: Vec<f64> = editor.timeline().tracks[0].keys.iter().map(|key| key.value).collect();
    assert_eq!((values, editor.timeline().length), (vec![10.0, 370.0], 120));
}

#[test]
fn keys_do_not_fall_on_each_other_and_an_unplayable_flame_is_refused() {
    let mut editor = example("tide");
    let (original, second) = (editor.project().clone(), [KeyRef { lane: Lane::Genome, time: 75.0 }]);
    assert!(editor.redo_gesture("move", |project| editing::retime(project, &second, |_| 0.0)).is_none());
    editor.edit_genome("mute", |genome| genome.xforms_mut().iter_mut().for_each(|xform| xform.weight = 0.0));
    assert!(editor.take_refusal().unwrap().contains("weight of zero") && *editor.project() == original);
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
fn a_flame_added_to_a_still_makes_a_loop_of_the_two_with_the_same_framing() {
    let (mut project, ember) = (flames::starter(), example("ember"));
    let time = flames::append(&mut project, &ember.project().with_still(ember.genome().clone())).unwrap();
    let Timeline { keys, length, looping, .. } = &project.timeline;
    assert_eq!((time, *length, *looping, keys[1].genome.camera.scale), (120.0, 240, Looping::Loop, 300.0));
    assert!(keys.iter().all(|key| key.genome.spins()));
}

#[test]
fn a_redefined_variation_keeps_its_uses() {
    use super::formulas::{Refusal, redefine};
    let text = "{flamereel: 1, variations: 'variation old(n = 1 in 0..9, m = 2 in 0..9, gone = 0 in 0..1) { w * p }',
        keys: [{xforms: {a: {linear: 1, post_old-2: 3, post_old-2.n: 4}}}],
        tracks: {xforms.a.post_old-2.m: [[0, 1]], xforms.a.post_old-2.gone: [[0, 1]]}}";
    let mut project = Document::parse(Path::new("test"), text, &Default::default())
        .unwrap()
        .project(None)
        .unwrap()
        .0
        .clone();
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
        editor.set("gamma", &[(gamma.clone(), 1.5)]);
        editor.seek(90);
        for value in [3.0, 2.0] {
            editor.set("zoom", &[(zoom.clone(), value)]);
            editor.end_gesture();
        }
        editor.edit("length", |project| project.timeline.length = 120);
        if is_on_a_track {
            editor.toggle_track_key(&zoom)
        } else {
            editor.set_key()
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
