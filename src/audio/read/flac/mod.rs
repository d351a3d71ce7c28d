//! FLAC's frames, found without trusting the file's header (RFC 9639, section 9).
//!
//! Symphonia decodes them, but its own reader refuses a fault in any tag, and every frame that differs from the header.
//! That loses streams that change their rate, start in the middle or have the variable block size of before 2007.

mod frames;
mod header;
mod timeline;

pub use timeline::FlacPackets;
