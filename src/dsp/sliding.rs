//! The products of one run of bytes with another at many offsets, which is quicker than one by one.

use std::cell::Cell;

use multiversion::multiversion;

use super::aligned::Aligned;
use super::kernels::widen;

/// Values that are multiplied at once, in pairs.
const RUN: usize = 32;
/// Offsets that are taken at once, so that each fixed value is fetched once for all of them.
const GROUP: usize = 4;

thread_local! {
    /// Kept between calls, since allocating it would take a fifth of their time.
    static ROOM: Cell<Option<Aligned<i16>>> = const { Cell::new(None) };
}

/// Each is the sum of `moving[i + shift] · fixed[i]`, for shifts a step apart with none in the middle.
pub fn shifted_products(moving: &[i8], fixed: &[i8], step: usize, products: &mut [i32]) {
    slide(products.len() / 2 * step, &[moving], fixed, step, products);
}

/// The same from no shift on, where the end of `moving` is followed by its start.
pub fn turned_products(moving: &[i8], fixed: &[i8], step: usize, products: &mut [i32]) {
    slide(0, &[moving, moving], fixed, step, products);
}

/// What moves is `lead` zeros, then each of the `parts`, then zeros again.
#[multiversion(targets = "simd")]
fn slide(lead: usize, parts: &[&[i8]], fixed: &[i8], step: usize, products: &mut [i32]) {
    let length = fixed.len().next_multiple_of(RUN);
    let size = 2 * length + products.len().next_multiple_of(GROUP) * step;
    let mut room = ROOM.take().filter(|room| room.len() >= size).unwrap_or_else(|| Aligned::zeros(size));
    room[..size].fill(0);
    let (wide, moving) = room[..size].split_at_mut(length);
    widen(wide, fixed);
    let mut start = lead;
    for part in parts {
        widen(moving.get_mut(start..).unwrap_or_default(), part);
        start += part.len();
    }

    let fixed = wide.as_chunks::<RUN>().0;
    for (group, products) in products.chunks_mut(GROUP).enumerate() {
        let mut moved = [fixed; GROUP];
        for (offset, moved) in moved.iter_mut().enumerate() {
            *moved = &moving[(GROUP * group + offset) * step..].as_chunks().0[..fixed.len()];
        }
        let mut sums = [[0i32; RUN / 2]; GROUP];
        for run in 0..fixed.len() {
            for offset in 0..GROUP {
                let mut terms = [0; RUN];
                for lane in 0..RUN {
                    terms[lane] = i32::from(moved[offset][run][lane]).wrapping_mul(fixed[run][lane].into());
                }
                for pair in 0..RUN / 2 {
                    let term = terms[2 * pair].wrapping_add(terms[2 * pair + 1]);
                    sums[offset][pair] = sums[offset][pair].wrapping_add(term);
                }
            }
        }
        // If the compiler sees that the lanes are only summed, it no longer multiplies in pairs.
        for (product, lanes) in products.iter_mut().zip(std::hint::black_box(sums)) {
            *product = lanes.into_iter().fold(0, i32::wrapping_add);
        }
    }
    ROOM.set(Some(room));
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(200))]

        #[test]
        fn the_products_are_the_plain_sums(pairs in vec(any::<(i8, i8)>(), 70..150), step in 0..8usize, count in 0..10usize) {
            let (moving, fixed): (Vec<i8>, Vec<i8>) = pairs.into_iter().unzip();
            let sum = |at: &dyn Fn(usize) -> Option<usize>| -> i32 {
                (0..fixed.len()).filter_map(|i| Some(i32::from(*moving.get(at(i)?)?) * i32::from(fixed[i]))).sum()
            };
            let (mut shifted, mut turned) = (vec![1; count], vec![1; count]);
            shifted_products(&moving, &fixed, step, &mut shifted);
            turned_products(&moving, &fixed, step, &mut turned);
            for place in 0..count {
                prop_assert_eq!(shifted[place], sum(&|i| (i + place * step).checked_sub(count / 2 * step)));
                prop_assert_eq!(turned[place], sum(&|i| Some((i + place * step) % moving.len())));
            }
        }
    }
}
