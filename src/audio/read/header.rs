/// Bytes that stand in for everything before `body_start`.
#[derive(Debug, Default)]
pub struct Header {
    pub bytes: Vec<u8>,
    pub body_start: u64,
}
