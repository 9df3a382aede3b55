//! JWildfire's weighting fields, which become variations.

use super::coloring::image;
use super::curve::Curves;
use crate::formats::problem::Problem;
use crate::formats::xml::element::Element;
use crate::formats::xml::names::Names;
use crate::formats::xml::reader::Reader;
use crate::formats::xml::terms::Called;
use crate::scene::{Limits, Param, Term, Xform, XformParam};

/// The `kind` of `field_noise`, and whether it has octaves. An image has no kind.
type Source = (Option<f64>, bool);

const SOURCES: Names<Option<Source>> = &[
    ("NONE", None),
    ("VALUE_NOISE", Some((Some(0.0), false))),
    ("VALUE_FRACTAL_NOISE", Some((Some(0.0), true))),
    ("PERLIN_NOISE", Some((Some(1.0), false))),
    ("PERLIN_FRACTAL_NOISE", Some((Some(1.0), true))),
    ("SIMPLEX_NOISE", Some((Some(2.0), false))),
    ("SIMPLEX_FRACTAL_NOISE", Some((Some(2.0), true))),
    ("CUBIC_NOISE", Some((Some(3.0), false))),
    ("CUBIC_FRACTAL_NOISE", Some((Some(3.0), true))),
    ("CELLULAR_NOISE", Some((Some(4.0), false))),
    ("WHITE_NOISE", Some((Some(5.0), false))),
    ("IMAGE_MAP", Some((None, false))),
];
const SHAPES: Names<f64> = &[("FBM", 0.0), ("BILLOW", 1.0), ("RIGID_MULTI", 2.0)];
const METRICS: Names<f64> = &[("EUCLIDIAN", 0.0), ("MANHATTAN", 1.0), ("NATURAL", 2.0)];
const CELL_VALUES: Names<f64> = &[
    ("DISTANCE2", 2.0),
    ("CELL_VALUE", 0.0),
    ("DISTANCE", 1.0),
    ("DISTANCE_ADD", 3.0),
    ("DISTANCE_SUB", 4.0),
    ("DISTANCE_MUL", 5.0),
    ("DISTANCE_DIV", 6.0),
];

/// Our parameters, with their attributes and their motion curves.
const NOISE: [[&str; 3]; 2] =
    [["seed", "noise_seed", ""], ["frequency", "noise_frequency", "NoiseFrequency"]];
const OCTAVES: [[&str; 3]; 3] = [
    ["octaves", "fract_noise_octaves", "FractalNoiseOctaves"],
    ["gain", "fract_noise_gain", "FractalNoiseGain"],
    ["lacunarity", "fract_noise_lacunarity", "FractalNoiseLacunarity"],
];
const IMAGE: [[&str; 3]; 4] = [
    ["x", "cmap_xcentre", "ColorMapXCentre"],
    ["y", "cmap_ycentre", "ColorMapYCentre"],
    ["width", "cmap_xsize", "ColorMapXSize"],
    ["height", "cmap_ysize", "ColorMapYSize"],
];

const PREFIX: &str = "wfield_";
const CURVES: &str = "weightingField";

