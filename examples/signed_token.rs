//! A token is accepted only if its HMAC verifies and it has not expired.

use hmac::{Hmac, Mac};
use prhl::reverse_spec;
use sha2::Sha256;

const TAG_LEN: usize = 32;

#[derive(Debug)]
enum Invalid {
    Truncated,
    Forged,
    Expired,
}

fn mac(key: &[u8], payload: &[u8]) -> Hmac<Sha256> {
    Hmac::new_from_slice(key)
        .map(|mac: Hmac<Sha256>| mac.chain_update(payload))
        .expect("HMAC takes a key of any length")
}

fn tag_verifies(key: &[u8], payload: &[u8], tag: &[u8]) -> bool {
    mac(key, payload).verify_slice(tag).is_ok()
}

fn expiry(payload: &[u8]) -> Option<u64> {
    Some(u64::from_be_bytes(*payload.first_chunk()?))
}

/// A token is a tag, then the time of its expiry, then the user's name, which is returned.
#[reverse_spec(
    pre = tag_verifies(key, &token[TAG_LEN..], &token[..TAG_LEN]) && expiry(&token[TAG_LEN..]) > Some(now),
    post = result.is_ok(),
    pure(tag_verifies),
)]
fn validate<'a>(key: &[u8], token: &'a [u8], now: u64) -> Result<&'a [u8], Invalid> {
    let (tag, payload) = token.split_at_checked(TAG_LEN).ok_or(Invalid::Truncated)?;
    if !tag_verifies(key, payload, tag) {
        return Err(Invalid::Forged);
    }
    if expiry(payload).ok_or(Invalid::Truncated)? <= now {
        return Err(Invalid::Expired);
    }
    Ok(&payload[8..])
}

fn main() {
    let (key, payload) = (
        b"an example key",
        [&1000u64.to_be_bytes()[..], b"ada"].concat(),
    );
    let token = [&mac(key, &payload).finalize().into_bytes()[..], &payload].concat();
    let forged = [&token[..TAG_LEN + 8], b"eve"].concat();
    for (what, token, now) in [
        ("fresh", &token, 999),
        ("stale", &token, 1000),
        ("forged", &forged, 999),
    ] {
        println!(
            "{what}: {:?}",
            validate(key, token, now).map(String::from_utf8_lossy)
        );
    }
}
