//! Random series of all the edits that there are.

use std::sync::Arc;

use rand::seq::{IndexedRandom, IteratorRandom};

use super::*;
use crate::formats::project;
use crate::formula::{Catalog, EffectKind, Variation};
use crate::scene::{Fit, Name, Named, PaletteAdjustment, Rgb, Size, Term};
use crate::testing::{Random, any_choice, any_genome};
use crate::timeline::{Beats, Edge, Handle, LooseKeys, Transition, TransitionKind};

const NAMES: [&str; 6] = ["intro", "12", "true", "a: b # c", "", "été"];

fn any_scene_edit(editor: &Editor, random: &mut Random) -> Option<Edit> {
    let (genome, number) = (editor.genome(), random.random_range(0.0..2.0));
    let (id, side) =
        (genome.all_xforms().choose(random)?.id.clone(), *[Side::Affine, Side::Post].choose(random)?);
    let term = Term::new(Variation::named(["julian", "swirl"].choose(random)?)?, 1.0);
    let replaces =
        genome.xform(&id)?.terms.first().map(|term| term.variation.clone()).filter(|_| random.random());
    let edits = [
        XformEdit::Add,
        XformEdit::AddFinal,
        XformEdit::AddLinked,
        XformEdit::Duplicate,
        XformEdit::Remove,
        XformEdit::MoveTo(0),
        XformEdit::Reset(side),
        XformEdit::Flip(side, random.random()),
        XformEdit::Turn(side, 90.0),
        XformEdit::Paste(any_genome(random).all_xforms().cloned().collect(), Catalog::default()),
        XformEdit::AddTerm { term, replaces, variations: Catalog::default() },
    ];
    let adjustment =
        PaletteAdjustment { hue: 90.0 * number, blur: 0.1 * number.floor(), ..PaletteAdjustment::NONE };
    Some(match random.random_range(0..6) {
        0 => GenomeEdit::Gradient("palette", 0, adjustment.apply(&genome.palette.gradient)).into(),
        1 => MotionEdit::PutFlame(
            "put",
            Box::new(editor.project().with_still(any_genome(random))),
            editor.time(),
        )
        .into(),
        2 => Edit::SetKey,
        _ => Edit::Xform(id, edits.choose(random)?.clone()),
    })
}

fn any_key_edit(editor: &Editor, random: &mut Random) -> Option<Edit> {
    let (project, number, count) =
        (editor.project(), random.random_range(0.0..2.0), random.random_range(1..4));
    let names: Vec<Name> = project.clips.iter().map(|clip| clip.name.clone()).collect();
    let keys = project.keys_in(&project.lanes(&names)).into_iter().choose_multiple(random, count);
    let is_offered = |param: &Param| project.clips.is_empty() || !param.innermost().is_of_scene();
    let param = project.params().filter(is_offered).choose(random)?;
    let edits: [Edit; 15] = [
        Edit::value(&param, number * f64::from(random.random_range(0..3))),
        Edit::value(&param, number),
        Edit::ToggleKey(param.clone()),
        Edit::ToggleKey(param.clone()),
        MotionEdit::AddModulator(param.clone()).into(),
        MotionEdit::Looping(any_choice(random)).into(),
        MotionEdit::Length(random.random_range(1..99)).into(),
        KeyEdit::Delete(keys.clone()).into(),
        KeyEdit::Shift(keys.clone(), (20.0 * number).round()).into(),
        KeyEdit::Stretch {
            keys: keys.clone(),
            fixed: 0.0,
            factor: number,
            grid: Beats { first: 0.0, period: 1.0 },
        }
        .into(),
        KeyEdit::Paste(LooseKeys::cut(&mut (**project).clone(), &keys), editor.time()).into(),
        KeyEdit::Ease(keys.clone(), any_choice(random)).into(),
        KeyEdit::Reverse(keys.clone()).into(),
        KeyEdit::Simplify(keys).into(),
        KeyEdit::Handles(param, 0, [None, Some(Handle { frames: 3.0, value: number })]).into(),
    ];
    edits.choose(random).cloned()
}

