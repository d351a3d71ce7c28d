//! Files that are read whole, such as playlists and labels, which a slip must not turn into a disc image or a pipe.

use std::io;
use std::path::Path;

/// Its own errors leave the file's name to the caller.
pub fn read(path: &Path, largest_mib: u64) -> io::Result<Vec<u8>> {
    match path.metadata()? {
        metadata if !metadata.is_file() => Err(io::Error::other("it is not a file")),
        metadata if metadata.len() > largest_mib << 20 => {
            Err(io::Error::other(format!("it is larger than the limit of {largest_mib} MiB")))
        }
        _ => std::fs::read(path),
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Folder;

    #[test]
    fn a_folder_and_a_file_past_the_limit_are_refused_with_the_reason() {
        let folder = Folder::new();
        assert_eq!(read(&folder.write("fits", vec![7; 1 << 20]), 1).unwrap().len(), 1 << 20);
        let reasons = [folder.path(""), folder.write("large", vec![7; (1 << 20) + 1])]
            .map(|path| read(&path, 1).unwrap_err().to_string());
        assert_eq!(reasons, ["it is not a file", "it is larger than the limit of 1 MiB"]);
    }
}
