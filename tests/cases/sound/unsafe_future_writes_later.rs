//@ expect: unsupported

async unsafe fn set(to: *mut u8) {
    unsafe { to.write(1) }
}

#[prhl::reverse_spec(pre = false, post = result)]
pub async fn f() -> bool {
    let mut cells = vec![0u8];
    let later = unsafe { set(cells.as_mut_ptr()) };
    cells[0] = 0;
    later.await;
    cells[0] == 1
}
