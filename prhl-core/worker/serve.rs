//! Answers SMT-LIB text with the Z3 library.

use std::ffi::{CStr, CString, c_char, c_void};
use std::io::{self, Write};
use std::sync::mpsc;
use std::{process, thread};

type Handle = *mut c_void;

/// The four functions of Z3's C API that the worker needs. They are the same in every version.
struct Z3 {
    config: unsafe extern "C" fn() -> Handle,
    context: unsafe extern "C" fn(Handle) -> Handle,
    on_error: unsafe extern "C" fn(Handle, *const c_void),
    eval: unsafe extern "C" fn(Handle, *const c_char) -> *const c_char,
}

#[cfg(feature = "linked")]
fn load() -> Option<Z3> {
    extern crate z3_sys;
    unsafe extern "C" {
        fn Z3_mk_config() -> Handle;
        fn Z3_mk_context(config: Handle) -> Handle;
        fn Z3_set_error_handler(context: Handle, handler: *const c_void);
        fn Z3_eval_smtlib2_string(context: Handle, script: *const c_char) -> *const c_char;
    }
    let (config, context) = (Z3_mk_config, Z3_mk_context);
    Some(Z3 {
        config,
        context,
        on_error: Z3_set_error_handler,
        eval: Z3_eval_smtlib2_string,
    })
}

/// Loading late lets a missing library be a readable message, where linking would fail with the linker's.
#[cfg(not(feature = "linked"))]
fn load() -> Option<Z3> {
    let name = libloading::library_filename("z3").into_string().ok()?;
    let places = ["", "/usr/local/lib/", "/opt/homebrew/lib/"];
    let mut paths = places
        .iter()
        .map(|place| format!("{place}{name}"))
        .chain(["libz3.so.4".into()]);
    // SAFETY: the signatures are those of `z3_api.h`, and the library is never unloaded.
    unsafe {
        let library = Box::leak(Box::new(
            paths.find_map(|path| libloading::Library::new(path).ok())?,
        ));
        Some(Z3 {
            config: *library.get(b"Z3_mk_config").ok()?,
            context: *library.get(b"Z3_mk_context").ok()?,
            on_error: *library.get(b"Z3_set_error_handler").ok()?,
            eval: *library.get(b"Z3_eval_smtlib2_string").ok()?,
        })
    }
}

/// Evaluates each batch of commands when its closing `(echo ..)` line arrives.
pub fn serve() -> io::Result<()> {
    let Some(z3) = load() else {
        println!("no-library");
        return Ok(());
    };
    let (sender, batches) = mpsc::channel();
    // Input ends when the compiler does, however it dies. A query that is still running must end too.
    thread::spawn(move || {
        let mut batch = String::new();
        for line in io::stdin().lines().map_while(Result::ok) {
            batch.push_str(&line);
            batch.push('\n');
            if line.starts_with("(echo") && sender.send(std::mem::take(&mut batch)).is_err() {
                break;
            }
        }
        process::exit(0);
    });
    // SAFETY: the context is used on this thread alone, and each reply is written out before the next call.
    unsafe {
        let context = (z3.context)((z3.config)());
        (z3.on_error)(context, std::ptr::null());
        for batch in batches {
            let reply = CStr::from_ptr((z3.eval)(context, CString::new(batch)?.as_ptr()));
            io::stdout().write_all(reply.to_bytes())?;
            io::stdout().flush()?;
        }
    }
    Ok(())
}
