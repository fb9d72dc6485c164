//! The escapes in the strings of ISO 10303-21.
//!
//! | Escape | Meaning |
//! |---|---|
//! | `\X\hh` | A letter of ISO 8859-1 |
//! | `\X2\hhhh…\X0\`, `\X4\hhhhhhhh…\X0\` | Letters of Unicode |
//! | `\S\c` | The letter 128 places after `c` in the current code page |
//! | `\PA\` to `\PI\` | Makes ISO 8859-1 to 8859-9 the code page, until the string ends |

use encoding_rs::Encoding;

/// `encoding_rs` has parts 1 and 9 as the Windows pages that extend them.
static CODE_PAGES: [&Encoding; 9] = [
    encoding_rs::WINDOWS_1252,
    encoding_rs::ISO_8859_2,
    encoding_rs::ISO_8859_3,
    encoding_rs::ISO_8859_4,
    encoding_rs::ISO_8859_5,
    encoding_rs::ISO_8859_6,
    encoding_rs::ISO_8859_7,
    encoding_rs::ISO_8859_8,
    encoding_rs::WINDOWS_1254,
];

/// A string without its escapes. A backslash that starts none stands for itself.
pub(super) fn unescaped(written: &str) -> String {
    let written = written.replace(['\r', '\n'], "").replace("''", "'");
    let (mut text, mut rest, mut page) = (String::new(), &*written, CODE_PAGES[0]);
    while let Some((before, escape)) = rest.split_once('\\') {
        text += before;
        let length = match *escape.as_bytes() {
            [b'P', part @ b'A'..=b'I', b'\\', ..] => {
                page = CODE_PAGES[usize::from(part - b'A')];
                3
            }
            [b'S', b'\\', letter @ b' '..=b'~', ..] => {
                text += &page.decode_without_bom_handling(&[letter + 128]).0;
                3
            }
            _ if let Some((letters, length)) = hexadecimal(escape) => {
                text += &letters;
                length
            }
            _ => {
                text.push('\\');
                usize::from(escape.starts_with('\\'))
            }
        };
        rest = &escape[length..];
    }
    text + rest
}

/// The letters of an escape that starts with `X`, and its length after the first backslash.
fn hexadecimal(escape: &str) -> Option<(String, usize)> {
    const END: &str = "\\X0\\";

    let (kind, rest) = escape.strip_prefix('X')?.split_once('\\')?;
    let run = &rest[..rest.bytes().take_while(u8::is_ascii_hexdigit).count()];
    let (digits, width, end) = match kind {
        "" => (run.get(..2)?, 2, ""),
        "2" => (run, 4, END),
        "4" => (run, 8, END),
        _ => return None,
    };
    let after = rest[digits.len()..].strip_prefix(end)?;
    let code = |digits: &[u8]| u32::from_str_radix(str::from_utf8(digits).ok()?, 16).ok();
    let codes = digits.as_bytes().chunks(width).map(code).collect::<Option<Vec<_>>>()?;
    let letters = if width == 4 {
        String::from_utf16_lossy(&codes.into_iter().map(|code| code as u16).collect::<Vec<_>>())
    } else {
        codes.into_iter().filter_map(char::from_u32).collect()
    };
    Some((letters, escape.len() - after.len()))
}
