//! Editing a project of clips.

use super::*;
use crate::scene::Name;
use crate::timeline::Edge;

/// Of so many clips of 20 frames, each with ten keys.
fn piece(clips: usize) -> Project {
    let keys: Vec<String> =
        (1..10).map(|key| format!("{{time: {}, camera: {{x: {key}}}}}", 2 * key)).collect();
    let clip = |index| {
        format!(
            "c{index}: {{length: 20, keys: [{{xforms: {{a: {{swirl: 1}}, b: {{julia: 1}}}}}}, {}]}}",
            keys.join(", ")
        )
    };
    parsed(&format!("{{flamereel: 2, clips: {{{}}}}}", Vec::from_iter((0..clips).map(clip)).join(", ")))
}

#[test]
fn an_entered_clip_is_edited_in_its_own_time_and_undo_goes_back_into_it() {
    let (mut editor, name, gamma) =
        (Editor::new(piece(3)), Name::fixed("c1"), Param::of_genome("tone.gamma"));
    editor.seek(24);
    editor.enter(&name).unwrap();
    assert_eq!(
        (editor.frame(), editor.target(Some(&gamma)), editor.step_labels()[0]),
        (4, EditTarget::Key(2), None)
    );
    editor.make(Edit::value(&gamma, 1.5));
    editor.leave();
    let shown = |editor: &Editor, time| editor.whole().composition().at(time).subjects()[0].genome.tone.gamma;
    assert_eq!((editor.frame(), [4.0, 24.0, 44.0].map(|time| shown(&editor, time))), (24, [4.0, 1.5, 4.0]));
    editor.undo();
    assert_eq!((editor.entered(), shown(&editor, 24.0)), (Some(&name), 4.0));
}

#[test]
fn a_linked_clip_stays_linked_until_its_scene_is_changed_and_then_looks_the_same() {
    let folder = tempfile::tempdir().unwrap();
    let linked = "{flamereel: 2, size: [320, 200], fps: 15, loop: true, frames: 20, effects: {blur: 0.01},
        keys: [{camera: {scale: 50}, xforms: {a: {swirl: 1, spin: 1}}}]}";
    std::fs::write(folder.path().join("a.yaml"), linked).unwrap();
    let text = "{flamereel: 2, clips: {a: {file: a.yaml, effects: {blur: 0.02}}}}";
    let document = Document::parse(&folder.path().join("piece.yaml"), text, &Default::default()).unwrap();
    let (original, name) = (document.project(None).unwrap().0, Name::fixed("a"));
    let mut editor = Editor::new(original.clone());
    editor.enter(&name).unwrap();
    editor.make(Edit::value(&Param::of_genome("tone.gamma"), 4.0));
    assert!(**editor.whole() == *original);
    editor.make(Edit::value(&Param::of_genome("tone.gamma"), 2.0));
    let clip = &editor.whole().clips[0];
    assert_eq!(Vec::from_iter(clip.effects.iter().map(|effect| effect.params[0])), [0.01, 0.02]);
    let [old, new] = [original, editor.whole()].map(|project| project.genome_of(&project.clips[0], 13.0));
    assert_eq!((new.camera.scale, old.camera.scale, new.tone.gamma), (200.0, 200.0, 2.0));
    assert!(
        (old.xforms()[0].affine.0[1] - new.xforms()[0].affine.0[1]).abs() < 1e-9
            && clip.source.project().is_none()
    );
}

#[test]
fn an_edit_changes_the_snapshots_of_only_the_frames_that_it_changes() {
    let mut editor = Editor::new(piece(3));
    let mut changed = |edit: &dyn Fn(&mut Editor)| {
        let before = editor.whole().composition();
        edit(&mut editor);
        let after = editor.whole().composition();
        Vec::from_iter(
            (0..60).filter(|&frame| before.at(frame.into()).snapshot() != after.at(frame.into()).snapshot()),
        )
    };
    let name = Name::fixed("c1");
    assert_eq!(changed(&|editor| editor.make(ProjectEdit::AddMarker(7.0))), [0; 0]);
    assert_eq!(changed(&|editor| editor.make(ClipEdit::Split(vec![Name::fixed("c2")], 50.0))), [0; 0]);
    let trim = ClipEdit::Trim { name: name.clone(), edge: Edge::End, time: 38.0, ripple: false };
    assert_eq!(changed(&|editor| editor.make(trim.clone())), [38, 39]);
    // The key is at frame 28, between those at 26 and 30, whose shutters reach half a frame toward it.
    let keyed = changed(&|editor| {
        editor.seek(28);
        editor.enter(&name).unwrap();
        editor.make(Edit::value(&Param::of_genome("camera.y"), 1.0));
    });
    assert_eq!(keyed, [26, 27, 28, 29, 30]);
}

