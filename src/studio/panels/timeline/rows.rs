//! How the timeline's rows lie from top to bottom: those of clips, the highest first, and then those of keys.

use emath::Rect;

use crate::sort::StableSort;
use crate::timeline::editing::Lane;
use crate::timeline::{Clip, Project};

pub(super) const TRACK_HEIGHT: f32 = 20.0;
const GENOME_HEIGHT: f32 = 50.0;
/// The strip above the keys in which the selection's bar lies.
pub(super) const BAR: f32 = 10.0;
/// A row of clips is as high as there is room for, within these. An empty one is only there to be dropped on.
const CLIP_HEIGHT: (f32, f32) = (32.0, 64.0);
const SPARE_HEIGHT: f32 = 11.0;

#[derive(Clone, Default)]
pub(super) struct Rows {
    /// Each number with its height.
    pub clips: Vec<(u32, f32)>,
    pub lanes: Vec<Lane>,
    pub scroll: f32,
}

impl Rows {
    /// The rows that have clips, with a spare one above and below, to fit in `room`.
    pub fn of_clips(project: &Project, room: f32) -> Vec<(u32, f32)> {
        if !project.is_piece() {
            return Vec::new();
        }
        let mut used: Vec<u32> = project.clips.iter().map(|clip| clip.row).collect();
        used.extend(used.is_empty().then_some(Clip::USUAL_ROW));
        used.stable_sort_by_key(|&row| std::cmp::Reverse(row));
        used.dedup();
        let height =
            ((room - 2.0 * SPARE_HEIGHT) / used.len() as f32).clamp(CLIP_HEIGHT.0, CLIP_HEIGHT.1).floor();
        let above = Some(used[0] + 1).filter(|&row| f64::from(row) <= Clip::ROW.1);
        let below = used[used.len() - 1].checked_sub(1);
        let spare = |row: Option<u32>| row.map(|row| (row, SPARE_HEIGHT));
        spare(above)
            .into_iter()
            .chain(used.into_iter().map(|row| (row, height)))
            .chain(spare(below))
            .collect()
    }

    pub fn is_spare(row: Rect) -> bool {
        row.height() < CLIP_HEIGHT.0 - 1.0
    }

    fn clips_height(&self) -> f32 {
        self.clips.iter().map(|(_, height)| height).sum()
    }

    pub fn lanes_height(&self) -> f32 {
        if self.lanes.is_empty() { 0.0 } else { BAR + self.lanes.iter().map(height_of).sum::<f32>() }
    }

    pub fn height(&self) -> f32 {
        self.clips_height() + self.lanes_height()
    }

    /// Scrolls down no farther than it takes to show the first such lane in a view of this height.
    pub fn reveal(&mut self, is_wanted: impl Fn(&Lane) -> bool, height: f32) {
        if let Some(index) = self.lanes.iter().position(is_wanted) {
            let bottom = self.clips_height() + BAR + self.lanes[..=index].iter().map(height_of).sum::<f32>();
            self.scroll = self.scroll.max(bottom - height);
        }
    }

    /// Over the whole width of `place`, which they may have been scrolled past the top of.
    pub fn clip_rows(&self, place: Rect) -> Vec<(u32, Rect)> {
        stacked(place.min.y - self.scroll, place, self.clips.iter().copied())
    }

    /// What is below the clips.
    pub fn keys_place(&self, place: Rect) -> Rect {
        place.with_min_y((place.min.y + self.clips_height() - self.scroll).clamp(place.min.y, place.max.y))
    }

    /// Those that are in view.
    pub fn lane_rows(&self, place: Rect) -> Vec<(&Lane, Rect)> {
        let top = place.min.y + self.clips_height() + BAR - self.scroll;
        let mut rows = stacked(top, place, self.lanes.iter().map(|lane| (lane, height_of(lane))));
        rows.retain(|(_, row)| row.intersects(place));
        rows
    }

    /// The row of clips at a height. Far below them all, it is the lowest that is in use.
    pub fn row_at(&self, place: Rect, y: f32) -> Option<(u32, Rect)> {
        let rows = self.clip_rows(place);
        rows.iter()
            .find(|(_, row)| y < row.max.y)
            .or(rows.iter().rfind(|(_, row)| !Self::is_spare(*row)))
            .copied()
    }
}

fn height_of(lane: &Lane) -> f32 {
    if *lane == Lane::Genome { GENOME_HEIGHT } else { TRACK_HEIGHT }
}

fn stacked<T>(mut top: f32, place: Rect, rows: impl Iterator<Item = (T, f32)>) -> Vec<(T, Rect)> {
    let row = |(item, height): (T, f32)| {
        top += height;
        (item, Rect::from_x_y_ranges(place.x_range(), top - height..=top))
    };
    rows.map(row).collect()
}