fn any_source(editor: &Editor, random: &mut Random) -> ClipSource {
    let name = NAMES.choose(random).unwrap().to_string();
    match random.random_range(0..4) {
        0 => ClipSource::Color(Rgb::new(1.0, 0.0, 0.2)),
        1 => ClipSource::Scene(
            name,
            Arc::new(Project::new(Canvas::default(), any_timeline(random, &[Ease::Smooth], &[Wave::Sine]))),
        ),
        _ => ClipSource::Scene(
            name,
            Arc::new(Project::new(editor.whole().canvas, Timeline::still(any_genome(random)))),
        ),
    }
}

fn any_clip_edit(editor: &Editor, random: &mut Random) -> Option<Edit> {
    let (project, count, ripple) = (editor.whole(), random.random_range(1..3), random.random());
    let (time, row) = (f64::from(random.random_range(0..200)), random.random_range(0..4));
    let names = project.clips.iter().map(|clip| clip.name.clone()).choose_multiple(random, count);
    let (sources, first_name) =
        (vec![any_source(editor, random), any_source(editor, random)], "first".to_owned());
    let Some(name) = names.first().cloned().filter(|_| random.random_bool(0.85)) else {
        let landing = *[Landing::End, Landing::Layer, Landing::At { row, time }].choose(random)?;
        return Some(ClipEdit::Add { sources, landing, first_name }.into());
    };
    let settings = [
        ClipSetting::Muted(random.random()),
        ClipSetting::Enter(Transition {
            kind: *TransitionKind::ALL.choose(random)?,
            length: time / 4.0,
            ease: Ease::Smooth,
        }),
        ClipSetting::Blend(any_choice(random)),
        ClipSetting::Mask(Some(any_choice(random))),
        ClipSetting::Speed(*[0.0, 0.5, 2.0].choose(random)?),
        ClipSetting::Offset(time),
        ClipSetting::Reverse,
        ClipSetting::Turn(90.0),
        ClipSetting::ResetPlacement,
    ];
    let edits = [
        ClipEdit::Move { names: names.clone(), held: name.clone(), start: time, row, ripple },
        ClipEdit::Move { names: names.clone(), held: name.clone(), start: time, row: 1, ripple },
        ClipEdit::Trim { name: name.clone(), edge: *[Edge::Start, Edge::End].choose(random)?, time, ripple },
        ClipEdit::Roll(name.clone(), time),
        ClipEdit::Split(names.clone(), time),
        ClipEdit::Duplicate(names.clone()),
        ClipEdit::FadeOut(names.clone()),
        ClipEdit::Paste(Box::new(Project::of_clips(project.canvas, project.clips.clone())), time),
        ClipEdit::Remove(names.clone(), ripple),
        ClipEdit::Rename(name.clone(), NAMES.choose(random)?.to_string()),
        ClipEdit::Set(names.clone(), *settings.choose(random)?),
        ClipEdit::Set(names.clone(), *settings.choose(random)?),
        ClipEdit::CutOnBeats { sources, names: Vec::new(), every: 4.0, until: None, first_name: None },
        ClipEdit::CutOnBeats {
            sources: Vec::new(),
            names,
            every: 3.0,
            until: Some(time),
            first_name: Some(first_name),
        },
        ClipEdit::Loops(vec![(name, any_timeline(random, &[Ease::Linear], &[Wave::Drift]))]),
    ];
    edits.choose(random).filter(|_| project.clips.len() < 16).cloned().map(Edit::Clips)
}

