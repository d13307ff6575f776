//! Catches the failures that GDAL reports only to its error handler, such as those on closing.

use std::cell::RefCell;
use std::ffi::{CStr, c_char};

use gdal_sys::{CPLErr, CPLErrorNum};

thread_local! {
    static FIRST_FAILURE: RefCell<Option<String>> = const { RefCell::new(None) };
}

/// While one lives, GDAL prints nothing on this thread, and its first failure is kept.
pub struct GdalErrors(());

#[expect(unsafe_code, reason = "the gdal crate has no handler for one thread alone")]
impl GdalErrors {
    pub fn catch() -> Self {
        unsafe extern "C" fn keep(class: CPLErr::Type, _: CPLErrorNum, message: *const c_char) {
            if class >= CPLErr::CE_Failure {
                // SAFETY: GDAL passes a C string that lives through the call.
                let message = unsafe { CStr::from_ptr(message) }.to_string_lossy();
                FIRST_FAILURE.with_borrow_mut(|first| {
                    first.get_or_insert_with(|| message.into_owned());
                });
            }
        }
        FIRST_FAILURE.take();
        // SAFETY: `keep` has the signature of a handler, and `drop` pops it.
        unsafe { gdal_sys::CPLPushErrorHandler(Some(keep)) };
        Self(())
    }

    /// The first failure since the last call.
    pub fn take(&self) -> Option<String> {
        FIRST_FAILURE.take()
    }
}

impl Drop for GdalErrors {
    #[expect(unsafe_code, reason = "the gdal crate has no handler for one thread alone")]
    fn drop(&mut self) {
        // SAFETY: pops the handler that `catch` pushed.
        unsafe { gdal_sys::CPLPopErrorHandler() };
    }
}
