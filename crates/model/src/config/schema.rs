//! How a parameter is declared once, with its unit, range, default and help.
//!
//! [`section!`] makes a table of the machine file and [`choice!`] a keyword. Loading, range checks,
//! the Parameter page and the parameter list in the docs all work from [`Setting`].

use std::collections::BTreeMap;
use std::fmt::Display;

use serde::Serialize;

/// What is declared about a parameter.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct About {
    pub help: &'static str,
    pub unit: &'static str,
    pub range: Option<(f64, f64)>,
    /// Its name in the SZGH manual, such as "N0027".
    pub manual: Option<&'static str>,
}

/// One parameter of a loaded machine, under its dotted key.
#[derive(Clone, Debug, PartialEq)]
pub struct Parameter {
    pub key: String,
    pub about: About,
    /// `None` when it is optional and not set.
    pub value: Option<toml::Value>,
    pub default: Option<toml::Value>,
    pub choices: &'static [&'static str],
}

/// A value, or a table of values, in the machine file.
pub trait Setting: Serialize + Sized {
    const CHOICES: &'static [&'static str] = &[];

    /// Appends every parameter at or under `key`.
    fn list(&self, key: &str, about: About, default: Option<&Self>, out: &mut Vec<Parameter>) {
        let as_toml = |value| toml::Value::try_from(value).ok();
        let (value, default) = (as_toml(self), default.and_then(as_toml));
        out.push(Parameter { key: key.to_owned(), about, value, default, choices: Self::CHOICES });
    }

    /// Appends every parameter that could stand at or under `key`, whatever a machine has fitted.
    fn describe(key: &str, about: About, default: Option<&Self>, out: &mut Vec<Parameter>) {
        let default = default.and_then(|value| toml::Value::try_from(value).ok());
        out.push(Parameter { key: key.to_owned(), about, value: None, default, choices: Self::CHOICES });
    }
}

macro_rules! plain_settings {
    ($($type:ty),*) => { $(impl Setting for $type {})* };
}
plain_settings!(bool, f64, u8, u16, u32, i8, i16, i32, i64, String, crate::geometry::Axis, crate::geometry::Spindle);

impl<T: Setting> Setting for Option<T> {
    fn describe(key: &str, about: About, default: Option<&Self>, out: &mut Vec<Parameter>) {
        T::describe(key, about, default.and_then(Option::as_ref), out);
    }

    fn list(&self, key: &str, about: About, default: Option<&Self>, out: &mut Vec<Parameter>) {
        match self {
            Some(value) => value.list(key, about, default.and_then(Option::as_ref), out),
            None => out.push(Parameter { key: key.to_owned(), about, value: None, default: None, choices: T::CHOICES }),
        }
    }
}

impl<T: Setting> Setting for Vec<T> {
    fn describe(key: &str, about: About, _: Option<&Self>, out: &mut Vec<Parameter>) {
        T::describe(&format!("{key}[]"), about, None, out);
    }

    fn list(&self, key: &str, about: About, default: Option<&Self>, out: &mut Vec<Parameter>) {
        let value = toml::Value::try_from(self).ok();
        if value.as_ref().and_then(|list| list.get(0)).is_some_and(toml::Value::is_table) {
            for (index, table) in self.iter().enumerate() {
                table.list(&subkey(key, index), about, None, out);
            }
        } else {
            let default = default.and_then(|list| toml::Value::try_from(list).ok());
            out.push(Parameter { key: key.to_owned(), about, value, default, choices: T::CHOICES });
        }
    }
}

impl<K: Display + Serialize, T: Setting> Setting for BTreeMap<K, T> {
    fn describe(key: &str, about: About, _: Option<&Self>, out: &mut Vec<Parameter>) {
        T::describe(&subkey(key, "NAME"), about, None, out);
    }

    fn list(&self, key: &str, about: About, _: Option<&Self>, out: &mut Vec<Parameter>) {
        for (name, value) in self {
            value.list(&subkey(key, name), about, None, out);
        }
    }
}

/// Turns an optional part of a declaration into an `Option`.
pub const fn first<T: Copy>(given: &[T]) -> Option<T> {
    given.first().copied()
}

pub fn subkey(key: &str, name: impl Display) -> String {
    if key.is_empty() { name.to_string() } else { format!("{key}.{name}") }
}

/// Declares a table. Each key is `/// help` `name: Type = default`, then any of `, unit "mm"`,
/// `, range 0.0..=1.0` and `, manual "N0027"` in that order, and a semicolon.
macro_rules! section {
    ($(#[$meta:meta])* pub struct $name:ident {$(
        $(#[doc = $help:literal])+
        $field:ident: $type:ty = $default:expr
        $(, unit $unit:literal)? $(, range $low:literal..=$high:literal)? $(, manual $manual:literal)?;
    )*}) => {
        $(#[$meta])*
        #[derive(Clone, Debug, PartialEq, serde::Serialize, serde::Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct $name {$($(#[doc = $help])+ pub $field: $type,)*}

        impl Default for $name {
            fn default() -> Self {
                Self { $($field: $default,)* }
            }
        }

        impl $name {
            const ABOUT: &[$crate::config::About] = &[$($crate::config::About {
                help: concat!($($help),+).trim_ascii(),
                unit: concat!("" $(, $unit)?),
                range: $crate::config::schema::first(&[$(($low as f64, $high as f64))?]),
                manual: $crate::config::schema::first(&[$($manual)?]),
            }),*];
        }

        impl $crate::config::Setting for $name {
            fn list(&self, key: &str, _: $crate::config::About, _: Option<&Self>, out: &mut Vec<$crate::config::Parameter>) {
                let (default, mut abouts) = (Self::default(), Self::ABOUT.iter().copied());
                $(let field = $crate::config::schema::subkey(key, stringify!($field));
                $crate::config::Setting::list(&self.$field, &field, abouts.next().unwrap_or_default(), Some(&default.$field), out);)*
            }

            fn describe(key: &str, _: $crate::config::About, _: Option<&Self>, out: &mut Vec<$crate::config::Parameter>) {
                let (default, mut abouts) = (Self::default(), Self::ABOUT.iter().copied());
                $(let field = $crate::config::schema::subkey(key, stringify!($field));
                $crate::config::Setting::describe(&field, abouts.next().unwrap_or_default(), Some(&default.$field), out);)*
            }
        }
    };
}

/// Declares a keyword parameter as `Variant = "keyword",` entries.
macro_rules! choice {
    ($(#[$meta:meta])* pub enum $name:ident {$($(#[$variant_meta:meta])* $variant:ident = $keyword:literal,)+}) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, serde::Serialize, serde::Deserialize)]
        pub enum $name {$($(#[$variant_meta])* #[serde(rename = $keyword)] $variant,)+}

        impl $name {
            pub const ALL: &[$name] = &[$($name::$variant),+];
        }

        impl $crate::config::Setting for $name {
            const CHOICES: &'static [&'static str] = &[$($keyword),+];
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str(<Self as $crate::config::Setting>::CHOICES[*self as usize])
            }
        }
    };
}
