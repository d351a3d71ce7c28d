//! A family takes the number of the earlier one with which it shares most of its typical members.

use std::collections::{BTreeMap, HashMap};

use rusqlite::params;

use crate::library::{Part, RecordingId, Store, StoreError, Track};

/// Of each family, whose most typical are the last to leave it.
const REMEMBERED_MEMBERS: usize = 64;

/// `earlier` has, for each family, the numbers that its members had. A new one gets the lowest that is free.
fn inherited(earlier: &[Vec<usize>]) -> Vec<usize> {
    let mut shared = BTreeMap::<(usize, usize), usize>::new();
    for (family, numbers) in earlier.iter().enumerate() {
        numbers.iter().for_each(|&number| *shared.entry((family, number)).or_default() += 1);
    }
    let mut claims: Vec<_> = shared.into_iter().collect();
    claims.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
    let any_number = (0..earlier.len()).flat_map(|family| (1..=earlier.len()).map(move |number| (family, number)));
    let mut numbers = vec![None; earlier.len()];
    for (family, number) in claims.into_iter().map(|(claim, _)| claim).chain(any_number) {
        if numbers[family].is_none() && !numbers.contains(&Some(number)) {
            numbers[family] = Some(number);
        }
    }
    numbers.into_iter().flatten().collect()
}

/// One for each family, whose members come the most typical first. They are remembered for the next time.
pub fn kept(store: &Store, families: &[Vec<&Track>]) -> Result<Vec<usize>, StoreError> {
    let read = |row: &rusqlite::Row| Ok((row.get(0)?, usize::from(row.get::<_, u8>(1)?)));
    let before: HashMap<RecordingId, usize> =
        store.query("SELECT * FROM family_numbers", [], read)?.into_iter().collect();
    let earlier = |members: &Vec<&Track>| {
        members.iter().filter_map(|track| before.get(&track.recording_id()?).copied()).collect()
    };
    let numbers = inherited(&families.iter().map(earlier).collect::<Vec<_>>());
    let typical = families.iter().zip(&numbers).flat_map(|(members, &number)| {
        members.iter().take(REMEMBERED_MEMBERS).filter_map(move |track| Some((track.recording_id()?, number)))
    });
    let now: HashMap<RecordingId, usize> = typical.collect();
    if now != before && !now.is_empty() {
        // Only a cache: a read-only library numbers them from what it has.
        _ = store.change(Part::Cache, |transaction| {
            transaction.execute("DELETE FROM family_numbers", [])?;
            let mut insert = transaction.prepare("INSERT INTO family_numbers VALUES (?, ?)")?;
            now.iter().try_for_each(|(recording, &number)| insert.execute(params![recording, number as i64]).map(drop))
        });
    }
    Ok(numbers)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_larger_part_of_a_split_keeps_the_number_and_a_new_family_takes_a_free_one() {
        assert_eq!(inherited(&[vec![], vec![3, 1], vec![3, 3, 3], vec![5], vec![3]]), [2, 1, 3, 5, 4]);
        assert_eq!(inherited(&[vec![], vec![]]), [1, 2]);
    }
}
