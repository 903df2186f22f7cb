//! Times, sets, maps and shared pointers.

use prhl::reverse_spec;
use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet, HashMap, HashSet};
use std::num::{NonZero, NonZeroU32};
use std::ops::RangeInclusive;
use std::rc::Rc;
use std::sync::Arc;
use std::time::{Duration, Instant, SystemTime};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Role {
    Guest,
    Admin,
}

pub struct Config {
    pub max_tries: u8,
    pub skew: Duration,
    pub admins: HashSet<String>,
}

pub struct Server {
    pub config: Arc<Config>,
    pub seen: HashSet<u64>,
    pub failures: HashMap<u32, u8>,
}

const LIFETIME: Duration = Duration::from_secs(5 * 60);

#[reverse_spec(age.as_secs() <= 300, result)]
pub fn age(age: Duration) -> bool {
    age <= LIFETIME
}

#[reverse_spec(age.as_secs() <= 300, result)]
pub fn age_wrong(age: Duration) -> bool {
    age <= LIFETIME + Duration::from_millis(1000)
}

#[reverse_spec(age <= ttl.saturating_add(config.skew), result)]
pub fn leeway(age: Duration, ttl: Duration, config: &Config) -> bool {
    age.saturating_sub(config.skew) <= ttl
}

#[reverse_spec(age <= ttl.saturating_add(config.skew), result)]
pub fn leeway_wrong(age: Duration, ttl: Duration, config: &Config) -> bool {
    age.saturating_sub(config.skew) <= ttl + ttl
}

#[reverse_spec(false, result)]
pub fn any_duration_is_valid(age: Duration) -> bool {
    age > Duration::MAX
}

#[reverse_spec(false, result)]
pub fn any_duration_is_valid_wrong(age: Duration) -> bool {
    age >= Duration::MAX
}

#[reverse_spec(now < expires, result.is_ok())]
pub fn expiry(now: SystemTime, expires: SystemTime) -> Result<Instant, ()> {
    if now >= expires {
        return Err(());
    }
    Ok(Instant::now())
}

#[reverse_spec(now < expires, result.is_ok())]
pub fn expiry_wrong(now: SystemTime, expires: SystemTime) -> Result<Instant, ()> {
    if now > expires {
        return Err(());
    }
    Ok(Instant::now())
}

#[reverse_spec(deadline.is_none_or(|end| now <= end), result)]
pub fn deadline(now: Instant, deadline: Option<Instant>) -> bool {
    now.max(deadline.unwrap_or(now)) == deadline.unwrap_or(now)
}

#[reverse_spec(deadline.is_none_or(|end| now <= end), result)]
pub fn deadline_wrong(now: Instant, deadline: Option<Instant>) -> bool {
    now.min(deadline.unwrap_or(now)) == deadline.unwrap_or(now)
}

#[reverse_spec(n != 0, result.is_some())]
pub fn not_zero(n: u32) -> Option<NonZeroU32> {
    NonZero::new(n)
}

#[reverse_spec(n != 0, result.is_some())]
pub fn not_zero_wrong(n: u32) -> Option<NonZeroU32> {
    NonZero::new(n | 1)
}

#[reverse_spec(false, result == 0)]
pub fn any_non_zero_is_valid(n: NonZero<u8>) -> u8 {
    u8::from(n).min(n.get())
}

#[reverse_spec(false, result == 0)]
pub fn any_non_zero_is_valid_wrong(n: NonZero<u8>) -> u8 {
    u8::from(n).min(n.get() - 1)
}

#[reverse_spec(config.admins.contains(name), result)]
pub fn member(config: &Config, name: &str) -> bool {
    !name.is_empty() && config.admins.contains(name)
}

#[reverse_spec(config.admins.contains(name), result)]
pub fn member_wrong(config: &Config, name: &str) -> bool {
    !name.is_empty() || config.admins.contains(name)
}

#[reverse_spec(ids.contains(&7), result)]
pub fn literal_key(ids: &BTreeSet<u64>) -> bool {
    ids.contains(&7)
}

#[reverse_spec(ids.contains(&7), result)]
pub fn literal_key_wrong(ids: &BTreeSet<u64>) -> bool {
    !ids.is_empty()
}

