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

pub fn pcm_bytes(samples: &[f32]) -> Vec<u8> {
    samples.iter().flat_map(|sample| ((sample * 32_767.0).round() as i16).to_le_bytes()).collect()
}

/// Everything before so many frames of 16-bit samples, with these `INFO` tags.
pub fn pcm_header(channels: u8, rate_hz: u32, frames: u64, tags: &[(&[u8; 4], &str)]) -> Vec<u8> {
    let frame_bytes = 2 * channels;
    let format = [
        [1, 0, channels, 0],
        rate_hz.to_le_bytes(),
        (u32::from(frame_bytes) * rate_hz).to_le_bytes(),
        [frame_bytes, 0, 16, 0],
    ];
    let mut chunks = chunk(b"fmt ", &format.concat());
    if !tags.is_empty() {
        let fields = tags.iter().flat_map(|(id, text)| chunk(id, &[text.as_bytes(), &[0]].concat()));
        chunks.extend(chunk(b"LIST", &b"INFO".iter().copied().chain(fields).collect::<Vec<u8>>()));
    }
    header(&chunks, u64::from(frame_bytes) * frames)
}

/// A whole mono file.
pub fn encode_wav(samples: &[f32], rate_hz: u32, tags: &[(&[u8; 4], &str)]) -> Vec<u8> {
    [pcm_header(1, rate_hz, samples.len() as u64, tags), pcm_bytes(samples)].concat()
}
