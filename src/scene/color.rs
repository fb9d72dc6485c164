//! Colours as files state them.

use std::fmt;

/// An sRGB colour with straight alpha.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Color(pub [u8; 4]);

impl Color {
    /// Opaque white.
    pub const WHITE: Self = Self::rgb(0xff_ffff);
    /// No colour at all.
    pub(crate) const TRANSPARENT: Self = Self([0; 4]);

    pub(crate) const SURFACE: Self = Self::rgb(0x5b_9bd5);

    pub(crate) const SERIES_LENGTH: usize = 6;

    /// An opaque colour from `0xRRGGBB`.
    pub const fn rgb(hex: u32) -> Self {
        let [_, red, green, blue] = hex.to_be_bytes();
        Self([red, green, blue, 255])
    }

    /// Okabe and Ito's palette, which people with any common colour blindness can tell apart.
    pub(crate) fn series(index: usize) -> Self {
        const PALETTE: [u32; Color::SERIES_LENGTH] =
            [0x00_72b2, 0xd5_5e00, 0x00_9e73, 0xcc_79a7, 0xe6_9f00, 0x56_b4e9];
        Self::rgb(PALETTE[index % PALETTE.len()])
    }

    /// Reads `#rgb`, `#rrggbb`, `#rrggbbaa`, `white`, `black` or `transparent`.
    pub(crate) fn parse(text: &str) -> Option<Self> {
        match text.to_ascii_lowercase().as_str() {
            "white" => Some(Self::WHITE),
            "black" => Some(Self::rgb(0)),
            "transparent" => Some(Self::TRANSPARENT),
            other => {
                let digits = other.strip_prefix('#')?.chars().map(|digit| digit.to_digit(16));
                let digits: Vec<u32> = digits.collect::<Option<_>>()?;
                let fold = |shift, factor| {
                    digits.iter().fold(0, |hex, digit| (hex << shift) | (digit * factor))
                };
                match digits.len() {
                    3 => Some(Self::rgb(fold(8, 17))),
                    6 => Some(Self::rgb(fold(4, 1))),
                    8 => Some(Self(u32::to_be_bytes(fold(4, 1)))),
                    _ => None,
                }
            }
        }
    }

    /// Linear light, with the alpha multiplied in.
    pub(crate) fn to_linear(self) -> [f32; 4] {
        let [red, green, blue, alpha] = self.0.map(|channel| f32::from(channel) / 255.0);
        let decode = |encoded: f32| match encoded {
            ..=0.04045 => alpha * encoded / 12.92,
            _ => alpha * ((encoded + 0.055) / 1.055).powf(2.4),
        };
        [decode(red), decode(green), decode(blue), alpha]
    }

    /// The inverse of [`Color::to_linear`].
    pub(crate) fn from_linear([red, green, blue, alpha]: [f32; 4]) -> Self {
        if alpha <= 0.0 {
            return Self::TRANSPARENT;
        }
        let encode = |light: f32| match light / alpha {
            dim @ ..=0.003_130_8 => 12.92 * dim,
            bright => 1.055 * bright.powf(1.0 / 2.4) - 0.055,
        };
        Self(
            [encode(red), encode(green), encode(blue), alpha]
                .map(|part| (255.0 * part).round() as u8),
        )
    }

    /// A colour for text and lines on this background. Transparent counts as paper.
    pub(crate) fn ink(self) -> Self {
        let [red, green, blue, alpha] = self.to_linear();
        let is_dark = alpha > 0.5 && 0.21 * red + 0.72 * green + 0.07 * blue < 0.18;
        Self::rgb(if is_dark { 0xe4_e6ea } else { 0x20_242b })
    }
}

impl fmt::Display for Color {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0 {
            [0, 0, 0, 0] => f.write_str("transparent"),
            [red, green, blue, 255] => write!(f, "#{red:02x}{green:02x}{blue:02x}"),
            channels => write!(f, "#{:08x}", u32::from_be_bytes(channels)),
        }
    }
}

/// The name and colour of the marks for each kind of feature, in the order of `feature_points`.
pub(crate) const FEATURE_MARKS: [(&str, Color); 3] = [
    ("inflection", Color::rgb(0x11_7733)),
    ("cusp", Color::rgb(0xcc_1122)),
    ("loop", Color::rgb(0x88_22aa)),
];