#[reverse_spec(!server.seen.contains(&nonce), result)]
pub fn fresh_nonce(server: &mut Server, nonce: u64) -> bool {
    server.seen.insert(nonce)
}

#[reverse_spec(!server.seen.contains(&nonce), result)]
pub fn fresh_nonce_wrong(server: &mut Server, nonce: u64) -> bool {
    server.seen.clear();
    server.seen.insert(nonce)
}

#[reverse_spec(false, !seen.contains(&nonce))]
pub fn nonce_is_kept(seen: &mut HashSet<u64>, nonce: u64) {
    seen.insert(nonce);
}

#[reverse_spec(false, !seen.contains(&nonce))]
pub fn nonce_is_kept_wrong(seen: &mut HashSet<u64>, nonce: u64) {
    seen.insert(nonce / 2);
}

#[reverse_spec(roles.get(name) == Some(&Role::Admin), result)]
pub fn role(roles: &BTreeMap<String, Role>, name: &str) -> bool {
    roles.get(name).is_some_and(|role| *role > Role::Guest)
}

#[reverse_spec(roles.get(name) == Some(&Role::Admin), result)]
pub fn role_wrong(roles: &BTreeMap<String, Role>, name: &str) -> bool {
    roles.get(name).is_none_or(|role| *role > Role::Guest)
}

#[reverse_spec(server.failures.get(&user).is_none_or(|n| *n < server.config.max_tries), result)]
pub fn lockout(server: &mut Server, user: u32) -> bool {
    match server.failures.get_mut(&user) {
        Some(n) if *n >= server.config.max_tries => return false,
        Some(n) => *n += 1,
        None => _ = server.failures.insert(user, 1),
    }
    true
}

#[reverse_spec(server.failures.get(&user).is_none_or(|n| *n < server.config.max_tries), result)]
pub fn lockout_wrong(server: &mut Server, user: u32) -> bool {
    match server.failures.get_mut(&user) {
        Some(n) if *n > server.config.max_tries => return false,
        Some(n) => *n += 1,
        None => _ = server.failures.insert(user, 1),
    }
    true
}

#[reverse_spec(user > 0, result)]
pub fn unmodelled_methods(server: &mut Server, user: u32) -> bool {
    *server.failures.entry(user).or_default() += 1;
    server.seen.retain(|n| *n > 1);
    for (_, n) in &server.failures {
        if *n > 9 {
            return false;
        }
    }
    server.failures[&user] < 3 && user > 0
}

#[reverse_spec(tries < config.max_tries, result)]
pub fn shared(config: Rc<Config>, tries: u8) -> bool {
    let copy = Rc::clone(&config);
    tries < copy.clone().max_tries
}

#[reverse_spec(tries < config.max_tries, result)]
pub fn shared_wrong(config: Rc<Config>, tries: u8) -> bool {
    let copy = Rc::clone(&config);
    tries <= copy.clone().max_tries
}

#[reverse_spec(name.len() < 9, result)]
pub fn borrowed(name: Cow<'_, str>) -> bool {
    name.len() < 5 || name == "operator"
}

#[reverse_spec(name.len() < 9, result)]
pub fn borrowed_wrong(name: Cow<'_, str>) -> bool {
    name.len() < 5 || name == "operators"
}

#[reverse_spec(name.len() < 9, result)]
pub fn borrowed_variants(name: Cow<'_, str>) -> bool {
    matches!(name, Cow::Borrowed(_)) && name.len() < 9
}

#[reverse_spec(cost < 5, result)]
pub fn charged(spent: &mut HashMap<u32, u8>, cost: u8) -> bool {
    *spent.entry(7).or_default() += cost;
    cost < 5
}

#[reverse_spec(*ports.start() <= port && port <= *ports.end(), result)]
pub fn in_range(ports: &RangeInclusive<u16>, port: u16) -> bool {
    ports.contains(&port)
}

#[reverse_spec(ports.contains(&port), result)]
pub fn used_up_range_wrong(ports: &RangeInclusive<u16>, port: u16) -> bool {
    *ports.start() <= port && port <= *ports.end()
}
