//! A project's clips, with the indices that find one by its name or by a time.

use std::collections::{BTreeMap, HashMap};
use std::ops::Deref;
use std::sync::Arc;

use super::clip::Clip;
use super::scene_timeline::Timeline;
use crate::scene::Name;
use crate::sort::StableSort;

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
pub(crate) enum ClipFault {
    #[error(
        "it starts at {start}, while `{other}` is on row {row} until {end}; move one, or give it another `row`"
    )]
    Overlap { other: Name, row: u32, start: f64, end: f64 },
    #[error("its transition takes {transition} frames, and it lasts only {length}")]
    LongTransition { transition: f64, length: f64 },
    #[error("it ends after frame {}, the last that there can be", Timeline::TIME.1)]
    Late,
    #[error("a project may have {} clips, those of the files that it links to included", Clips::MOST)]
    TooMany,
    #[error("files may link to files {} deep", Clips::DEEPEST)]
    TooDeep,
}

#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[error("clip `{name}`: {fault}")]
pub(crate) struct ClipError {
    pub name: Name,
    pub fault: ClipFault,
}

/// In the order of the file. No two on a row overlap. A copy is cheap.
#[derive(Clone, Debug, Default)]
pub(crate) struct Clips(Arc<Indexed>);

#[derive(Debug, Default)]
struct Indexed {
    list: Vec<Clip>,
    by_name: HashMap<Name, usize>,
    /// From the lowest, each in the order of time.
    rows: Vec<Vec<usize>>,
    /// With those of linked projects.
    total: usize,
    depth: usize,
}

impl Clips {
    pub const MOST: usize = 5000;
    pub const DEEPEST: usize = 8;

    /// Their names all differ.
    pub fn new(list: Vec<Clip>) -> Result<Self, ClipError> {
        let (mut rows, mut total, mut depth) = (BTreeMap::<u32, Vec<usize>>::new(), 0, 0);
        for (index, clip) in list.iter().enumerate() {
            let linked = clip.source.project().map(|project| &project.clips.0);
            total += 1 + linked.map_or(0, |clips| clips.total);
            depth = depth.max(linked.map_or(0, |clips| 1 + clips.depth));
            let fault = if total > Self::MOST {
                ClipFault::TooMany
            } else if depth > Self::DEEPEST {
                ClipFault::TooDeep
            } else if clip.end() > Timeline::TIME.1 {
                ClipFault::Late
            } else if clip.enter.length > clip.length + Timeline::ROUNDING {
                ClipFault::LongTransition { transition: clip.enter.length, length: clip.length }
            } else {
                rows.entry(clip.row).or_default().push(index);
                continue;
            };
            return Err(ClipError { name: clip.name.clone(), fault });
        }
        for row in rows.values_mut() {
            row.stable_sort_by(|&a, &b| list[a].start.total_cmp(&list[b].start));
            let mut pairs = row.windows(2).map(|pair| (&list[pair[0]], &list[pair[1]]));
            if let Some((before, clip)) =
                pairs.find(|(before, clip)| clip.start < before.end() - Timeline::ROUNDING)
            {
                let fault = ClipFault::Overlap {
                    other: before.name.clone(),
                    row: clip.row,
                    start: clip.start,
                    end: before.end(),
                };
                return Err(ClipError { name: clip.name.clone(), fault });
            }
        }
        let by_name = list.iter().enumerate().map(|(index, clip)| (clip.name.clone(), index)).collect();
        Ok(Self(Arc::new(Indexed { list, by_name, rows: rows.into_values().collect(), total, depth })))
    }

    /// Leaves them as they were if the change is not allowed.
    pub fn edit(&mut self, edit: impl FnMut(&mut Clip)) -> Result<(), ClipError> {
        let mut list = self.to_vec();
        list.iter_mut().for_each(edit);
        list.iter_mut().for_each(Clip::fit_motion);
        *self = Self::new(list)?;
        Ok(())
    }

    /// For a change to what the clips show, which leaves their names and times.
    pub fn restyle(&mut self, edit: impl FnMut(&mut Clip)) {
        self.edit(edit).expect("the clips are where they were");
    }

    /// The same for one of them, which may also be given a name that is free.
    pub fn restyle_one(&mut self, name: &Name, edit: impl FnOnce(&mut Clip)) {
        let mut edit = Some(edit);
        self.restyle(|clip| {
            if let Some(edit) = edit.take_if(|_| clip.name == *name) {
                edit(clip);
            }
        });
    }

    /// With those of the files that they link to.
    pub fn total(&self) -> usize {
        self.0.total
    }

    pub fn index_of(&self, name: &str) -> Option<usize> {
        self.0.by_name.get(name).copied()
    }

    pub fn named(&self, name: &str) -> Option<&Clip> {
        Some(&self[self.index_of(name)?])
    }

    /// When the last ends.
    pub fn end(&self) -> Option<f64> {
        self.0.rows.iter().filter_map(|row| Some(self[*row.last()?].end())).reduce(f64::max)
    }

    /// For each row that has any, from the lowest, the index of the clip that plays at `time`.
    pub fn playing(&self, time: f64) -> impl Iterator<Item = Option<usize>> {
        self.0.rows.iter().map(move |row| {
            let started = row.partition_point(|&index| self[index].start <= time);
            row[..started].last().copied().filter(|&index| time < self[index].end() && !self[index].muted)
        })
    }

    /// The clip that ends on its row as it starts.
    pub fn adjoining(&self, index: usize) -> Option<usize> {
        Some(self.before(index, None)?.0)
    }

    /// The clips that touch its start and its end.
    pub fn beside(&self, index: usize) -> [Option<&Clip>; 2] {
        let after = (0..self.len()).find(|&other| self.adjoining(other) == Some(index));
        [self.adjoining(index), after].map(|other| other.map(|other| &self[other]))
    }

    /// The clip that ends on its row as it starts, and by how much that one's time is ahead of the project's then.
    /// In a loop of `period` frames, the last clip comes before the first.
    pub fn before(&self, index: usize, period: Option<f64>) -> Option<(usize, f64)> {
        let clip = &self[index];
        let row = &self.0.rows[self.0.rows.partition_point(|row| self[row[0]].row < clip.row)];
        let lead = period.filter(|_| clip.start == 0.0).unwrap_or(0.0);
        let started = row.partition_point(|&other| self[other].start < clip.start + lead);
        let before = *row[..started].last()?;
        // A loop has a whole number of frames, and so may end up to one after its last clip.
        let slack = if lead > 0.0 { 1.0 - Timeline::ROUNDING } else { Timeline::ROUNDING };
        (self[before].end() + slack >= clip.start + lead).then_some((before, lead))
    }
}

impl Deref for Clips {
    type Target = [Clip];

    fn deref(&self) -> &[Clip] {
        &self.0.list
    }
}

impl PartialEq for Clips {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0) || **self == **other
    }
}