/// How the names of the field's variations end, the rows above that they have, and the values of their parameters.
type Settings = (&'static str, Vec<[&'static str; 3]>, Vec<(&'static str, f64)>);

/// An xform's attributes about its field.
pub(in crate::formats::xml) struct WeightingField(Element);

impl WeightingField {
    pub fn take(element: &mut Element) -> Self {
        let own = element.attributes.extract_if(.., |(name, _)| name.starts_with(PREFIX)).collect();
        Self(Element {
            name: element.name.clone(),
            line: element.line,
            attributes: own,
            ..Element::default()
        })
    }

    fn number(&mut self, name: &str) -> Result<Option<f64>, Problem> {
        self.0.number(&format!("{PREFIX}{name}"), Limits::ANY)
    }

    fn choice<T: Copy>(&mut self, name: &str, names: Names<T>, reader: &mut Reader) -> T {
        self.0.choice(&format!("{PREFIX}{name}"), names, &mut reader.unsupported)
    }

    /// Takes the motion curves that it can follow, and all of a field that is switched off.
    pub fn apply(
        mut self,
        xform: &mut Xform,
        called: &Called,
        curves: &mut Curves,
        reader: &mut Reader,
    ) -> Result<(), Problem> {
        let Some(source) = self.choice("type", SOURCES, reader) else {
            curves.retain(|name, _| !name.starts_with(CURVES));
            return Ok(());
        };
        let moves_params = self.move_params(xform, called, curves, reader)?;
        let mut strength = |name, curve: &str| -> Result<_, Problem> {
            let (amount, curve) =
                (self.number(name)?.unwrap_or(0.0), curves.remove(&format!("{CURVES}{curve}Curve")));
            Ok((amount.abs() > 1e-8 || curve.is_some()).then_some((amount, curve)))
        };
        let weights = strength("var_amount_intensity", "VarAmountIntensity")?;
        let (color, jitter) = (
            strength("color_intensity", "ColorIntensity")?,
            strength("jitter_intensity", "JitterIntensity")?,
        );
        let weights = weights.or((moves_params || color.is_some()).then_some((0.0, None)));
        if weights.is_none() && jitter.is_none() {
            curves.retain(|name, _| !name.starts_with(CURVES));
            return Ok(());
        }

        let (suffix, numbers, mut params) = self.settings(source, reader)?;
        let before_affine = self.choice("input", &[("AFFINE", 0.0), ("POSITION", 1.0)], reader);
        params.push(("before_affine", before_affine));
        let name =
            self.0.take("wfield_cmap_filename").filter(|name| source.0.is_none() && !name.trim().is_empty());
        let picture = name.map(|name| image(&name, "the weighting field", &self.0, reader)).transpose()?;
        if source.0.is_none() && picture.is_none() {
            let consequence =
                "a weighting field of JWildfire's own sample image is not supported, and is left out";
            reader.unsupported.push(self.0.unsupported("wfield_type", consequence));
            return Ok(());
        }
        let moving =
            Vec::from_iter(numbers.iter().filter_map(|[param, _, curve]| {
                Some((param, curves.remove(&format!("{CURVES}{curve}Curve"))?))
            }));
        curves.retain(|name, _| !name.starts_with(CURVES));
        let uses = [
            (format!("field_{suffix}"), 1.0, weights),
            (format!("jitter_{suffix}"), 0.1, jitter),
            ("field_color".to_owned(), 0.1, color),
        ];
        // They come before the xform's own variations, and before those that colour it.
        for (name, unit, strength) in uses.into_iter().rev() {
            let Some((amount, curve)) = strength else { continue };
            let mut term = Term::built_in(&name, 1.0, &[("amount", unit * amount)]);
            let variation = term.variation.clone();
            for (index, value) in
                params.iter().filter_map(|&(name, value)| Some((variation.param_index(name)?, value)))
            {
                term.params[index] = Limits::of(&variation.params[index].limits).clamp(value);
            }
            term.resources.fill(picture.clone());
            xform.terms.retain(|own| own.variation != variation);
            xform.terms.insert(0, term);
            let moving = moving
                .iter()
                .map(|(param, curve)| (**param, curve, 1.0))
                .chain(curve.iter().map(|curve| ("amount", curve, unit)));
            for (param, curve, unit) in moving {
                if let Some(index) = variation.param_index(param) {
                    curve.drive(
                        Param::Xform(xform.id.clone(), XformParam::Term(variation.clone(), Some(index))),
                        [unit, 0.0],
                        reader,
                    );
                }
            }
        }
        Ok(())
    }

    fn settings(&mut self, (kind, has_octaves): Source, reader: &mut Reader) -> Result<Settings, Problem> {
        let Some(kind) = kind else {
            return Ok(("image", IMAGE.to_vec(), self.numbers(&IMAGE)?));
        };
        let mut params = vec![
            ("kind", kind),
            ("metric", self.choice("cell_noise_dist_function", METRICS, reader)),
            ("cell_value", self.choice("cell_noise_return_type", CELL_VALUES, reader)),
        ];
        let mut numbers = NOISE.to_vec();
        if has_octaves {
            params
                .extend([("octaves", 3.0), ("shape", self.choice("fract_noise_fract_type", SHAPES, reader))]);
            numbers.extend(OCTAVES);
        }
        params.extend(self.numbers(&numbers)?);
        Ok(("noise", numbers, params))
    }

    fn numbers(&mut self, names: &[[&'static str; 3]]) -> Result<Vec<(&'static str, f64)>, Problem> {
        let given = names
            .iter()
            .map(|&[param, attribute, _]| Ok(self.number(attribute)?.map(|value| (param, value))));
        given.filter_map(Result::transpose).collect()
    }

    /// Gives whether the field changes any one variation's weight or parameter.
    fn move_params(
        &mut self,
        xform: &mut Xform,
        called: &Called,
        curves: &mut Curves,
        reader: &mut Reader,
    ) -> Result<bool, Problem> {
        for number in 1..=3 {
            let amount = self.number(&format!("var_param{number}_intensity"))?.unwrap_or(0.0);
            let curve = curves.remove(&format!("{CURVES}VarParam{number}IntensityCurve"));
            let is_on = amount.abs() > 1e-8 || curve.is_some();
            let [owner, param] = ["var", "param"].map(|part| {
                self.0.take(&format!("{PREFIX}var_param{number}_{part}_name")).unwrap_or_default()
            });
            let named = called.iter().filter(|(name, _)| is_on && name.split('#').next() == Some(&owner));
            for (_, variation) in named {
                let index =
                    variation.param_called(&owner, &format!("{owner}_{param}")).map(|(_, index)| index);
                let Some(index) = (param == "amount").then_some(None).or(index.map(Some)) else { continue };
                if xform.term_mut(variation).set_by_field(index, amount) {
                    if let Some(curve) = &curve {
                        let param = XformParam::ByField(variation.clone(), index);
                        curve.drive(Param::Xform(xform.id.clone(), param), [1.0, 0.0], reader);
                    }
                } else {
                    let consequence = format!(
                        "a weighting field cannot change `{param}` of `{owner}`, which stays as it is"
                    );
                    reader.unsupported.push(self.0.unsupported("wfield_var_param", consequence));
                }
            }
        }
        Ok(xform.terms.iter().any(|term| !term.by_field.is_empty()))
    }
}
