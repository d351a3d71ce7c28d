//! Leave to go on, until a pass is cut short. A whole track may take too long to wait for.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

#[derive(Clone, Default)]
pub struct Permit {
    is_withdrawn: Arc<AtomicBool>,
}

impl Permit {
    pub fn holds(&self) -> bool {
        !self.is_withdrawn.load(Ordering::Relaxed)
    }

    pub fn withdraw(&self) {
        self.is_withdrawn.store(true, Ordering::Relaxed);
    }
}
