//! Reads the numbers that a table describes.

use crate::formats::yaml::{Fields, Read};
use crate::scene::Field;

/// Reads the fields of `table` whose paths start with `prefix` and go no deeper.
pub(super) fn read_numbers<T: 'static>(
    fields: &mut Fields,
    table: impl IntoIterator<Item = &'static Field<T>>,
    prefix: &str,
    owner: &mut T,
) -> Read<()> {
    for field in table {
        if let Some(name) = field.path.strip_prefix(prefix).filter(|name| !name.contains('.')) {
            fields.read(name, (field.slot)(owner), |node| node.number(field.limits))?;
        }
    }
    Ok(())
}
