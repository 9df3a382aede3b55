//! Cutting a piece: adding, moving, trimming, splitting and removing clips.
//!
//! No clip is ever written over. One that is in the way gives way, or holds up the one that is moved.

use super::clip::{Clip, Edge, Source};
use super::clips::Clips;
use super::error::TimelineError;
use super::project::Project;
use super::scene_timeline::Timeline;
use super::transition::Transition;
use crate::scene::{Name, Param};
use crate::sort::StableSort;

type Arranged<T = ()> = Result<T, TimelineError>;

/// In frames, the least that trimming or splitting leaves of a clip.
const SHORTEST: f64 = 1.0;

impl Project {
    /// Changes the clips in any way. A project that ended with its last clip still does.
    pub fn arrange(&mut self, change: impl FnOnce(&mut Vec<Clip>)) -> Arranged {
        let (mut list, old_end) = (self.clips.to_vec(), self.natural_length());
        change(&mut list);
        for clip in &mut list {
            clip.start = Timeline::snapped(clip.start);
            clip.enter.length = clip.enter.length.min(clip.length);
            clip.fit_motion();
            let frames = clip.own_length();
            if let Source::Own(timeline) = &mut clip.source
                && timeline.is_still()
                && timeline.length != frames
            {
                timeline.length = frames;
            }
        }
        list.stable_sort_by(|a, b| a.row.cmp(&b.row).then(a.start.total_cmp(&b.start)));
        self.clips = Clips::new(list)?;
        let (end, length) = (self.natural_length(), &mut self.timeline.length);
        if *length == old_end || end > old_end.max(*length) {
            *length = end;
        }
        Ok(())
    }

    /// When the last clip of a row ends.
    pub fn row_end(&self, row: u32) -> f64 {
        self.clips.iter().filter(|clip| clip.row == row).map(Clip::end).fold(0.0, f64::max)
    }

    /// A name like `wanted` that no clip has.
    pub fn free_clip_name(&self, wanted: &str) -> Name {
        Name::free(wanted, "clip", |name| self.clips.named(name).is_some())
    }

    /// With a free name like its own, which it gives. Over another clip, it goes to the nearer end of that.
    pub fn insert_clip(&mut self, mut clip: Clip) -> Arranged<Name> {
        let name = self.free_clip_name(clip.name.as_str());
        clip.name = name.clone();
        self.arrange(|list| insert(list, clip)).map(|()| name)
    }

    /// By so many frames and rows. Along a row they change places with those that they pass, unless they `ripple`,
    /// and take all that follow along.
    pub fn move_clips(&mut self, names: &[Name], shift: f64, rows: i32, ripple: bool) -> Arranged {
        self.arrange(|list| {
            let mut moved: Vec<Clip> = list.extract_if(.., |clip| names.contains(&clip.name)).collect();
            moved.stable_sort_by(|a, b| a.start.total_cmp(&b.start));
            let Some(first) = moved.first() else { return };
            let (row, span) = (first.row, [first.start, moved.iter().map(Clip::end).fold(0.0, f64::max)]);
            let rows = moved.iter().fold(rows, |rows, clip| {
                Clip::ROW.clamp(f64::from(clip.row) + f64::from(rows)) as i32 - clip.row as i32
            });
            let mut shift = shift.max(-span[0]);
            let is_block = moved.iter().all(|clip| clip.row == row)
                && !list.iter().any(|clip| {
                    clip.row == row && (span[0]..span[1] - Timeline::ROUNDING).contains(&clip.start)
                });
            if ripple && rows != 0 {
                close_gaps(list, &moved);
            } else if ripple {
                let follows =
                    |clip: &mut Clip| moved.iter().any(|own| own.row == clip.row && own.start < clip.start);
                let followers: Vec<Clip> = list.extract_if(.., follows).collect();
                moved.extend(followers);
                moved.stable_sort_by(|a, b| a.start.total_cmp(&b.start));
                shift = moved.iter().fold(shift, |shift, clip| shift.max(room(list, clip)[0] - clip.start));
            } else if rows == 0 && is_block {
                shift = reorder(list, row, span, shift);
            }
            for clip in moved {
                insert(
                    list,
                    Clip { start: clip.start + shift, row: clip.row.saturating_add_signed(rows), ..clip },
                );
            }
        })
    }

