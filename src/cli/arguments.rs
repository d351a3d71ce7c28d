//! What can be typed. Every command, flag and JSON key here is a promise to the scripts that use it.

use std::path::PathBuf;

use clap::{Parser, Subcommand};

use super::options::Format;
use super::{
    annotations, backup, beats, eval, export, features, index, labels, list, matrix, mix, playlist, playlists, plot,
    restore, similar,
};

/// Finds, draws and plays the tracks in your library that share a rhythmic feel. With no command, opens the window.
#[derive(Parser)]
#[command(name = "tactus", version)]
pub struct Arguments {
    /// A file to open the window on, or folders to add to the library as it opens
    #[arg(value_name = "FILE|FOLDER")]
    pub paths: Vec<PathBuf>,
    /// The library to use instead of the one in your data folder
    #[arg(long, global = true, env = "TACTUS_LIBRARY", value_name = "FILE")]
    pub library: Option<PathBuf>,
    /// Use the demo library, which is kept apart from your own
    #[arg(long, global = true)]
    pub demo: bool,
    /// Write a log of what is being done to standard error
    #[arg(short, long, global = true)]
    pub verbose: bool,
    #[command(subcommand)]
    pub command: Option<Command>,
}

#[derive(Subcommand)]
pub enum Command {
    /// Add folders to the library, and analyse whatever is new in all of its folders
    Index(index::Options),
    /// List the library's tracks
    List(list::Options),
    /// List the files that could not be analysed, and why
    Problems(Format),
    /// List the ways of measuring similarity
    Methods(Format),
    /// Rank the nearest neighbours of a file, a passage or a typed rhythm
    Similar(similar::Options),
    /// Write an M3U playlist: a radio from one track, or a journey between two
    Playlist(playlist::Options),
    /// List, import, write out or copy the playlists that the library keeps
    Playlists(playlists::Options),
    /// List, give and take your labels, or have more tracks suggested for one
    Labels(labels::Options),
    /// Write an audition of some tracks, with their beats matched, as WAV
    Mix(mix::Options),
    /// Write the distances between all tracks in a MIREX format
    Matrix(matrix::Options),
    /// Write what a method extracts from a file, as JSON
    Features(features::Options),
    /// List the beats of a file, each with its place in the bar
    Beats(beats::Options),
    /// Write a plot of a file as a picture or a table
    Plot(plot::Options),
    /// Import or export your sections, beats and notes, or carry them over from another performance
    Annotations(annotations::Options),
    /// Write the whole library's table, features, beats and sections, for pandas and NumPy
    Export(export::Options),
    /// Measure how well each method's neighbours agree with known classes, and beats and metres with annotations
    Eval(eval::Options),
    /// Copy the library to a file, even while it is in use
    Backup(backup::Options),
    /// Put a backup in the library's place, and keep what it replaces under another name
    Restore(restore::Options),
    /// Write the man pages of Tactus and its commands
    Man {
        /// The folder to write them in
        #[arg(long, value_name = "FOLDER")]
        out: PathBuf,
    },
    /// Write a script that completes Tactus's commands in a shell
    Completions { shell: clap_complete::Shell },
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory as _;

    use super::*;

    #[test]
    fn the_definition_is_consistent() {
        Arguments::command().debug_assert();
    }
}
