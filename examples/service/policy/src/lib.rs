//! Who may do what to a document.

use prhl::reverse_spec;
use subtle::ConstantTimeEq;

pub const MAX_BODY: usize = 64 * 1024;

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Scopes: u8 {
        const READ = 1;
        const WRITE = 2;
        const DELETE = 4;
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Guest,
    Member,
    Admin,
}

#[derive(Debug)]
pub struct User {
    pub id: u64,
    pub role: Role,
    pub scopes: Scopes,
    pub secret: [u8; 4],
}

#[derive(Debug, thiserror::Error)]
pub enum Denied {
    #[error("the token is wrong")]
    Token,
    #[error("a scope is missing")]
    Scope,
    #[error("the page is not a number")]
    Page(#[from] std::num::ParseIntError),
    #[error(transparent)]
    Size(#[from] TooLarge),
}

#[derive(Debug, thiserror::Error)]
#[error("{0} bytes are too many")]
pub struct TooLarge(usize);

impl User {
    #[reverse_spec(pre = *token == self.secret, post = result.is_ok())]
    pub fn authenticate(&self, token: &[u8]) -> Result<(), Denied> {
        if bool::from(self.secret.ct_eq(token)) {
            Ok(())
        } else {
            Err(Denied::Token)
        }
    }

    #[reverse_spec(pre = self.scopes.bits() & needed.bits() == needed.bits(), post = result.is_ok())]
    pub fn require(&self, needed: Scopes) -> Result<(), Denied> {
        if !self.scopes.contains(needed) {
            return Err(Denied::Scope);
        }
        Ok(())
    }
}

#[reverse_spec(pre = !query.is_empty() && !query.starts_with('-'), post = result.is_ok())]
pub fn page(query: &str) -> Result<u16, Denied> {
    Ok(query.parse::<u16>()?)
}

fn fits(size: usize) -> Result<(), TooLarge> {
    if size > MAX_BODY {
        return Err(TooLarge(size));
    }
    Ok(())
}

/// A client that is told of a missing scope may take it that its size was fine.
#[reverse_spec(pre = size <= MAX_BODY, post = matches!(result, Ok(()) | Err(Denied::Scope)))]
pub fn reserve(user: &User, size: usize) -> Result<(), Denied> {
    fits(size)?;
    user.require(Scopes::WRITE)
}
