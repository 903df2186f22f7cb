//! What the old checker still asks.

use super::{Item, ItemKind, Module, Res};

impl Item {
    pub fn is_plain(&'static self) -> bool {
        self.is_certain()
    }
}

impl Module {
    pub fn is_conditional(&self) -> bool {
        !self.is_certain()
    }

    pub fn crate_items(&'static self) -> impl Iterator<Item = &'static Item> {
        self.items_around()
            .filter(|item| matches!(item.kind, ItemKind::Impl | ItemKind::Trait))
    }

    pub fn macro_may_declare(&'static self, member: &str) -> bool {
        self.may_hide_trait(member)
    }

    pub fn macro_may_implement(&'static self, name: &str) -> bool {
        self.may_hide_impl(name)
    }

    pub fn may_have_hidden_impl(&'static self, declaration: &Item) -> bool {
        self.may_hide_impl(&declaration.name)
    }

    pub fn own_traits_in_scope(&'static self) -> Vec<&'static Item> {
        let own = |(res, _): &(Res, bool)| match res {
            Res::Item(item) => Some(*item),
            _ => None,
        };
        self.traits_in_scope().iter().filter_map(own).collect()
    }
}
