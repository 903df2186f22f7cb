//! The handlers of a document service.

use anyhow::{Context, bail, ensure};
use bytes::Buf;
use http::StatusCode;
use policy::{MAX_BODY, Role, Scopes, User};
use prhl::reverse_spec;

pub struct Document {
    pub owner: u64,
    pub is_locked: bool,
}

/// Where the documents are kept.
pub struct Store {
    pub free_bytes: usize,
    pub documents: usize,
}

#[derive(Debug, thiserror::Error)]
#[error("the store cannot do that")]
pub struct StoreError;

impl Store {
    async fn write(&mut self, body: &[u8]) -> Result<(), StoreError> {
        self.free_bytes = self.free_bytes.checked_sub(body.len()).ok_or(StoreError)?;
        self.documents = self.documents.saturating_add(1);
        Ok(())
    }

    async fn erase(&mut self) -> Result<(), StoreError> {
        self.documents = self.documents.checked_sub(1).ok_or(StoreError)?;
        Ok(())
    }
}

#[tracing::instrument(skip_all)]
fn may_edit(user: &User, document: &Document) -> bool {
    user.id == document.owner || user.role == Role::Admin
}

#[tracing::instrument(skip_all, fields(user = user.id))]
#[reverse_spec(
    pre = body.len() <= MAX_BODY && user.scopes.contains(Scopes::WRITE) && !document.is_locked,
    post = result.is_ok()
)]
pub async fn upload(
    store: &mut Store,
    user: &User,
    document: &Document,
    body: &[u8],
) -> anyhow::Result<()> {
    user.require(Scopes::READ | Scopes::WRITE)
        .context("an upload")?;
    ensure!(body.len() <= MAX_BODY, "{} bytes are too many", body.len());
    if document.is_locked {
        bail!("the document is locked");
    }
    store.write(body).await.context("the store")?;
    Ok(())
}

#[reverse_spec(pre = user.id == document.owner || user.role >= Role::Admin, post = result.is_success())]
#[tracing::instrument(skip_all)]
pub async fn delete(store: &mut Store, user: &User, document: &Document) -> StatusCode {
    if !may_edit(user, document) {
        tracing::warn!(user.id, "a deletion was refused");
        return StatusCode::FORBIDDEN;
    }
    match store.erase().await {
        Ok(()) => StatusCode::NO_CONTENT,
        Err(_) => StatusCode::INTERNAL_SERVER_ERROR,
    }
}

/// A frame is a version, a length of two bytes, and that many bytes.
#[reverse_spec(
    pre = frame.len() >= 3 && frame[0] == 1 && frame.len() == 3 + 256 * frame[1] + frame[2],
    post = result.is_ok()
)]
pub fn payload(mut frame: &[u8]) -> eyre::Result<&[u8]> {
    eyre::ensure!(frame.remaining() >= 3, "the header is cut short");
    if frame.get_u8() != 1 {
        eyre::bail!("the version is not known");
    }
    let length = usize::from(frame.get_u16());
    if frame.remaining() != length {
        return Err(eyre::eyre!("the length is wrong"));
    }
    Ok(frame)
}
