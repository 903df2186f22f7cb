//! The Z3 library, as the `z3` crate links it into the worker.

use std::ffi::CStr;

pub struct Z3(z3::Context);

impl Z3 {
    pub fn open() -> Result<Z3, Vec<String>> {
        Ok(Z3(z3::Context::thread_local()))
    }

    pub fn evaluate(&mut self, commands: &CStr) -> &CStr {
        // SAFETY: the context is alive, and the reply is valid until the next call, which the borrow rules out.
        unsafe {
            let context = self.0.get_z3_context();
            CStr::from_ptr(z3_sys::Z3_eval_smtlib2_string(context, commands.as_ptr()))
        }
    }
}
