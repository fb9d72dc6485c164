//! Storing a [`Keyword`] as its word, for `#[serde(with = "keyword")]`. The library's own types then need
//! not know of serde.

use serde::de::Error;
use serde::{Deserialize, Deserializer, Serializer};

use crate::scene::Keyword;

pub(super) fn serialize<T: Keyword, S: Serializer>(value: &T, out: S) -> Result<S::Ok, S::Error> {
    out.serialize_str(value.word())
}

pub(super) fn deserialize<'de, T: Keyword, D: Deserializer<'de>>(from: D) -> Result<T, D::Error> {
    let word = String::deserialize(from)?;
    T::from_word(&word).ok_or_else(|| D::Error::custom(format!("unknown word {word:?}")))
}