fn any_edit_of_the_whole(editor: &Editor, random: &mut Random) -> Option<Edit> {
    let (project, time, place) =
        (editor.whole(), f64::from(random.random_range(0..100)), random.random_range(0..2));
    let owner = project.clips.choose(random).map(|clip| clip.name.clone()).filter(|_| random.random());
    let kind = EffectKind::built_in().iter().filter(|kind| kind.name() != "lut").choose(random)?;
    let marker = project.markers.choose(random).map_or(Name::fixed("none"), |marker| marker.name.clone());
    let effects = [
        EffectEdit::Add(kind.clone(), None),
        EffectEdit::Add(kind.clone(), None),
        EffectEdit::Duplicate(place),
        EffectEdit::MoveTo(place, 0),
        EffectEdit::Bypass(place, true),
        EffectEdit::Remove(place),
        EffectEdit::Fade(Edge::Start),
        EffectEdit::Fade(Edge::End),
    ];
    let others = [
        ProjectEdit::Reframe(
            project.clone(),
            Size::nearest(10.0 * time, 300.0),
            *[Fit::Fill, Fit::Inside].choose(random)?,
        ),
        ProjectEdit::Tempo(Some(70.0 + time)),
        ProjectEdit::AddMarker(time),
        ProjectEdit::MoveMarker(marker.clone(), time),
        ProjectEdit::RenameMarker(marker.clone(), NAMES.choose(random)?.to_string()),
        ProjectEdit::RemoveMarker(marker),
    ];
    Some(if random.random() {
        Edit::Effects(owner, effects.choose(random)?.clone())
    } else {
        others.choose(random)?.clone().into()
    })
}

/// One of all that the panels can do. It may be refused.
fn any_edit(editor: &mut Editor, has_clips: bool, random: &mut Random) {
    let edit = match random.random_range(0..if has_clips { 24 } else { 15 }) {
        0..2 => return editor.seek(random.random_range(0..130)),
        2 => return editor.set_auto_key(random.random()),
        3 => return editor.undo(),
        4..8 => any_scene_edit(editor, random),
        8..13 => any_key_edit(editor, random),
        13..15 => any_edit_of_the_whole(editor, random),
        15 => return editor.leave(),
        16 => {
            return editor
                .whole()
                .clone()
                .clips
                .choose(random)
                .into_iter()
                .for_each(|clip| _ = editor.enter(&clip.name));
        }
        _ => any_clip_edit(editor, random),
    };
    if let Some(edit) = edit {
        _ = editor.apply(edit);
    }
    if random.random_bool(0.7) {
        editor.end_gesture();
    }
}

/// With whether it is to be given clips.
fn any_editor(random: &mut Random) -> (Editor, bool) {
    let eases: Vec<Ease> = Ease::NAMES.iter().map(|(_, ease)| *ease).collect();
    let timeline = match random.random_bool(0.2) {
        true => Timeline::still(any_genome(random)),
        false => any_timeline(random, &eases, &[Wave::Sine, Wave::Drift]),
    };
    (Editor::new(Project::new(Canvas::default(), timeline)), random.random_bool(0.7))
}

#[test]
fn any_series_of_edits_fully_undone_restores_the_project_and_redone_gives_the_edited_one() {
    for_seeds(120, |random| {
        let (mut editor, has_clips) = any_editor(random);
        let original = editor.whole().clone();
        (0..50).for_each(|_| any_edit(&mut editor, has_clips, random));
        editor.end_gesture();
        let (edited, mut steps) = (editor.whole().clone(), 0);
        while editor.step_labels()[0].is_some() {
            editor.undo();
            steps += 1;
        }
        assert!(*editor.whole() == original && !editor.has_trial());
        (0..steps).for_each(|_| editor.redo());
        assert!(*editor.whole() == edited && steps > 0);
    });
}

#[test]
fn whatever_is_edited_can_be_shown_and_saved_and_opens_the_same() {
    for_seeds(60, |random| {
        let (mut editor, has_clips) = any_editor(random);
        for _ in 0..4 {
            (0..12).for_each(|_| any_edit(&mut editor, has_clips, random));
            let (edited, text) = (editor.whole(), project::write(editor.whole()));
            let opened = parsed(&text);
            let differences = project::write(&opened)
                .lines()
                .zip(text.lines())
                .filter(|(a, b)| a != b)
                .map(|(a, b)| format!("{a}\n{b}"))
                .next();
            assert_eq!(differences, None);
            let names: Vec<Name> = edited.clips.iter().map(|clip| clip.name.clone()).collect();
            assert_eq!(opened.keys_in(&opened.lanes(&names)), edited.keys_in(&edited.lanes(&names)));
            let time = f64::from(random.random_range(edited.timeline.frames()));
            let [before, after] =
                [&**edited, &opened].map(|project| project.composition().at(time).subjects().len());
            assert_eq!(before, after);
        }
    });
}
