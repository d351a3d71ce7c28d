//! Whether a folder is on another machine. Changes made there are not reported here, and its files share no memory.

use std::path::Path;

/// The magic numbers of NFS, SMB (three), FUSE, 9P, AFS (two), Ceph, Coda, Lustre, GFS2, OCFS2 and VirtualBox. FUSE
/// may be local, but sshfs and rclone cannot be told from that.
#[cfg(target_os = "linux")]
const REMOTE_SYSTEMS: [u32; 14] = [
    0x6969,
    0x517b,
    0xff53_4d42,
    0xfe53_4d42,
    0x6573_5546,
    0x0102_1997,
    0x5346_414f,
    0x6b41_4653,
    0x00c3_6400,
    0x7375_7245,
    0x0bd0_0bd0,
    0x0116_1970,
    0x7461_636f,
    0x786f_4256,
];

#[cfg(target_os = "linux")]
pub fn is_remote(path: &Path) -> bool {
    rustix::fs::statfs(path).is_ok_and(|system| REMOTE_SYSTEMS.contains(&(system.f_type as u32)))
}

/// Knows only Windows's shares.
#[cfg(not(target_os = "linux"))]
pub fn is_remote(path: &Path) -> bool {
    use std::path::{Component, Prefix};
    let resolved = crate::paths::resolved(path).unwrap_or_default();
    matches!(resolved.components().next(), Some(Component::Prefix(prefix)) if matches!(prefix.kind(), Prefix::UNC(..) | Prefix::VerbatimUNC(..)))
}
