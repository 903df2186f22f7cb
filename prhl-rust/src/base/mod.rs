//! What every stage may use: the attribute and its tokens, the compiler, limits and failures. It imports no stage.

pub mod attribute;
pub mod compiler;
pub mod failure;
pub mod limits;
pub mod protocol;
pub mod tokens;
