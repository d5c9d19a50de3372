//! The state that an answer, a dialog or another page must find again in a later frame.

use std::any::{Any, TypeId};
use std::collections::HashMap;

/// One value of each type, which begins as its default. Only a file that can name a type can reach its value, and
/// what lies below the pages need not know any of them.
#[derive(Default)]
pub struct Memory(HashMap<TypeId, Box<dyn Any>>);

impl Memory {
    pub fn of<T: Any + Default>(&mut self) -> &mut T {
        cast(Some(self.0.entry(TypeId::of::<T>()).or_insert_with(|| Box::<T>::default())))
    }

    /// The types must differ.
    pub fn both<A: Any + Default, B: Any + Default>(&mut self) -> (&mut A, &mut B) {
        self.of::<A>();
        self.of::<B>();
        let [a, b] = self.0.get_disjoint_mut([&TypeId::of::<A>(), &TypeId::of::<B>()]);
        (cast(a), cast(b))
    }
}

fn cast<T: Any>(value: Option<&mut Box<dyn Any>>) -> &mut T {
    value.and_then(|value| value.downcast_mut()).expect("a value is kept under its own type")
}
