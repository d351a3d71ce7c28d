//! Opening the library that the arguments name.

use std::path::PathBuf;
use std::sync::Arc;

use anyhow::ensure;

use super::options::WrongUsage;
use super::output::say;
use super::progress;
use crate::analysis::Grid;
use crate::demo::Demo;
use crate::library::{self, Catalog, Folder, Store, Track};
use crate::methods::{METHODS, Method};
use crate::ranking::Ranker;
use crate::work::Work;

pub struct Location {
    pub own: PathBuf,
    pub is_demo: bool,
}

pub struct Library {
    pub store: Store,
    pub catalog: Arc<Catalog>,
    pub work: Work,
}

impl Location {
    /// The folders to be added to it, or excluded from it.
    pub fn folders(&self, paths: &[PathBuf], are_excluded: bool) -> anyhow::Result<Vec<Folder>> {
        ensure!(!self.is_demo || paths.is_empty(), WrongUsage("the demo library takes no folders".into()));
        Ok(paths.iter().map(|path| Folder::new(path, are_excluded)).collect::<Result<_, _>>()?)
    }

    pub fn store(&self) -> anyhow::Result<Store> {
        if !self.is_demo {
            return Ok(Store::open(&self.own)?);
        }
        let demo = Demo::within(&library::data_folder());
        let store = demo.store()?;
        demo.render()?;
        progress::index_with_bar(&store, None)?;
        Ok(store)
    }

    pub fn open(&self) -> anyhow::Result<Library> {
        let store = self.store()?;
        Ok(Library { catalog: Arc::new(store.catalog()?), work: Work::read(&store)?, store })
    }
}

/// After a command has changed the work, which is safely stored whether or not this succeeds.
pub fn keep_dated_copy(store: &Store) {
    store.keep_dated_copy().unwrap_or_else(|error| say(&format!("No dated copy of your work was kept: {error}.")));
}

impl Library {
    pub fn grid(&self, track: &Track) -> anyhow::Result<Grid> {
        Ok(self.work.own(track).whole_grid(&self.store, track)?)
    }

    pub fn analysed_methods(&self) -> anyhow::Result<Vec<&'static Method>> {
        let requested = self.store.requested_methods()?;
        Ok(METHODS.iter().filter(|method| method.is_analysed(&requested)).collect())
    }

    pub fn ensure_analysed(&self, method: &'static Method) -> anyhow::Result<()> {
        let (name, is_on) = (method.name, self.analysed_methods()?.contains(&method));
        ensure!(is_on, "{name} is analysed only on request: run `tactus index --with {name}` first");
        Ok(())
    }

    pub fn ranker(&self, method: &'static Method) -> anyhow::Result<Ranker> {
        self.ensure_analysed(method)?;
        let ranker = Ranker::load(&self.store, self.catalog.clone(), method)?;
        if ranker.members().len() == 0 {
            say("No track has been analysed yet. Run `tactus index FOLDER` first.");
        }
        Ok(ranker)
    }
}
