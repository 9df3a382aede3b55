//! The part of the chaos game's shader that is generated for a flame's structure.

use super::chaos::{GROUP, WALKER};
use crate::formula::{Channel, Layout, glsl};
use crate::render::game;
use crate::render::tapes::{Bound, Code};
use crate::render::walk::{self, Recovery};

/// The constants and xforms that `chaos.glsl` expects.
pub(super) fn preamble(code @ Code { layout, xforms, finals, is_projected }: &Code) -> String {
    let channels = layout.count();
    let mut source = match layout.is_deep() {
        true => format!("#define DEEP\nstruct Point {{ vec3 flat_; float deep[{}]; }};\n", channels - FLAT),
        false => "struct Point { vec3 flat_; };\n".to_owned(),
    };
    if *is_projected {
        source += "#define PROJECTED\n";
    }
    if code.all().any(|bound| bound.tape.table_count() > 0) {
        source += glsl::TABLE_SUPPORT;
    }
    let kept = code.state_layout().count;
    if kept > 0 {
        source += "#define HAS_STATE\nlayout(std430) coherent buffer States { float states[]; };\n";
    }
    let (mut scalars, mut tables) = (0, 0);
    for (index, bound) in code.all().enumerate() {
        source += &glsl::function_with_tables(&format!("tape{index}"), &bound.tape, scalars, tables);
        source += &kernel(index, bound, *layout, kept);
        scalars += bound.tape.scalar_count();
        tables += bound.tape.table_count();
    }
    source += "Point apply_xform(uint xform, Point point, uint seed, uint walker) {\n";
    source.extend(
        (0..xforms.len())
            .map(|index| format!("    if (xform == {index}u) return xform{index}(point, seed, walker);\n")),
    );
    source +=
        "    return point;\n}\nPoint new_point(vec3 flat_) {\n    Point point;\n    point.flat_ = flat_;\n";
    source.extend((FLAT..channels).map(|at| format!("    {} = {:?};\n", channel(at), Layout::new_value(at))));
    source += "    return point;\n}\n#define APPLY_FINALS";
    source.extend((0..finals.len()).map(|index| format!(" APPLY_FINAL(xform{})", xforms.len() + index)));
    let deep_place = |channel: Channel| (channel as usize - FLAT) as u32;
    let constants = [
        ("GROUP", GROUP as u32),
        ("WALKER", WALKER as u32),
        ("DEEP_CHANNELS", (channels - FLAT) as u32),
        ("Z", deep_place(Channel::Z)),
        ("PAINT", deep_place(Channel::Paint)),
        ("HIDDEN", deep_place(Channel::Hidden)),
        ("XFORMS", xforms.len() as u32),
        ("VISIBILITY", scalars as u32),
        ("FUSE_MASK", walk::FUSE_MASK),
        ("REBIRTH_MASK", walk::REBIRTH_MASK),
        ("CHECK_MASK", walk::CHECK_MASK),
        ("CHECK_FUSE", walk::CHECK_FUSE),
        ("RESTART_DRAW", walk::RESTART_DRAW),
        ("UNDERFLOW_BITS", walk::UNDERFLOW.to_bits()),
        ("UNDERFLOW_LIFT_BITS", walk::UNDERFLOW_LIFT.to_bits()),
        ("UNDERFLOW_CHANCE_BITS", walk::UNDERFLOW_CHANCE.to_bits()),
        ("AT_ONCE", Recovery::AtOnce as u32),
        ("AT_CHECK", Recovery::AtCheck as u32),
        ("FINAL_SEED", game::FINAL_SEED),
    ];
    source.extend(constants.map(|(name, value)| format!("\n#define {name} {value}u")));
    source
}

/// The channels that are in a point's `flat_`.
const FLAT: usize = Layout::FLAT.count();

fn channel(at: usize) -> String {
    if at < FLAT { format!("point.flat_[{at}]") } else { format!("point.deep[{}]", at - FLAT) }
}

/// Runs a tape on a point, and on the state of its walker, who keeps `kept` numbers in all.
fn kernel(index: usize, bound: &Bound, layout: Layout, kept: usize) -> String {
    let states = bound.state.clone().map(|place| format!("states[{kept}u * walker + {place}u]"));
    let places = Vec::from_iter((0..layout.count()).map(channel).chain(states));
    let kind = glsl::kind(places.len());
    let mut source = format!("Point xform{index}(Point point, uint seed, uint walker) {{\n");
    source += &format!("    {kind} made = tape{index}({kind}({}), seed);\n", places.join(", "));
    let stores = places
        .iter()
        .enumerate()
        .map(|(at, place)| format!("    {place} = made{};\n", glsl::part(places.len(), at)));
    source.extend(stores);
    source + "    return point;\n}\n"
}
