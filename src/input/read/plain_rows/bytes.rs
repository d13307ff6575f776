//! Takes little-endian values from the front of a record. Each is none if the record ends first.

#[derive(Clone, Copy)]
pub struct Bytes<'a>(pub &'a [u8]);

impl<'a> Bytes<'a> {
    #[inline]
    pub fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    #[inline]
    pub fn array<const N: usize>(&mut self) -> Option<[u8; N]> {
        self.take(N)?.try_into().ok()
    }

    #[inline]
    pub fn byte(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    /// A whole number of up to eight bytes.
    #[inline]
    pub fn number(&mut self, bytes: usize) -> Option<usize> {
        Some(self.take(bytes)?.iter().rev().fold(0, |sum, byte| sum << 8 | usize::from(*byte)))
    }

    #[inline]
    pub fn real(&mut self) -> Option<f64> {
        self.array().map(f64::from_le_bytes)
    }

    /// A number with seven bits in each byte. The eighth says that another byte follows.
    #[inline]
    pub fn varying(&mut self) -> Option<u64> {
        let mut value = 0;
        for shift in (0..63).step_by(7) {
            let byte = self.byte()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    /// As [`Self::varying`], but the seventh bit of the first byte is the sign.
    #[inline]
    pub fn signed_varying(&mut self) -> Option<i64> {
        let bits = self.varying()? as i64;
        let size = bits >> 7 << 6 | bits & 0x3f;
        Some(if bits & 0x40 == 0 { size } else { -size })
    }

    /// Bytes that follow their own count.
    #[inline]
    pub fn counted(&mut self) -> Option<&'a [u8]> {
        let count = self.varying()?;
        self.take(count.try_into().ok()?)
    }
}

pub fn utf16(bytes: &[u8]) -> Option<String> {
    let units = bytes.as_chunks().0.iter().map(|unit| u16::from_le_bytes(*unit));
    char::decode_utf16(units).map(|letter| letter.ok().filter(|it| *it != '\0')).collect()
}
