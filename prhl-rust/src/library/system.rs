// The model of the standard library: paths, readers of bytes, and a process's output. `numbers.rs` says how to read it.

/// The bytes of a string, a path or a sequence of bytes, behind any pointers. Other types are refused.
#[private] #[built_in(BytesOf)] fn bytes_of<S>(source: &S) -> &[u8];
/// Whether the target's paths have no prefixes, and `/` for their one separator.
#[private] #[built_in(HasUnixPaths)] fn has_unix_paths() -> bool;

#[derive(Clone)]
struct Path { bytes: [u8] }

#[derive(Clone, PartialEq)]
enum Component { Prefix(Unknown), RootDir, CurDir, ParentDir, Normal(Unknown) }

impl Path {
    fn new<S: ?Sized>(text: &S) -> &Path { &Path { bytes: *bytes_of(text) } }
    #[built_in(Relabel)] fn to_path_buf(&self) -> PathBuf;
    #[promisable] fn to_str(&self) -> Option<&str> { require(has_unix_paths()); from_utf8(&self.bytes).ok() }
    fn has_root(&self) -> bool { require(has_unix_paths()); self.bytes.first() == Some(&b'/') }
    fn is_absolute(&self) -> bool { self.has_root() }
    fn is_relative(&self) -> bool { !self.has_root() }

    #[private] fn has_separator_at(&self, at: Exact) -> bool { at < 0 || at >= self.bytes.len() || self.bytes[at] == b'/' }
    #[private] fn has_dot_at(&self, at: Exact) -> bool { at < self.bytes.len() && self.bytes[at] == b'.' }
    /// Where the components start. Only the first can be a separator or a `.`.
    #[private] fn starts(&self) -> Iter<usize> {
        require(has_unix_paths());
        (0..self.bytes.len()).filter(|at| *at == 0 || (self.has_separator_at(*at - 1) && !self.has_separator_at(*at) && !(self.has_dot_at(*at) && self.has_separator_at(*at + 1))))
    }
    fn components(&self) -> Iter<Component> {
        self.starts().map(|at| {
            if self.has_separator_at(at) { return Component::RootDir; }
            if self.has_dot_at(at) && self.has_separator_at(at + 1) { return Component::CurDir; }
            if self.has_dot_at(at) && self.has_dot_at(at + 1) && self.has_separator_at(at + 2) { Component::ParentDir } else { Component::Normal(blank()) }
        })
    }
    #[private] fn names(&self) -> Iter<&[u8]> { self.starts().map(|at| &self.bytes[at..(at..self.bytes.len()).find(|end| self.has_separator_at(*end)).unwrap_or(self.bytes.len())]) }
    #[promisable] fn starts_with<P>(&self, base: P) -> bool { self.has_base(Path::new(&base)) }
    #[private] #[cost = 1] fn has_base(&self, base: &Path) -> bool { let mut own = self.names(); base.names().all(|name| own.next() == Some(name)) }
}

impl PathBuf {
    fn new() -> PathBuf { Path::new("").to_path_buf() }
    fn as_path(&self) -> &Path { self }
}

impl From<&str> for PathBuf { fn from(text: &str) -> PathBuf { Path::new(text).to_path_buf() } }
impl From<String> for PathBuf { fn from(text: String) -> PathBuf { Path::new(&text).to_path_buf() } }
impl From<&Path> for PathBuf { fn from(path: &Path) -> PathBuf { path.to_path_buf() } }
impl ToOwned for Path { type Owned = PathBuf; fn to_owned(&self) -> PathBuf { self.to_path_buf() } }
impl AsRef<Path> for Path { fn as_ref(&self) -> &Path { self } }
impl AsRef<Path> for PathBuf { fn as_ref(&self) -> &Path { self } }
impl AsRef<Path> for str { fn as_ref(&self) -> &Path { Path::new(self) } }
impl AsRef<Path> for String { fn as_ref(&self) -> &Path { Path::new(self) } }

trait Read {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Unknown>;
    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<(), Unknown>;
}

/// std does not say what a read that fails leaves in the buffer, or how far it gets.
#[private] fn read_exact<T>(buffer: &mut [u8], place: &mut T);

impl Read for &[u8] {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Unknown> { let len = min(buffer.len(), self.len()); buffer[..len].copy_from_slice(&self[..len]); *self = &self[len..]; Ok(len) }
    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<(), Unknown> {
        if buffer.len() > self.len() { read_exact(buffer, self); return Err(blank()); }
        buffer.copy_from_slice(&self[..buffer.len()]);
        *self = &self[buffer.len()..];
        Ok(())
    }
}

impl<R: Read + ?Sized> Read for &mut R {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Unknown> { <R as Read>::read(*self, buffer) }
    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<(), Unknown> { <R as Read>::read_exact(*self, buffer) }
}

#[derive(Clone, Default, PartialEq)]
struct Cursor<T> { inner: T, position: u64 }

impl<T> Cursor<T> {
    fn new(inner: T) -> Cursor<T> { Cursor { inner, position: 0 } }
    fn position(&self) -> u64 { self.position }
    fn set_position(&mut self, position: u64) { self.position = position }
    fn get_ref(&self) -> &T { &self.inner }
    fn get_mut(&mut self) -> &mut T { &mut self.inner }
    fn into_inner(self) -> T { self.inner }
    #[private] fn rest(&self) -> &[u8] { let bytes = bytes_of(&self.inner); &bytes[min(self.position + 0, bytes.len() + 0)..] }
}

impl<T: AsRef<[u8]>> Read for Cursor<T> {
    fn read(&mut self, buffer: &mut [u8]) -> Result<usize, Unknown> {
        let len = <&[u8] as Read>::read(&mut self.rest(), buffer)?;
        self.position = (self.position + len) as u64;
        Ok(len)
    }
    fn read_exact(&mut self, buffer: &mut [u8]) -> Result<(), Unknown> {
        let rest = self.rest();
        if buffer.len() > rest.len() { read_exact(buffer, &mut self.position); return Err(blank()); }
        buffer.copy_from_slice(&rest[..buffer.len()]);
        self.position = (self.position + buffer.len()) as u64;
        Ok(())
    }
}

#[derive(Clone, PartialEq)]
struct Output { pub status: ExitStatus, pub stdout: Vec<u8>, pub stderr: Vec<u8> }
