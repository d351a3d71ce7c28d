//! Paths in the forms that users, other programs and the store see.

use std::io;
use std::path::{Path, PathBuf};

use percent_encoding::percent_decode_str;
use unicode_normalization::UnicodeNormalization;

/// Absolute, and with no links in it.
#[expect(clippy::disallowed_methods, reason = "this is what stands in for it")]
pub fn resolved(path: &Path) -> io::Result<PathBuf> {
    let canonical = match path.canonicalize() {
        // Some drives cannot tell, such as those in memory, and Wine cannot for a long path.
        Err(_) if cfg!(windows) && path.exists() => {
            let whole = std::path::absolute(path)?;
            let Some((folder, name)) = whole.parent().zip(whole.file_name()) else { return Ok(whole) };
            return Ok(resolved(folder)?.join(name));
        }
        canonical => canonical?,
    };
    let usual = canonical.to_str().filter(|_| cfg!(windows)).and_then(without_verbatim_prefix).map(PathBuf::from);
    // Without the prefix, Windows drops a final dot from a name and takes `NUL` for a device.
    let means_the_same = |usual: &PathBuf| std::path::absolute(usual).is_ok_and(|read| read == *usual);
    Ok(usual.filter(means_the_same).unwrap_or(canonical))
}

/// Windows resolves a path to `\\?\C:\…` or `\\?\UNC\server\…`, which few players accept.
fn without_verbatim_prefix(path: &str) -> Option<String> {
    match path.strip_prefix(r"\\?\")? {
        share if share.starts_with(r"UNC\") => Some(share.replacen("UNC", r"\", 1)),
        local => local.get(1..)?.starts_with(r":\").then(|| local.into()),
    }
}

pub fn to_bytes(path: &Path) -> &[u8] {
    path.as_os_str().as_encoded_bytes()
}

/// On Unix a path is any bytes at all.
pub fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    #[cfg(unix)]
    return <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into();
    #[cfg(not(unix))]
    return String::from_utf8_lossy(&bytes).into_owned().into();
}

/// As a URL's would be read. None if that changes nothing.
pub fn unescaped(path: &Path) -> Option<PathBuf> {
    Some(from_bytes(percent_decode_str(path.to_str()?).collect())).filter(|plain| plain != path)
}

pub fn file_url(path: &Path) -> String {
    url_of(to_bytes(path), cfg!(windows))
}

/// None if it is no `file:` URL.
pub fn from_file_url(url: &str) -> Option<PathBuf> {
    path_in(url, cfg!(windows)).map(from_bytes)
}

fn url_of(path: &[u8], is_windows: bool) -> String {
    let escape = |&byte: &u8| match byte {
        b'\\' if is_windows => "/".into(),
        b':' if is_windows => ":".into(),
        b'/' | b'.' | b'-' | b'_' | b'0'..=b'9' | b'a'..=b'z' | b'A'..=b'Z' => char::from(byte).to_string(),
        _ => format!("%{byte:02X}"),
    };
    match path.iter().map(escape).collect::<String>() {
        share if is_windows && share.starts_with("//") => format!("file:{share}"),
        rooted if rooted.starts_with('/') => format!("file://{rooted}"),
        on_a_drive => format!("file:///{on_a_drive}"),
    }
}

fn path_in(url: &str, is_windows: bool) -> Option<Vec<u8>> {
    let (_, address) =
        url.split_at_checked("file:".len()).filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file:"))?;
    let address = address.strip_prefix("//").unwrap_or(address);
    let mut bytes: Vec<u8> = percent_decode_str(address.strip_prefix("localhost").unwrap_or(address)).collect();
    Some(match bytes[..] {
        [b'/', _, b':', ..] if is_windows => bytes.split_off(1),
        [b'/', ..] | [_, b':', ..] => bytes,
        _ if is_windows => [b"//", &bytes[..]].concat(),
        _ => bytes,
    })
}

/// A name in one letter case, and composed, since macOS takes accents apart.
pub fn comparable(name: &str) -> String {
    if name.is_ascii() { name.to_ascii_lowercase() } else { name.to_lowercase().nfc().collect() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn windows_s_resolved_paths_lose_their_prefix_if_they_have_a_usual_form() {
        let usual = [r"\\?\C:\Music\a.mp3", r"\\?\UNC\nas\UNC\a.mp3", r"\\?\Volume{1}\a.mp3", "/a.mp3"]
            .map(|path| without_verbatim_prefix(path).unwrap_or_default());
        assert_eq!(usual, [r"C:\Music\a.mp3", r"\\nas\UNC\a.mp3", "", ""]);
    }

    #[test]
    fn drives_and_shares_become_urls_and_come_back() {
        for (path, url, is_windows) in [
            (r"C:\My Music\#1.mp3", "file:///C:/My%20Music/%231.mp3", true),
            (r"\\nas\music\é.mp3", "file://nas/music/%C3%A9.mp3", true),
            (r"/a:b\c.mp3", "file:///a%3Ab%5Cc.mp3", false),
        ] {
            assert_eq!(url_of(path.as_bytes(), is_windows), url);
            let read = String::from_utf8(path_in(url, is_windows).unwrap()).unwrap();
            assert_eq!(if is_windows { read.replace('/', r"\") } else { read }, path);
        }
    }
}
