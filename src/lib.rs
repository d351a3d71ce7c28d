//! x
#![allow(dead_code, unused_imports)]
mod audio;
mod dsp;
mod methods;
#[cfg(test)]
mod testing;
