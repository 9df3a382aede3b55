//! Finds how deep the part of a 3D flame is that is seen at a place in the picture.

use crate::render::survey;
use crate::scene::Genome;

/// The points nearest to the place, whose middle depth is taken.
const NEAREST: usize = 15;

/// The point of the flame that is seen at `place` in the plane, as the camera has it before its perspective: x, y and
/// depth. `None` if no part of the flame is within `reach` of there.
pub(crate) fn point_seen_at(genome: &Genome, place: [f64; 2], reach: f64) -> Option<[f64; 3]> {
    let lens = genome.camera.lens;
    // Two views of the same points: from the camera, and a quarter turn from it, where depth is upright.
    let view = |pitch: f64| {
        let mut genome = genome.clone();
        let own = &mut genome.camera.lens;
        // A whole turn more keeps it from being taken for a flat camera, whose points have no depth.
        own.yaw = lens.yaw.rem_euclid(360.0) + 360.0;
        own.pitch = pitch;
        for number in [
            &mut own.roll,
            &mut own.perspective,
            &mut own.depth_of_field,
            &mut own.shift_x,
            &mut own.shift_y,
            &mut own.shift_z,
        ] {
            *number = 0.0;
        }
        survey(&genome)
    };
    let (sin, cos) = lens.roll.to_radians().sin_cos();
    let seen = |([x, y], [_, depth]): ([f32; 2], [f32; 2])| {
        let [x, y, depth] = [x, y, depth].map(f64::from);
        let point =
            [cos * x - sin * y + lens.shift_x, sin * x + cos * y + lens.shift_y, depth + lens.shift_z];
        let farness = 1.0 + lens.shift_z - lens.perspective * point[2];
        ((point[0] / farness - place[0]).hypot(point[1] / farness - place[1]), point)
    };
    let points = view(lens.pitch).into_iter().zip(view(lens.pitch - 90.0)).map(seen);
    let mut near: Vec<_> = points.filter(|(distance, _)| *distance < reach).collect();
    near.sort_by(|a, b| a.0.total_cmp(&b.0));
    near.truncate(NEAREST);
    near.sort_by(|a, b| a.1[2].total_cmp(&b.1[2]));
    near.get(near.len() / 2).map(|(_, point)| *point)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::scene::{Term, Xform, XformId};

    #[test]
    fn a_tilted_disc_is_as_deep_as_geometry_says() {
        let disc = Xform::new(XformId::numbered("x", 1)).with_terms([Term::built_in("blur", 1.0, &[])]);
        let mut genome = Genome::of_xforms(vec![disc]);
        genome.camera.lens.pitch = 60.0;
        genome.camera.lens.perspective = 0.3;
        for along in [-0.8, 0.1, 0.6] {
            let (y, depth) = (along * 0.5, along * 0.75_f64.sqrt());
            let found = point_seen_at(&genome, [0.0, y / (1.0 - 0.3 * depth)], 0.1).unwrap();
            assert!((found[2] - depth).abs() < 0.04, "{found:?} for {depth}");
        }
        assert_eq!(point_seen_at(&genome, [3.0, 3.0], 0.1), None);
    }
}
