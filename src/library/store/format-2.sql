-- What the user has made. It refers to recordings, and no recording can be deleted from under it.
CREATE TABLE corrections (
    recording_id INTEGER PRIMARY KEY REFERENCES recordings,
    bpm REAL,
    metre TEXT,
    downbeat_s REAL
) STRICT;
INSERT INTO corrections (recording_id, bpm) SELECT id, corrected_bpm FROM recordings WHERE corrected_bpm IS NOT NULL;

-- Sections, beats and notes, as JSON.
CREATE TABLE annotations (
    recording_id INTEGER PRIMARY KEY REFERENCES recordings,
    marks TEXT NOT NULL
) STRICT;

-- A playlist is its entries, or else whatever matches its search. Number 0 is the queue.
CREATE TABLE playlists (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    name TEXT NOT NULL,
    search TEXT
) STRICT;

-- The address is where the track was last seen. It stands in for a recording that is not known yet.
CREATE TABLE playlist_entries (
    playlist_id INTEGER NOT NULL REFERENCES playlists ON DELETE CASCADE,
    place INTEGER NOT NULL,
    recording_id INTEGER REFERENCES recordings,
    path BLOB NOT NULL,
    cue_number INTEGER,
    PRIMARY KEY (playlist_id, place)
) STRICT;
CREATE INDEX playlist_entries_by_recording ON playlist_entries (recording_id);

-- Like features and digests, a summary can be worked out again.
CREATE TABLE summaries (
    recording_id INTEGER PRIMARY KEY REFERENCES recordings ON DELETE CASCADE,
    version INTEGER NOT NULL,
    data BLOB NOT NULL
) STRICT;
INSERT INTO summaries SELECT id, 1, summary FROM recordings;

-- A cache of each whole recording's beats. The key stands for the tempo and metre that they were found for.
CREATE TABLE grids (
    recording_id INTEGER PRIMARY KEY REFERENCES recordings ON DELETE CASCADE,
    key INTEGER NOT NULL,
    data BLOB NOT NULL
) STRICT;

-- That leaves a recording as nothing but the name of some audio.
ALTER TABLE recordings DROP COLUMN summary;
ALTER TABLE recordings DROP COLUMN corrected_bpm;

-- Format 1 kept only a problem's words.
ALTER TABLE tracks ADD COLUMN problem_kind TEXT;
UPDATE tracks SET problem_kind = CASE
    WHEN problem LIKE 'the CUE sheet%' OR problem LIKE 'line % of the CUE sheet%' THEN 'cue-sheet'
    WHEN problem LIKE '%needs ffmpeg%' THEN 'needs-ffmpeg'
    WHEN problem LIKE '%the audio is damaged%' OR problem LIKE '%ffmpeg could not decode%' THEN 'damaged'
    WHEN problem LIKE '%the file is empty' OR problem LIKE '%no audio was found%' THEN 'not-audio'
    WHEN problem LIKE '%too short:%' THEN 'too-short'
    WHEN problem LIKE '%the audio is silent' THEN 'silent'
    WHEN problem LIKE '% the limit%' THEN 'past-limit'
    WHEN problem LIKE '%its analysis failed' THEN 'analysis-failed'
    ELSE 'unreadable'
END WHERE problem IS NOT NULL;

-- Format 1 knew some audio by another hash. A recording is claimed once a file has been found to hold it.
ALTER TABLE recordings ADD COLUMN is_unclaimed INTEGER NOT NULL DEFAULT 0;
UPDATE recordings SET is_unclaimed = 1;
CREATE INDEX unclaimed_recordings ON recordings (id) WHERE is_unclaimed;

-- The next scan reads every file again for these, and analyses none that is known.
ALTER TABLE tracks ADD COLUMN album_artist TEXT;
ALTER TABLE tracks ADD COLUMN track INTEGER;
ALTER TABLE tracks ADD COLUMN disc INTEGER;
ALTER TABLE tracks ADD COLUMN year INTEGER;
UPDATE tracks SET stamp = 0 WHERE stamp IS NOT NULL;

-- Where a folder's path last led, since it may now go through links. Null if it is the path itself.
ALTER TABLE folders ADD COLUMN target BLOB;

-- When a large library's sample was last drawn. Later recordings are not in it.
CREATE TABLE draw (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    newest_recording_id INTEGER NOT NULL,
    is_final INTEGER NOT NULL
) STRICT;
