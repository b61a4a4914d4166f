//! From the bytes of a file to its text, and back.

use encoding_rs::{UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::Lines;

/// The most bytes that a model may have. It keeps offsets within 32 bits.
pub const MAX_BYTES: usize = 64 << 20;

/// How a file was saved. `mark` tells whether it began with a byte-order mark.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Utf8 { mark: bool },
    Utf16 { big_endian: bool, mark: bool },
    Windows1252,
}

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum DecodeError {
    #[error("the model is larger than the limit of {} MiB", MAX_BYTES >> 20)]
    TooLarge,
    #[error("this is not a text file")]
    Binary,
    #[error("the file is marked as UTF-8, but line {line} is not")]
    BrokenUtf8 { line: usize },
    #[error("the file starts as UTF-16, but is cut short or damaged")]
    BrokenUtf16,
}

const MARK: char = '\u{feff}';

impl Encoding {
    /// The bytes of a text whose characters are ASCII or came from a file in this encoding.
    pub fn encode(self, text: &str) -> Vec<u8> {
        let marked = |mark: bool| mark.then_some(MARK).into_iter().chain(text.chars()).collect::<String>();
        match self {
            Encoding::Utf8 { mark } => marked(mark).into_bytes(),
            Encoding::Utf16 { big_endian, mark } => {
                let order = if big_endian { u16::to_be_bytes } else { u16::to_le_bytes };
                marked(mark).encode_utf16().flat_map(order).collect()
            }
            Encoding::Windows1252 => WINDOWS_1252.encode(text).0.into_owned(),
        }
    }
}

pub(super) fn decode(bytes: Vec<u8>) -> Result<(String, Encoding), DecodeError> {
    if bytes.len() > MAX_BYTES {
        return Err(DecodeError::TooLarge);
    }
    let (text, encoding) = match bytes[..] {
        [0xff, 0xfe, ..] => decode_utf16(&bytes[2..], false, true)?,
        [0xfe, 0xff, ..] => decode_utf16(&bytes[2..], true, true)?,
        // A model opens with ASCII, so without a mark the zero bytes tell the order.
        [1..=0x7f, 0, _, 0, ..] => decode_utf16(&bytes, false, false)?,
        [0, 1..=0x7f, 0, _, ..] => decode_utf16(&bytes, true, false)?,
        _ => decode_bytes(bytes)?,
    };
    // One stray zero byte is better shown where it stands, as an unknown character.
    let is_binary = text.bytes().take(1024).filter(|&byte| byte == 0).count() > 2;
    if is_binary { Err(DecodeError::Binary) } else { Ok((text, encoding)) }
}

fn decode_utf16(bytes: &[u8], big_endian: bool, mark: bool) -> Result<(String, Encoding), DecodeError> {
    let decoder = if big_endian { UTF_16BE } else { UTF_16LE };
    let text = decoder.decode_without_bom_handling_and_without_replacement(bytes).ok_or(DecodeError::BrokenUtf16)?;
    Ok((text.into_owned(), Encoding::Utf16 { big_endian, mark }))
}

fn decode_bytes(mut bytes: Vec<u8>) -> Result<(String, Encoding), DecodeError> {
    let mark = bytes.starts_with(&[0xef, 0xbb, 0xbf]);
    if mark {
        bytes.drain(..MARK.len_utf8());
    }
    match String::from_utf8(bytes) {
        Ok(text) => Ok((text, Encoding::Utf8 { mark })),
        Err(error) if mark => {
            let valid = String::from_utf8_lossy(&error.as_bytes()[..error.utf8_error().valid_up_to()]);
            Err(DecodeError::BrokenUtf8 { line: Lines::of(&valid).index_of(valid.len() as u32) + 1 })
        }
        Err(error) => {
            Ok((WINDOWS_1252.decode_without_bom_handling(error.as_bytes()).0.into_owned(), Encoding::Windows1252))
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_encoding_is_recognised_and_written_back() {
        let text = "min café; // 5 €\r\n";
        let mut encodings = vec![Encoding::Windows1252];
        for mark in [false, true] {
            encodings.push(Encoding::Utf8 { mark });
            encodings.extend([false, true].map(|big_endian| Encoding::Utf16 { big_endian, mark }));
        }
        for encoding in encodings {
            assert_eq!(decode(encoding.encode(text)), Ok((text.to_owned(), encoding)));
        }
        assert_eq!(Encoding::Windows1252.encode("é€"), [0xe9, 0x80]);
        assert_eq!(Encoding::Utf16 { big_endian: true, mark: true }.encode("a"), [0xfe, 0xff, 0, b'a']);
    }

    #[test]
    fn damaged_files_are_refused() {
        assert_eq!(decode(b"\x7fELF\x02\x01\x01\0\0\0\0\0".to_vec()), Err(DecodeError::Binary));
        assert_eq!(decode(b"\xff\xfea\0b".to_vec()), Err(DecodeError::BrokenUtf16));
        assert_eq!(decode(b"\xef\xbb\xbfa\nb\xe9".to_vec()), Err(DecodeError::BrokenUtf8 { line: 2 }));
    }
}
