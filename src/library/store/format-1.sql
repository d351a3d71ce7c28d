-- Paths are the bytes that the system uses for them, which need not be UTF-8.
CREATE TABLE folders (
    path BLOB PRIMARY KEY,
    is_excluded INTEGER NOT NULL
) STRICT;

CREATE TABLE requested_methods (
    name TEXT PRIMARY KEY
) STRICT;

-- Analysis belongs to the audio, not to a file, so it outlives moves, new tags and unplugged drives.
CREATE TABLE recordings (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    audio_hash BLOB NOT NULL UNIQUE,
    summary BLOB NOT NULL,
    corrected_bpm REAL
) STRICT;

CREATE TABLE features (
    recording_id INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,
    key TEXT NOT NULL,
    version INTEGER NOT NULL,
    data BLOB NOT NULL
) STRICT;
CREATE UNIQUE INDEX features_by_recording ON features (recording_id, key, version);

-- A cache of what the ranking works out for each recording from the library's sample.
CREATE TABLE digests (
    recording_id INTEGER PRIMARY KEY REFERENCES recordings ON DELETE CASCADE,
    sample_key INTEGER NOT NULL,
    data BLOB NOT NULL
) STRICT;

-- A row waits for the indexer while its stamp is null or stale, and is a problem while it has one.
CREATE TABLE tracks (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    path BLOB NOT NULL,
    cue_number INTEGER NOT NULL DEFAULT 0, -- 0 for a whole file
    stamp INTEGER,
    features_key INTEGER,
    is_online INTEGER NOT NULL DEFAULT 1,
    problem TEXT,
    start_s REAL,
    end_s REAL,
    title TEXT,
    artist TEXT,
    album TEXT,
    genre TEXT,
    recording_id INTEGER REFERENCES recordings,
    UNIQUE (path, cue_number)
) STRICT;
CREATE INDEX tracks_by_recording ON tracks (recording_id, is_online);
