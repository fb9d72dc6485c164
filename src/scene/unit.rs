//! The unit of a scene's lengths.

use super::{Keyword, Object, Scene};

/// A unit of length.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[expect(missing_docs, reason = "the names say it all")]
pub enum Unit {
    #[default]
    Millimetre,
    Centimetre,
    Metre,
    Inch,
}

impl Keyword for Unit {
    const WORDS: &[(Self, &str)] = &[
        (Self::Millimetre, "mm"),
        (Self::Centimetre, "cm"),
        (Self::Metre, "m"),
        (Self::Inch, "inch"),
    ];
}

impl Unit {
    /// The length of this unit in millimetres.
    pub fn millimetres(self) -> f64 {
        match self {
            Self::Millimetre => 1.0,
            Self::Centimetre => 10.0,
            Self::Metre => 1000.0,
            Self::Inch => 25.4,
        }
    }

    /// The factor that turns a length in this unit into one in another.
    pub(crate) fn factor_to(self, other: Self) -> f64 {
        self.millimetres() / other.millimetres()
    }
}

impl Scene {
    /// The unit that the scene states, or else millimetres if it holds objects from a CAD file.
    ///
    /// CAD files are always read in millimetres. Their objects can end up in a scene that states no
    /// unit: a program may put them into a new scene, and older scene files have no `unit` key.
    pub(crate) fn known_unit(&self) -> Option<Unit> {
        // The curves of a wireframe model are known by their part and by the number of their entity.
        let is_from_cad = |object: &Object| {
            object.shape.face().is_some() || (object.part.is_some() && object.name.starts_with('#'))
        };
        self.unit.or_else(|| self.objects.iter().any(is_from_cad).then_some(Unit::Millimetre))
    }
}
