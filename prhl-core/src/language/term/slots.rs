//! Numbers for the live terms. States and evaluators are tables by these, so they cost as much as the largest in use.

#[derive(Default)]
pub(super) struct Slots {
    /// The next to be given is last.
    spare: Vec<usize>,
    count: usize,
    /// The most that have been in use since the spare ones were put in order.
    peak: usize,
}

impl Slots {
    pub fn take(&mut self) -> usize {
        let slot = self.spare.pop().unwrap_or(self.count);
        self.count += usize::from(slot == self.count);
        self.peak = self.peak.max(self.count - self.spare.len());
        slot
    }

    pub fn give_back(&mut self, slot: usize) {
        self.spare.push(slot);
        // Once a large problem is over, the next must not be given its numbers.
        if self.peak > 64 && 16 * (self.count - self.spare.len()) < self.peak {
            let mut is_spare = vec![false; self.count];
            self.spare.iter().for_each(|&slot| is_spare[slot] = true);
            self.count = is_spare
                .iter()
                .rposition(|is_spare| !is_spare)
                .map_or(0, |last| last + 1);
            self.spare = (0..self.count)
                .rev()
                .filter(|&slot| is_spare[slot])
                .collect();
            self.peak = 0;
        }
    }
}

#[test]
fn small_numbers_are_given_again_after_a_large_problem() {
    let mut slots = Slots::default();
    let taken: Vec<_> = (0..1000).map(|_| slots.take()).collect();
    taken
        .into_iter()
        .rev()
        .filter(|&slot| slot != 1 && slot != 900)
        .for_each(|slot| slots.give_back(slot));
    let again = std::collections::BTreeSet::from_iter((0..100).map(|_| slots.take()));
    assert!(again.into_iter().eq((0..=100).filter(|&slot| slot != 1)));
}
