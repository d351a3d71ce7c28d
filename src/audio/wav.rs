//! Writing WAV files.

pub fn chunk(id: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [id, &(body.len() as u32).to_le_bytes(), body, &[0][..body.len() % 2]].concat()
}

/// Everything before the samples.
pub fn header(chunks: &[u8], data_bytes: u64) -> Vec<u8> {
    // All ones means "to the end of the file", which is also how data beyond 4 GiB is reached.
    let size = |bytes: u64| u32::try_from(bytes).unwrap_or(u32::MAX).to_le_bytes();
    [b"RIFF", &size(12 + chunks.len() as u64 + data_bytes), b"WAVE", chunks, b"data", &size(data_bytes)].concat()
}

/// A 16-bit mono WAV file with these `INFO` tags.
pub fn encode_wav(samples: &[f32], rate_hz: u32, tags: &[(&[u8; 4], &str)]) -> Vec<u8> {
    let format = [[1, 0, 1, 0], rate_hz.to_le_bytes(), (2 * rate_hz).to_le_bytes(), [2, 0, 16, 0]].concat();
    let mut chunks = chunk(b"fmt ", &format);
    if !tags.is_empty() {
        let fields = tags.iter().flat_map(|(id, text)| chunk(id, &[text.as_bytes(), &[0]].concat()));
        chunks.extend(chunk(b"LIST", &b"INFO".iter().copied().chain(fields).collect::<Vec<u8>>()));
    }
    let mut bytes = header(&chunks, 2 * samples.len() as u64);
    bytes.extend(samples.iter().flat_map(|sample| ((sample * 32_767.0).round() as i16).to_le_bytes()));
    bytes
}
