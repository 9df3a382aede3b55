//! An affine in an attribute.

use super::element::Element;
use crate::formats::problem::Problem;
use crate::scene::{Affine, Limits};

pub(super) fn read_affine(element: &mut Element, name: &str) -> Result<Option<Affine>, Problem> {
    Ok(element.numbers::<6>(name, Limits::ANY)?.map(|coefs| Affine::from_columns(bytemuck::cast(coefs))))
}
