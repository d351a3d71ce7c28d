-- The swing can be corrected too.
ALTER TABLE corrections ADD COLUMN swing REAL;

-- From the tags. Every file's are read again when its beats are found anew.
ALTER TABLE tracks ADD COLUMN bpm INTEGER;

-- Recordings that are encodings of one sound share an original, and all the user's work refers to that. Each is its
-- own original until it is found to be another's. What the original has at a time, it has `offset_s` later.
ALTER TABLE recordings ADD COLUMN original_id INTEGER;
ALTER TABLE recordings ADD COLUMN offset_s REAL NOT NULL DEFAULT 0;
UPDATE recordings SET original_id = id;
CREATE INDEX recordings_by_original ON recordings (original_id);
CREATE TRIGGER own_original AFTER INSERT ON recordings WHEN new.original_id IS NULL BEGIN
    UPDATE recordings SET original_id = id WHERE id = new.id;
END;

-- Where a recording was last seen and how long it is, for when its track is gone. No other encoding of an original is
-- among the recordings up to `sought_up_to`.
ALTER TABLE recordings ADD COLUMN address BLOB;
ALTER TABLE recordings ADD COLUMN duration_s REAL;
ALTER TABLE recordings ADD COLUMN sought_up_to INTEGER NOT NULL DEFAULT 0;
UPDATE recordings SET (address, duration_s) = (
    SELECT CAST(path || iif(cue_number = 0, '', '#' || max(cue_number, 0)) AS BLOB), end_s - start_s
    FROM tracks WHERE recording_id = recordings.id ORDER BY is_online DESC
);
UPDATE recordings SET address = (
    SELECT CAST(path || coalesce('#' || cue_number, '') AS BLOB) FROM playlist_entries WHERE recording_id = recordings.id
) WHERE address IS NULL;

-- Of the whole of a recording that has marks in time. Unlike the features, it outlasts its file.
CREATE TABLE fingerprints (
    recording_id INTEGER PRIMARY KEY REFERENCES recordings ON DELETE CASCADE,
    data BLOB NOT NULL
) STRICT;

-- A cache of the swing and the bar pattern between corrected beats. The key stands for the corrections.
CREATE TABLE typical_bars (
    recording_id INTEGER PRIMARY KEY REFERENCES recordings ON DELETE CASCADE,
    key INTEGER NOT NULL,
    data BLOB NOT NULL
) STRICT;

-- The latest change to each recording's work and to each playlist, so that a reader reads only what is new to it.
CREATE TABLE changes (
    revision INTEGER PRIMARY KEY AUTOINCREMENT,
    recording_id INTEGER UNIQUE,
    playlist_id INTEGER UNIQUE
) STRICT;

-- Format 2 could keep one that was made from a feature since replaced, so all are made again.
DROP TABLE digests;
CREATE TABLE sketches (
    recording_id INTEGER PRIMARY KEY REFERENCES recordings ON DELETE CASCADE,
    sample_key INTEGER NOT NULL,
    data BLOB NOT NULL
) STRICT;

CREATE TABLE state (
    id INTEGER PRIMARY KEY CHECK (id = 1),
    -- Changes when a backup is restored, after which no id means what it did.
    epoch INTEGER NOT NULL,
    catalog_revision INTEGER NOT NULL,
    -- Every transaction passes the one on to the other, which tells this file's journal from another's.
    token BLOB NOT NULL,
    last_token BLOB NOT NULL,
    -- Where this file was written as a backup. Null once it is in use.
    backup_path BLOB,
    -- The latest dated copy of the work, and the last change that it has.
    copy_name TEXT,
    copied_revision INTEGER,
    -- Whether the second pass is wanted. Null until the user has said.
    wants_passages INTEGER
) STRICT;
INSERT INTO state (id, epoch, catalog_revision, token, last_token) VALUES (1, 0, 0, x'', x'');

-- Stands for what the hash of a long file leaves out, since two that differ only there have other passages. Zero if it
-- leaves out nothing, and null until the second pass needs to know.
ALTER TABLE tracks ADD COLUMN ends_key INTEGER;

-- What the second pass has heard, and what kept it from the end of any.
CREATE TABLE hearings (
    id INTEGER PRIMARY KEY,
    recording_id INTEGER NOT NULL REFERENCES recordings ON DELETE CASCADE,
    ends_key INTEGER NOT NULL,
    version INTEGER NOT NULL,
    problem TEXT,
    problem_kind TEXT,
    UNIQUE (recording_id, ends_key)
) STRICT;

-- Each has its spans and its pulse, and then what our own ranking compares. No id is used twice.
CREATE TABLE grooves (
    id INTEGER PRIMARY KEY AUTOINCREMENT,
    hearing_id INTEGER NOT NULL REFERENCES hearings ON DELETE CASCADE,
    data BLOB NOT NULL,
    feature BLOB NOT NULL
) STRICT;
CREATE INDEX grooves_by_hearing ON grooves (hearing_id);

CREATE TABLE groove_sketches (
    groove_id INTEGER PRIMARY KEY REFERENCES grooves ON DELETE CASCADE,
    sample_key INTEGER NOT NULL,
    data BLOB NOT NULL
) STRICT;

-- Like the tempo, it is read when a file's beats are found anew.
ALTER TABLE tracks ADD COLUMN composer TEXT;

-- The names that the user has given to originals, and the suggestions that they have refused.
CREATE TABLE labels (
    recording_id INTEGER NOT NULL REFERENCES recordings,
    name TEXT NOT NULL,
    is_given INTEGER NOT NULL,
    PRIMARY KEY (recording_id, name)
) STRICT, WITHOUT ROWID;

CREATE VIEW worked_originals (id) AS
    SELECT recording_id FROM corrections UNION SELECT recording_id FROM annotations
    UNION SELECT recording_id FROM playlist_entries WHERE recording_id IS NOT NULL
    UNION SELECT recording_id FROM labels;

-- The number that each family had when they were last found, by some of its members.
CREATE TABLE family_numbers (
    recording_id INTEGER PRIMARY KEY REFERENCES recordings ON DELETE CASCADE,
    number INTEGER NOT NULL
) STRICT;

-- Where listening was left, as JSON.
ALTER TABLE state ADD COLUMN bookmark TEXT;