    /// Moves one end of a clip as far toward `time` as there is room. With `ripple`, the clip starts where it did, and
    /// those after it make room or close up.
    pub fn trim_clip(&mut self, name: &Name, edge: Edge, time: f64, ripple: bool) -> Arranged {
        let fps = self.fps;
        self.arrange(|list| {
            let Some(mut clip) = list.extract_if(.., |clip| clip.name == *name).next() else { return };
            let ([earliest, latest], start, end) = (room(list, &clip), clip.start, clip.end());
            let time = match (edge, ripple) {
                (Edge::Start, true) => time.min(end - SHORTEST),
                (Edge::Start, false) => time.min(end - SHORTEST).max(earliest),
                (Edge::End, true) => time.max(start + SHORTEST),
                (Edge::End, false) => time.max(start + SHORTEST).min(latest),
            };
            clip.trim(edge, time, fps);
            if ripple {
                clip.start = start;
                shift_after(list, clip.row, start, clip.end() - end);
            }
            list.push(clip);
        })
    }

    /// Moves the cut at the start of a clip: it and the clip before are trimmed together.
    pub fn roll_cut(&mut self, name: &Name, time: f64) -> Arranged {
        let (fps, Some(index)) = (self.fps, self.clips.index_of(name.as_str())) else { return Ok(()) };
        let Some(before) = self.clips.adjoining(index) else {
            return self.trim_clip(name, Edge::Start, time, false);
        };
        let (earliest, latest) = (self.clips[before].start + SHORTEST, self.clips[index].end() - SHORTEST);
        self.arrange(|list| {
            for (index, edge) in
                [(before, Edge::End), (index, Edge::Start)].into_iter().filter(|_| earliest <= latest)
            {
                list[index].trim(edge, time.clamp(earliest, latest), fps);
            }
        })
    }

    /// Every frame stays as it was. Gives the name of the second part, if `time` is within the clip.
    pub fn split_clip(&mut self, name: &Name, time: f64) -> Arranged<Option<Name>> {
        let is_within = |clip: &&Clip| (clip.start + SHORTEST..=clip.end() - SHORTEST).contains(&time);
        let Some(mut first) = self.clips.named(name.as_str()).filter(is_within).cloned() else {
            return Ok(None);
        };
        if time < first.start + first.enter.length {
            return Err(TimelineError::SplitInTransition);
        }
        let new = self.free_clip_name(name.as_str());
        let mut second = Clip { name: new.clone(), enter: Transition::CUT, ..first.clone() };
        first.cut(Edge::End, time);
        second.cut(Edge::Start, time);
        self.copy_driven(name, &new);
        self.arrange(|list| {
            list.retain(|clip| clip.name != *name);
            list.extend([first, second]);
        })?;
        Ok(Some(new))
    }

    /// The copies come straight after them. Gives their names.
    pub fn duplicate_clips(&mut self, names: &[Name]) -> Arranged<Vec<Name>> {
        let clips: Vec<Clip> = self.clips.iter().filter(|clip| names.contains(&clip.name)).cloned().collect();
        let end = clips.iter().map(Clip::end).fold(0.0, f64::max);
        self.paste_clips(clips, end)
    }

    /// The first of them at `time`. Gives their names.
    pub fn paste_clips(&mut self, mut clips: Vec<Clip>, time: f64) -> Arranged<Vec<Name>> {
        clips.stable_sort_by(|a, b| a.start.total_cmp(&b.start));
        let (mut shift, mut names) = (time - clips.first().map_or(0.0, |first| first.start), Vec::new());
        for clip in clips {
            let (old, start) = (clip.name.clone(), clip.start);
            let name = self.insert_clip(Clip { start: start + shift, ..clip })?;
            shift = self.clips.named(name.as_str()).map_or(shift, |placed| placed.start - start);
            if name != old {
                self.copy_driven(&old, &name);
            }
            names.push(name);
        }
        Ok(names)
    }

    /// With `ripple`, those that follow close up.
    pub fn remove_clips(&mut self, names: &[Name], ripple: bool) -> Arranged {
        self.arrange(|list| {
            let removed: Vec<Clip> = list.extract_if(.., |clip| names.contains(&clip.name)).collect();
            if ripple {
                close_gaps(list, &removed);
            }
        })
    }

    pub fn rename_clip(&mut self, old: &Name, new: &Name) -> Arranged {
        let mut named = self.timeline.formulas.iter().flat_map(|formula| &formula.references);
        if old == new {
            return Ok(());
        } else if self.clips.named(new.as_str()).is_some() {
            return Err(TimelineError::NameTaken(new.clone()));
        } else if named.any(|param| matches!(param, Param::Clip(name, _) if name == old)) {
            return Err(TimelineError::NamedInFormula(old.clone()));
        }
        self.timeline.rename_driven(|param| of_clip(param, old, new));
        self.clips.restyle_one(old, |clip| clip.name = new.clone());
        Ok(())
    }

