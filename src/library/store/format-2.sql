-- What the user has made. It refers to recordings, and no recording can be deleted from under it.
CREATE TABLE corrections (
    recording_id INTEGER PRIMARY KEY REFERENCES recordings,
    bpm REAL
) STRICT;
INSERT INTO corrections SELECT id, corrected_bpm FROM recordings WHERE corrected_bpm IS NOT NULL;

-- Like features and digests, a summary can be worked out again.
CREATE TABLE summaries (
    recording_id INTEGER PRIMARY KEY REFERENCES recordings ON DELETE CASCADE,
    version INTEGER NOT NULL,
    data BLOB NOT NULL
) STRICT;
INSERT INTO summaries SELECT id, 1, summary FROM recordings;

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
