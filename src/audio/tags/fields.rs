use super::encoding::mistaken_encoding;

pub const LONGEST_FIELD_CHARS: usize = 500;

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Tags {
    pub title: Option<String>,
    pub artist: Option<String>,
    pub album: Option<String>,
    pub genre: Option<String>,
}

impl Tags {
    /// Mends code pages, turns control characters into spaces, and drops what is then blank.
    pub fn cleaned(mut self) -> Self {
        let mut fields = [&mut self.title, &mut self.artist, &mut self.album, &mut self.genre];
        let as_bytes = |text: &str| text.chars().map(|letter| u8::try_from(letter).ok()).collect::<Option<Vec<u8>>>();
        let suspects = fields.iter().filter_map(|field| as_bytes(field.as_deref()?)).filter(|bytes| !bytes.is_ascii());
        let encoding = mistaken_encoding(&suspects.collect::<Vec<_>>().join(&b' '));
        for field in &mut fields {
            **field = field.take().and_then(|mut text| {
                if let Some(bytes) = as_bytes(&text) {
                    text = encoding.decode_without_bom_handling(&bytes).0.into_owned();
                }
                let text: String =
                    text.replace(char::is_control, " ").trim().chars().take(LONGEST_FIELD_CHARS).collect();
                (!text.is_empty()).then_some(text)
            });
        }
        self
    }
}

#[cfg(test)]
mod tests {
    use encoding_rs::Encoding;

    use super::*;
    use crate::audio::tags::as_latin_1;

    fn mended(text: &str, encoding: &'static Encoding) -> Option<String> {
        Tags { title: Some(as_latin_1(&encoding.encode(text).0)), ..Tags::default() }.cleaned().title
    }

    #[test]
    fn code_pages_read_as_latin_1_are_mended() {
        for (text, encoding) in [
            ("Песня о далёкой реке", encoding_rs::WINDOWS_1251),
            ("Το τραγούδι της θάλασσας", encoding_rs::WINDOWS_1253),
            ("さくらの季節に", encoding_rs::SHIFT_JIS),
            ("Déjà vu", encoding_rs::UTF_8),
            ("Año", encoding_rs::WINDOWS_1252),
            ("Björk’s Straße", encoding_rs::WINDOWS_1252),
        ] {
            assert_eq!(mended(text, encoding).as_deref(), Some(text));
        }
        assert_eq!(mended(" \0\n", encoding_rs::UTF_8), None);
    }
}
