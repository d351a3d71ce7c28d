//! One method's features for a whole library as a NumPy archive, with no more than one track's in memory.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{self, BufWriter, Seek, Write};
use std::path::Path;

use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

use crate::analysis::NamedArray;

/// For each array: the largest that any track has of it.
pub type Largest = BTreeMap<&'static str, NamedArray>;

pub fn note_largest(largest: &mut Largest, arrays: Vec<NamedArray>) {
    for array in arrays {
        let known = largest.entry(array.key).or_insert_with(|| array.clone());
        let shape = [0, 1].map(|axis| known.values.shape()[axis].max(array.values.shape()[axis]));
        if known.values.shape() != shape {
            known.values = ndarray::Array2::zeros(shape);
        }
    }
}

/// Version 1.0 of the `.npy` format, for 32-bit floats.
fn npy_header(tracks: usize, array: &NamedArray) -> Vec<u8> {
    let rows = array.rows.map(|_| format!("{}, ", array.values.nrows())).unwrap_or_default();
    let fields =
        format!("{{'descr': '<f4', 'fortran_order': False, 'shape': ({tracks}, {rows}{}), }}", array.values.ncols());
    let length = (fields.len() + 11).next_multiple_of(64) - 10;
    [
        b"\x93NUMPY\x01\x00",
        &(length as u16).to_le_bytes()[..],
        format!("{fields:width$}\n", width = length - 1).as_bytes(),
    ]
    .concat()
}

/// Each array grows in a nameless file of its own, since an archive takes one at a time.
pub struct Archive<'a>(Vec<(&'a NamedArray, BufWriter<File>)>);

impl<'a> Archive<'a> {
    pub fn new(largest: &'a Largest, tracks: usize, scratch: &Path) -> io::Result<Self> {
        let start = |array: &'a NamedArray| {
            let mut file = BufWriter::new(tempfile::tempfile_in(scratch)?);
            file.write_all(&npy_header(tracks, array)).map(|()| (array, file))
        };
        largest.values().map(start).collect::<io::Result<_>>().map(Self)
    }

    /// Whatever the track lacks, or has less of than another, is NaN.
    pub fn add(&mut self, arrays: &[NamedArray]) -> io::Result<()> {
        for (largest, file) in &mut self.0 {
            let own = arrays.iter().find(|array| array.key == largest.key);
            let value = |place| own.and_then(|own| own.values.get(place)).unwrap_or(&f32::NAN);
            let bytes = ndarray::indices(largest.values.dim()).into_iter().flat_map(|place| value(place).to_le_bytes());
            file.write_all(&bytes.collect::<Vec<u8>>())?;
        }
        Ok(())
    }

    pub fn finish(self, path: &Path) -> io::Result<()> {
        let mut archive = ZipWriter::new(BufWriter::new(File::create_new(path)?));
        for (array, file) in self.0 {
            let options = SimpleFileOptions::default().compression_method(CompressionMethod::Stored).large_file(true);
            archive.start_file(format!("{}.npy", array.key), options)?;
            let mut file = file.into_inner()?;
            file.rewind()?;
            io::copy(&mut file, &mut archive)?;
        }
        archive.finish()?.flush()
    }
}
