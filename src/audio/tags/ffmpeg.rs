//! The tags that ffmpeg finds, from the text that it writes of them.

use std::path::Path;

use super::raw::{Field, RawTag, Text};
use crate::audio::error::{AudioError, LARGEST_TAG_BYTES};
use crate::audio::ffmpeg::{self, Pipe};

pub fn read(path: &Path) -> Result<RawTag, AudioError> {
    let mut command = ffmpeg::command(path, &[]);
    // Ogg's comments belong to its stream, not to the file.
    command.args(["-map_metadata", "0:g", "-map_metadata", "0:s:a:0", "-f", "ffmetadata", "pipe:1"]);
    let (mut pipe, mut text) = (Pipe::spawn(&mut command)?, Vec::new());
    while (text.len() as u64) < LARGEST_TAG_BYTES
        && let Some(chunk) = pipe.next()?
    {
        text.extend(chunk);
    }
    Ok(parse(&text))
}

/// Lines of `name=value`, up to the first heading in brackets. A backslash escapes any byte, even a line's end.
fn parse(text: &[u8]) -> RawTag {
    let (mut bytes, mut tag) = (text.iter().copied().peekable(), RawTag::default());
    while bytes.peek().is_some_and(|&byte| byte != b'[') {
        let (mut name, mut value) = (Vec::new(), None::<Vec<u8>>);
        while let Some(byte) = bytes.next().filter(|&byte| byte != b'\n') {
            match byte {
                b'=' if value.is_none() => value = Some(Vec::new()),
                b'\\' => value.as_mut().unwrap_or(&mut name).extend(bytes.next()),
                byte => value.as_mut().unwrap_or(&mut name).push(byte),
            }
        }
        let field = str::from_utf8(&name).ok().and_then(Field::named);
        tag.fields.extend(field.zip(value.as_deref().map(Text::from_utf_8)));
    }
    tag
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_escaped_line_is_no_heading_and_a_chapter_s_title_is_not_the_track_s() {
        let tag =
            parse(b";FFMETADATA1\nlyrics=la\\\n[Chorus]\\\ntitle\\=no\nTITLE=A\\=B \\\\ C\n[CHAPTER]\ntitle=One\n");
        assert_eq!(tag.fields, [(Field::Title, Text::Unicode("A=B \\ C".into()))]);
    }
}