#[test]
fn a_step_to_undo_takes_a_small_part_of_the_projects_memory() {
    let keys: Vec<String> = (1..2000).map(|key| format!("{{time: {key}, camera: {{x: {key}}}}}")).collect();
    let long = format!("{{flamereel: 1, keys: [{{xforms: {{a: {{swirl: 1}}}}}}, {}]}}", keys.join(", "));
    for is_piece in [true, false] {
        let mut project = None;
        let size =
            allocation_counter::measure(|| project = Some(if is_piece { piece(200) } else { parsed(&long) }))
                .bytes_current;
        let mut editor = Editor::new(project.unwrap());
        let mut step = |step: u32| match is_piece && step.is_multiple_of(2) {
            true => editor.make(ClipEdit::Trim {
                name: Name::fixed("c0"),
                edge: Edge::End,
                time: (30 + step).into(),
                ripple: true,
            }),
            false => {
                _ = editor.enter(&Name::fixed("c7"));
                editor.make(Edit::value(&Param::of_genome("camera.y"), step.into()));
            }
        };
        (1..3).for_each(&mut step);
        let each = allocation_counter::measure(|| (3..43).for_each(step)).bytes_current / 40;
        assert!(0 < each && each < size / 20, "{each} of {size}");
    }
}

fn keys(editor: &Editor, param: &Param) -> Vec<(f64, f64)> {
    editor.whole().track(param).unwrap().keys.iter().map(|key| (key.time, key.value)).collect()
}

#[test]
fn fades_stay_at_the_ends_of_a_piece_whose_length_changes() {
    let (mut editor, last) = (Editor::new(piece(3)), Name::fixed("c2"));
    editor.make(Edit::Effects(None, EffectEdit::Fade(Edge::Start)));
    let amount = editor.whole().effects[0].param(0);
    editor.make(ClipEdit::Duplicate(vec![last.clone()]));
    assert_eq!(keys(&editor, &amount), [(0.0, 1.0), (19.0, 0.0), (79.0, 0.0)]);
    editor.make(Edit::Effects(None, EffectEdit::Fade(Edge::End)));
    assert_eq!(keys(&editor, &amount)[2..], [(53.0, 0.0), (79.0, 1.0)]);
    editor.make(ClipEdit::Duplicate(vec![last.clone()]));
    assert_eq!(keys(&editor, &amount)[2..], [(73.0, 0.0), (99.0, 1.0)]);
    editor.make(ClipEdit::Remove(vec![Name::fixed("c0"), Name::fixed("c1"), last], true));
    assert_eq!(keys(&editor, &amount)[1..], [(19.0, 0.0), (20.0, 0.0), (39.0, 1.0)]);
}

#[test]
fn a_clips_fade_follows_a_trim_but_not_a_split_and_a_keyed_number_of_a_clip_gets_a_key_at_once() {
    let (mut editor, name) = (Editor::new(piece(3)), Name::fixed("c1"));
    let opacity = Param::Clip(name.clone(), Box::new(Param::opacity()));
    editor.make(ClipEdit::FadeOut(vec![name.clone()]));
    assert_eq!(keys(&editor, &opacity), [(33.0, 1.0), (39.0, 0.0)]);
    editor.make(ClipEdit::Trim { name: name.clone(), edge: Edge::End, time: 50.0, ripple: true });
    editor.make(ClipEdit::Split(vec![name], 45.0));
    editor.seek(25);
    editor.make(Edit::value(&opacity, 0.5));
    assert_eq!(keys(&editor, &opacity), [(25.0, 0.5), (43.0, 1.0), (49.0, 0.0)]);
}

#[test]
fn a_loop_that_is_laid_over_a_loop_ends_as_it_starts() {
    let spinning = |frames: u32| {
        parsed(&format!(
            "{{flamereel: 1, loop: true, frames: {frames}, keys: [{{xforms: {{a: {{swirl: 1, spin: 1}}}}}}]}}"
        ))
    };
    let mut editor = Editor::new(spinning(100));
    for frames in [45, 400] {
        let sources = vec![ClipSource::Scene("layer".into(), spinning(frames).into())];
        editor.make(ClipEdit::Add { sources, landing: Landing::Layer, first_name: "first".into() });
    }
    let ends = editor.whole().clips.iter().map(|clip| clip.own_time(clip.end()).round());
    assert_eq!(Vec::from_iter(ends), [100.0, 90.0, 100.0]);
}