    /// Gives a copy of a clip what the project's own tracks and modulators do to the original.
    fn copy_driven(&mut self, original: &Name, copy: &Name) {
        let mut copies = self.timeline.clone();
        copies.retain_driven(|param| of_clip(param, original, copy).is_some());
        copies.rename_driven(|param| of_clip(param, original, copy));
        self.timeline.take_driven(copies);
    }
}

/// The same parameter of the clip `new`, if it is one of `old`.
fn of_clip(param: &Param, old: &Name, new: &Name) -> Option<Param> {
    match param {
        Param::Clip(name, inner) if name == old => Some(Param::Clip(new.clone(), inner.clone())),
        _ => None,
    }
}

/// In the order of time.
fn row_of(list: &mut [Clip], row: u32) -> Vec<&mut Clip> {
    let mut clips: Vec<_> = list.iter_mut().filter(|clip| clip.row == row).collect();
    clips.stable_sort_by(|a, b| a.start.total_cmp(&b.start));
    clips
}

/// From the end of the clip before it to the start of the one after. It is not in the list.
fn room(list: &[Clip], clip: &Clip) -> [f64; 2] {
    let (before, after): (Vec<&Clip>, Vec<&Clip>) =
        list.iter().filter(|other| other.row == clip.row).partition(|other| other.start < clip.start);
    [
        before.into_iter().map(Clip::end).fold(0.0, f64::max),
        after.into_iter().map(|other| other.start).fold(Timeline::TIME.1, f64::min),
    ]
}

fn shift_after(list: &mut [Clip], row: u32, time: f64, shift: f64) {
    list.iter_mut().filter(|clip| clip.row == row && clip.start > time).for_each(|clip| clip.start += shift);
}

fn close_gaps(list: &mut [Clip], removed: &[Clip]) {
    for clip in list {
        let before = removed.iter().filter(|gone| gone.row == clip.row && gone.start < clip.start);
        clip.start -= before.map(|gone| gone.length).sum::<f64>();
    }
}

/// Those after it are pushed along as far as they must be.
fn insert(list: &mut Vec<Clip>, mut clip: Clip) {
    let mut end = clip.end();
    for other in row_of(list, clip.row) {
        if other.start + other.length / 2.0 <= clip.start {
            clip.start = clip.start.max(other.end());
            end = clip.end();
            continue;
        } else if other.start < clip.start {
            clip.start = other.start;
            end = clip.end();
        }
        other.start = other.start.max(end);
        end = other.end();
    }
    list.push(clip);
}

/// Makes room on a row for what lay from `start` to `end`, and is not in the list. Gives the shift at which it fits.
fn reorder(list: &mut [Clip], row: u32, [start, end]: [f64; 2], shift: f64) -> f64 {
    let (mut clips, length) = (row_of(list, row), end - start);
    let own_gap = clips.partition_point(|clip| clip.start < start);
    let gap = |index: usize| {
        [
            clips[..index].last().map_or(0.0, |clip| clip.end()),
            clips.get(index).map_or(f64::MAX, |clip| clip.start),
        ]
    };
    let within = |[from, to]: [f64; 2]| shift.min(to - end).max(from - start);
    let middle = start + shift + length / 2.0;
    let holds = |[from, to]: &[f64; 2]| (*from..*to).contains(&middle) && to - from >= length;
    if let Some(free) = (0..=clips.len()).filter(|&index| index != own_gap).map(gap).find(holds) {
        return within(free);
    }
    let (unmoved, is_before) =
        (within(gap(own_gap)), |clip: &Clip, time| clip.start + clip.length / 2.0 < time);
    if shift > 0.0 {
        let passed = own_gap..clips.partition_point(|clip| is_before(clip, end + shift)).max(own_gap);
        let Some(new_end) = clips[passed.clone()].last().map(|clip| clip.end()) else { return unmoved };
        clips[passed].iter_mut().for_each(|clip| clip.start -= length);
        new_end - end
    } else {
        let passed = clips.partition_point(|clip| is_before(clip, start + shift)).min(own_gap)..own_gap;
        let Some(new_start) = clips[passed.clone()].first().map(|clip| clip.start) else { return unmoved };
        clips[passed].iter_mut().for_each(|clip| clip.start += length);
        new_start - start
    }
}
