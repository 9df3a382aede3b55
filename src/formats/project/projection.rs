//! A canvas's projection: just its kind, or a map with its settings too.

use crate::formats::yaml::{Map, Node, Read};
use crate::scene::{Named, Projection};

pub(super) fn read(node: &Node) -> Read<Projection> {
    let mut projection = Projection::FLAT;
    if node.map().is_err() {
        return Ok(Projection { kind: node.choice()?, ..projection });
    }
    let mut fields = node.fields()?;
    let kind = fields.take("type");
    fields.read("field_of_view", &mut projection.field_of_view, |node| {
        node.number(Projection::FIELD_OF_VIEW)
    })?;
    fields.read("tilt", &mut projection.tilt, |node| node.number(Projection::TILT))?;
    fields.read("true_angles", &mut projection.true_angles, Node::truth)?;
    fields.finish()?;
    let kind =
        kind.ok_or_else(|| node.fault("the projection needs a `type`: `fisheye` or `equirectangular`"))?;
    Ok(Projection { kind: kind.choice()?, ..projection })
}

pub(super) fn write(projection: Projection, map: &mut Map) {
    let (Projection { kind, field_of_view, tilt, true_angles }, usual) = (projection, Projection::FLAT);
    if projection == (Projection { kind, ..usual }) {
        return map.put("projection", kind.name(), usual.kind.name());
    }
    let mut own = Map::default();
    own.push("type", kind.name());
    own.put("field_of_view", field_of_view, usual.field_of_view);
    own.put("tilt", tilt, usual.tilt);
    own.put("true_angles", true_angles, usual.true_angles);
    map.push("projection", own);
}
