//! The system's Z3 library, loaded when the worker starts.
//!
//! Loading late lets a missing library be a readable message, where linking would fail with the linker's.

use libloading::Library;
use std::error::Error;
use std::ffi::{CStr, c_char, c_void};

type Handle = *mut c_void;

/// The loader looks for a bare name in the system's own places, which do not include Homebrew's.
const NAMES: &[&str] = cfg_select! {
    windows => { &["libz3.dll", "z3.dll"] }
    target_vendor = "apple" => { &["libz3.dylib", "/usr/local/lib/libz3.dylib", "/opt/homebrew/lib/libz3.dylib"] }
    _ => { &["libz3.so", "/usr/local/lib/libz3.so", "/home/linuxbrew/.linuxbrew/lib/libz3.so", "libz3.so.4"] }
};

pub struct Z3 {
    context: Handle,
    evaluate: unsafe extern "C" fn(Handle, *const c_char) -> *const c_char,
}

impl Z3 {
    /// Fails with the loader's own words on each library that is there and cannot be loaded.
    pub fn open() -> Result<Z3, Vec<String>> {
        let mut complaints = Vec::new();
        for name in NAMES {
            let complaint = match Z3::load(name) {
                Ok(z3) => return Ok(z3),
                Err(error) => match error.source() {
                    Some(cause) => format!("{name}: {cause}"),
                    None => error.to_string(),
                },
            };
            if !says_absent(&complaint, name) {
                complaints.push(complaint);
            }
        }
        Err(complaints)
    }

    /// Takes the four functions of Z3's C API that the worker needs. They are the same in every version.
    fn load(name: &str) -> Result<Z3, libloading::Error> {
        // SAFETY: the signatures are those of `z3_api.h`, and the library is never unloaded.
        unsafe {
            let library = Box::leak(Box::new(Library::new(name)?));
            let new_config: unsafe extern "C" fn() -> Handle = *library.get(b"Z3_mk_config")?;
            let new_context: unsafe extern "C" fn(Handle) -> Handle =
                *library.get(b"Z3_mk_context")?;
            let on_error: unsafe extern "C" fn(Handle, *const c_void) =
                *library.get(b"Z3_set_error_handler")?;
            let evaluate = *library.get(b"Z3_eval_smtlib2_string")?;
            let context = new_context(new_config());
            on_error(context, std::ptr::null());
            Ok(Z3 { context, evaluate })
        }
    }

    pub fn evaluate(&mut self, commands: &CStr) -> &CStr {
        // SAFETY: the context is alive, and the reply is valid until the next call, which the borrow rules out.
        unsafe { CStr::from_ptr((self.evaluate)(self.context, commands.as_ptr())) }
    }
}

/// Whether the loader says just that there is no such file, in the words of glibc, musl, macOS or Windows.
fn says_absent(complaint: &str, name: &str) -> bool {
    let wordings = [
        format!("{name}: cannot open shared object file: No such file"),
        format!("{name}: No such file"),
        format!("'{name}' (no such file)"),
        "(os error 126)".into(),
    ];
    wordings.iter().any(|wording| complaint.contains(wording))
}
