//! The settings that JWildfire gives an xform, and their motion curves.

use super::coloring::Coloring;
use super::curve::{self, Curve, Curves};
use super::field::WeightingField;
use crate::formats::problem::Problem;
use crate::formats::xml::element::Element;
use crate::formats::xml::reader::Reader;
use crate::formats::xml::terms::Called;
use crate::formula::Dialect;
use crate::scene::{AffineParts, Field, Param, Side, Xform, XformParam};

/// What JWildfire gives an xform beside its variations.
pub(in crate::formats::xml) struct Extras {
    coloring: Coloring,
    field: WeightingField,
}

impl Extras {
    /// `None` for other programs' files.
    pub fn take(element: &mut Element, reader: &mut Reader) -> Result<Option<Self>, Problem> {
        if reader.dialect != Dialect::JWildfire {
            return Ok(None);
        }
        let extras =
            Self { coloring: Coloring::take(element, reader)?, field: WeightingField::take(element) };
        let unused = ["material", "antialias_", "mirror_pre_post_translations"];
        element.attributes.retain(|(name, _)| unused.iter().all(|start| !name.starts_with(start)));
        Ok(Some(extras))
    }

    pub fn apply(
        self,
        xform: &mut Xform,
        symmetry: f64,
        called: &Called,
        curves: &mut Curves,
        reader: &mut Reader,
    ) -> Result<(), Problem> {
        self.coloring.apply(xform, symmetry, reader);
        self.field.apply(xform, called, curves, reader)
    }
}

pub(in crate::formats::xml) fn add_xform_tracks(
    mut curves: Curves,
    xform: &mut Xform,
    called: &Called,
    element: &Element,
    reader: &mut Reader,
) {
    if curves.is_empty() {
        return;
    }
    const SAME: [f64; 2] = [1.0, 0.0];
    let field = |path| Field::find(Xform::FIELDS, path).map(XformParam::Field);
    let part = |side, path| Field::find(AffineParts::FIELDS, path).map(|field| XformParam::Part(side, field));
    let is_final = xform.id.is_final();
    // A curve with no parameter has no effect in JWildfire either.
    let mut targets = vec![
        ("weightCurve".to_owned(), field("weight").filter(|_| !is_final), SAME),
        ("colorCurve".to_owned(), field("color"), SAME),
        (
            "colorSymmetryCurve".to_owned(),
            field("color_speed").filter(|_| xform.direct_color != 0.0),
            [-0.5, 0.5],
        ),
        ("opacityCurve".to_owned(), field("opacity").filter(|_| !is_final), SAME),
    ];
    for (plane, side) in ["xy", "xyPost", "yz", "zx", "yzPost", "zxPost"].into_iter().zip(Side::ALL) {
        drive_combined(&mut curves, plane, xform, side, reader);
        let AffineParts { rotate, scale, .. } = side.of(xform).parts();
        targets.push((format!("{plane}RotateCurve"), part(side, "rotate"), [-1.0, rotate]));
        targets.push((format!("{plane}ScaleCurve"), part(side, "scale"), [scale, 0.0]));
        for (index, digits) in ["00", "10", "20", "01", "11", "21"].into_iter().enumerate() {
            targets.push((
                format!("{plane}Coeff{digits}Curve"),
                Some(XformParam::Coefficient(side, index)),
                SAME,
            ));
        }
    }
    for (name, variation) in called {
        targets.push((format!("{name}_amountCurve"), Some(XformParam::Term(variation.clone(), None)), SAME));
        for curve in curves.keys() {
            if let Some((0, index)) = variation.param_called(name, curve) {
                targets.push((curve.clone(), Some(XformParam::Term(variation.clone(), Some(index))), SAME));
            }
        }
    }
    for (name, param, map) in targets {
        if let Some((curve, param)) = curves.remove(&name).zip(param) {
            curve.drive(Param::Xform(xform.id.clone(), param), map, reader);
        }
    }
    // What these belong to has been reported, if it is in use.
    let is_orphan = |name: &str| element.attributes.iter().any(|(other, _)| name.starts_with(other));
    curves.retain(|name, _| !name.starts_with("material") && !is_orphan(name));
    curve::finish(curves, element, reader);
}

/// JWildfire sets an affine's coefficients from their curves, and then turns and scales the result. Tracks work in the
/// other order, so where there are curves of both kinds, this takes them and tracks the coefficients that they come to.
fn drive_combined(curves: &mut Curves, plane: &str, xform: &Xform, side: Side, reader: &mut Reader) {
    // By their places in an `Affine`.
    let axes = [(0, "00"), (1, "10"), (3, "01"), (4, "11")]
        .map(|(index, digits)| (index, format!("{plane}Coeff{digits}Curve")));
    let afterward = ["Rotate", "Scale"].map(|name| format!("{plane}{name}Curve"));
    if !axes.iter().any(|(_, name)| curves.contains_key(name))
        || !afterward.iter().any(|name| curves.contains_key(name))
    {
        return;
    }
    let axes = axes.map(|(index, name)| (index, curves.remove(&name)));
    let [rotate, scale] = afterward.map(|name| curves.remove(&name));
    let all: Vec<&Curve> = axes.iter().map(|(_, curve)| curve).chain([&rotate, &scale]).flatten().collect();
    let at =
        |curve: &Option<Curve>, time: f64, usual: f64| curve.as_ref().map_or(usual, |curve| curve.at(time));
    let turned = |time: f64| {
        let mut affine = side.of(xform);
        for (index, curve) in &axes {
            affine.0[*index] = at(curve, time, affine.0[*index]);
        }
        affine.rotated(-at(&rotate, time, 0.0).to_radians())
    };
    for &(index, _) in &axes {
        let param = Param::Xform(xform.id.clone(), XformParam::Coefficient(side, index));
        // Rounding makes a quarter turn exact.
        let value = |time| (turned(time).0[index] * at(&scale, time, 1.0) * 1e12).round() / 1e12;
        curve::drive_by_frame(param, &all, value, reader);
    }
}
