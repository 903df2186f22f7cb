//! A meaning that has been found for a name: how certain it is, and who can use it.

use super::{ItemKind, Module, Res, Visibility};

/// The module inside which a name is used, or `None` for all crates at once.
pub type Viewer = Option<&'static Module>;

#[derive(Clone)]
pub struct Found {
    pub res: Res,
    /// Whether the name has this meaning in every configuration. In the others it has none here.
    pub is_certain: bool,
    /// It can be used at least inside this module. `None` for everywhere.
    pub reach: Viewer,
}

impl Found {
    pub fn certain(res: Res) -> Found {
        Found {
            res,
            is_certain: true,
            reach: None,
        }
    }

    /// It may be anything, or nothing.
    pub fn doubtful() -> Found {
        Found {
            is_certain: false,
            ..Found::certain(Res::Unknown)
        }
    }

    pub fn is_definite(&self) -> bool {
        self.is_certain && matches!(self.res, Res::Item(_) | Res::Module(_) | Res::Variant(..))
    }

    /// The meaning for those who will read the item, which must be as it is written.
    pub fn settled(self) -> Res {
        match self.res {
            Res::Item(item) | Res::Variant(item, _)
                if item.kind == ItemKind::Other || !item.is_as_written() =>
            {
                Res::Unknown
            }
            res => res,
        }
    }

    /// The meaning of a name that is this where it is certain, and else that of something which it hides.
    pub fn over(self, hidden: Option<Found>) -> Found {
        match hidden {
            Some(hidden) if !self.is_certain => Found {
                res: if self.res.is_same(&hidden.res) {
                    self.res
                } else {
                    Res::Unknown
                },
                is_certain: hidden.is_certain,
                reach: narrower(self.reach, hidden.reach),
            },
            _ => self,
        }
    }
}

/// The meaning of a name that has several declarations, of which no configuration may have two that differ.
pub fn agreed(all: Vec<Found>) -> Option<Found> {
    let has_certain = all.iter().any(|found| found.is_certain);
    let mut best = all
        .into_iter()
        .filter(|found| found.is_certain || !has_certain);
    let mut agreed = best.next()?;
    for other in best {
        if !agreed.res.is_same(&other.res) {
            agreed.res = Res::Unknown;
        }
    }
    Some(agreed)
}

pub fn narrower(a: Viewer, b: Viewer) -> Viewer {
    match (a, b) {
        (Some(a), Some(b)) if b.is_inside(a) => Some(b),
        _ => a.or(b),
    }
}

/// The smallest module that has both inside.
pub fn common(viewer: Viewer, module: &'static Module) -> Viewer {
    let viewer = viewer?;
    module.outwards().find(|scope| viewer.is_inside(scope))
}

/// Whether what a module declares with a visibility can be used by a viewer. `None` if that is not known.
pub fn is_visible(owner: &'static Module, visibility: Visibility, viewer: Viewer) -> Option<bool> {
    match viewer {
        Some(viewer) => viewer.sees(owner, visibility),
        None => Some(visibility == Visibility::Public),
    }
}

pub fn reach(owner: &'static Module, visibility: Visibility) -> Viewer {
    let own = owner.enclosing();
    match visibility {
        Visibility::Public => None,
        Visibility::Crate => Some(owner.krate.root()),
        Visibility::Super => Some(own.parent.map_or(own, Module::enclosing)),
        Visibility::Private | Visibility::Restricted => Some(own),
    }
}
