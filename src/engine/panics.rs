//! Keeps a bug from costing more than the element that meets it.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::base::diagnostic::{Fault, Outcome, Rule};

/// Turns a panic in `work` into a fault that asks for a bug report. The panic hook has printed where it happened.
///
/// What `work` has borrowed may be left half changed, so the caller must discard it or know that this does no harm.
pub(super) fn contained<T>(work: impl FnOnce() -> T) -> Outcome<T> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|panic| {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let cause = formatted.or_else(|| panic.downcast_ref::<&str>().copied()).unwrap_or("no cause is given");
        Fault::of_file(Rule::InternalError, format!("a bug in Directrix stopped this work ({cause}): please report it"))
    })
}

#[cfg(test)]
mod tests {
    use super::contained;
    use crate::base::diagnostic::Rule;

    #[test]
    fn a_panic_on_any_thread_becomes_a_fault_with_its_cause() {
        assert_eq!(contained(|| 7), Ok(7));
        let index = std::hint::black_box(3);
        let fault = contained(|| rayon::join(|| 0, || vec![1, 2][index])).unwrap_err();
        assert!(fault.rule == Rule::InternalError && fault.message.contains("the index is 3"), "{}", fault.message);
        assert!(contained(|| panic!("in plain words")).is_err_and(|fault| fault.message.contains("in plain words")));
    }
}
