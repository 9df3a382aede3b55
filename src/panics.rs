//! For the libraries that panic where they should give an error.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Gives the panic's message as the error.
pub(crate) fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    catch_unwind(AssertUnwindSafe(work))
        .map_err(|panic| panic_message(&*panic).unwrap_or("no cause was given").to_owned())
}

pub(crate) fn panic_message(panic: &(dyn Any + Send)) -> Option<&str> {
    panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref().copied())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_keeps_its_message() {
        let code = std::hint::black_box(7);
        assert_eq!(catch_panic(|| code), Ok(7));
        assert_eq!(catch_panic::<()>(|| panic!("lost")), Err("lost".to_owned()));
        assert_eq!(catch_panic::<()>(|| panic!("error {code}")), Err("error 7".to_owned()));
    }
}
